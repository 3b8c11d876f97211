package settings

import (
	"net/url"
	"regexp"
	"time"

	uf "reveille/internal/userfile"
)

// Pool is how the members of a pool take over from each other.
type Pool struct {
	Lease        time.Duration
	AdoptionRate int // UEs a second
}

// Pooled reports whether contexts are shared with other MMEs.
func (c *Config) Pooled() bool { return c.Store.Redis != "" }

// ShownRedis is store.redis without its password.
func (s *Store) ShownRedis() string { return hideSecrets(s.Redis) }

var redisDatabase = regexp.MustCompile(`^(/\d{0,4})?$`)

var redisURL = uf.Word[string]{
	Want: "a redis or rediss URL, such as redis://:password@192.0.2.9:6379/0",
	Parse: func(s string) (string, bool) {
		u, err := url.Parse(s)
		return s, err == nil && (u.Scheme == "redis" || u.Scheme == "rediss") && u.Hostname() != "" &&
			redisDatabase.MatchString(u.Path) && u.RawQuery == "" && u.Fragment == ""
	},
	Format: hideSecrets,
	Secret: true,
}

// checkPool refuses the neighbours that each member would have a copy of: two HSSs
// would give out the same SQNs, and a gateway's sessions would die with its member.
func (l *loader) checkPool() {
	const key = "store.redis"
	if !l.Pooled() {
		return
	}
	if l.BuiltInGateway() {
		l.fail("the members of a pool must share a gateway; set s11.sgw (`mme lab gateway` runs the built-in one by itself)", key)
	}
	if l.BuiltInHSS() {
		l.fail("the members of a pool must share an HSS; set s6a.peer (`mme lab hss` runs the built-in one by itself)", key)
	} else if !l.isGiven("s6a.origin_host") {
		l.warn("the HSS tells members apart by s6a.origin_host; give each its own", key)
	}
}
