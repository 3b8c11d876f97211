package pool

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/logging"

	"reveille/internal/lte"
)

const (
	// format is the version of the layout in Redis. Records carry their own.
	format = 1
	// patience is how long any one exchange with Redis may take.
	patience = time.Second
	// batchSize keeps a script to a few milliseconds, since Redis runs one at a time.
	batchSize = 256
)

//go:embed lua/*.lua
var sources embed.FS

var (
	leaseScript    = script("lease")
	writeScript    = script("write")
	findScript     = script("find")
	inheritScript  = script("inherit")
	loadedScript   = script("loaded")
	bequeathScript = script("bequeath")
)

func script(name string) *redis.Script {
	common, _ := sources.ReadFile("lua/common.lua") // embedded, so they are there
	body, _ := sources.ReadFile("lua/" + name + ".lua")
	return redis.NewScript(string(common) + string(body))
}

func init() { logging.Disable() } // the client would write to standard error at each attempt

// dial makes a client that never retries by itself: the pool knows what is safe to repeat.
func dial(url string) (*redis.Client, error) {
	options, err := redis.ParseURL(url)
	if err != nil {
		return nil, errors.New("the URL is not valid") // the cause might quote its password
	}
	options.Protocol, options.DisableIdentity = 2, true
	options.MaxRetries, options.DialerRetries = -1, 1
	options.DialTimeout, options.ReadTimeout, options.WriteTimeout = patience, patience, patience
	return redis.NewClient(options), nil
}

// run calls a script as this member.
func (p *Pool) run(s *redis.Script, args ...any) *redis.Cmd {
	caller := []any{p.prefix, codeName(p.config.Code), p.instance.Load()}
	return s.Run(context.Background(), p.redis, nil, append(caller, args...)...)
}

// runOn calls a script with a list of names.
func (p *Pool) runOn(s *redis.Script, names []string) *redis.Cmd {
	args := make([]any, len(names))
	for i, name := range names {
		args[i] = name
	}
	return p.run(s, args...)
}

// own names one of this member's sets.
func (p *Pool) own(set string) string { return p.prefix + set + ":" + codeName(p.config.Code) }

// sample returns up to n IMSIs from one of this member's sets.
func (p *Pool) sample(set string, n int) ([]string, error) {
	return p.redis.SRandMemberN(context.Background(), p.own(set), int64(n)).Result()
}

func codeName(code lte.MMECode) string { return strconv.Itoa(int(code)) }

// Why a member cannot be in the pool.
var (
	ErrCodeTaken = errors.New("another member has this mme.code")
	ErrFormat    = errors.New("the pool in Redis has a format that this release cannot use")
)

// explain turns the lease script's refusals into errors that say what to do.
func explain(err error) error {
	word, detail, _ := strings.Cut(strings.TrimPrefix(err.Error(), "ERR "), " ")
	switch word {
	case "TAKEN":
		return fmt.Errorf("%w: %q; give each member a code of its own", ErrCodeTaken, detail)
	case "FORMAT":
		return fmt.Errorf("%w: it is %q, not %d; run the release that the other members run", ErrFormat, detail, format)
	}
	return err
}
