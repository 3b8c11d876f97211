package pool

import (
	"errors"
	"fmt"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/redis/go-redis/v9"
	"go.uber.org/zap"

	"reveille/internal/clock"
	"reveille/internal/ctx"
	"reveille/internal/lte"
)

// tick is how often a member looks for what others have left for it.
const tick = 100 * time.Millisecond

// Config describes a member.
type Config struct {
	URL string
	lte.GUMMEI
	Name     string
	Capacity uint8
	// S11 is where other members can ask whether this one is alive.
	S11   netip.AddrPort
	Lease time.Duration
	// Rate is how many UEs it adopts, or hands over, each second.
	Rate int
	// Backlog is how many changed UEs it remembers. Past that it writes all again.
	Backlog int

	Clock   clock.Clock
	Log     *zap.Logger
	Metrics prometheus.Registerer
	// Alive reports whether anything answers at a member's S11 address; see Echo.
	Alive func(netip.AddrPort) bool
	// Expelled is called if this member must stop.
	Expelled func(error)
}

// Host is the MME, as its pool sees it.
type Host interface {
	// IMSIs lists the UEs that it holds, and Room says how many more it can.
	IMSIs() []lte.IMSI
	Room() int
	// Share lends a UE to use, if it holds one that is to be kept. The UE is nil if
	// it has detached, but another member may think that it has it.
	Share(imsi lte.IMSI, use func(*ctx.Stored, ctx.Claim))
	// Adopt takes on a UE that another process had.
	Adopt(*ctx.Stored)
	// Yield drops a UE and leaves its sessions alone. It refuses if the claim has
	// changed, or the SGW has yet to answer.
	Yield(ctx.Claim) bool
	// Reclaim tells the SGW again that a UE is here.
	Reclaim(lte.IMSI)
	// Offload sends a connected UE to another member, unless it is in a call.
	Offload(lte.IMSI)
	// Withdraw leaves the eNodeBs, unless there are calls; it returns how many.
	Withdraw() (calls int)
}

// Pool is one member's part in a pool. It is safe for concurrent use.
type Pool struct {
	config   Config
	log      *zap.Logger
	metrics  *metrics
	redis    *redis.Client
	prefix   string
	instance atomic.Int64
	host     Host

	standing standing
	backlog  backlog
	writer   writer
	drain    drain
	searches chan search
	mourned  map[lte.MMECode]int64 // the instances whose end has been logged

	quit    chan struct{}
	running sync.WaitGroup
	stops   []func()
}

// Join takes the member's lease. If a process elsewhere holds it, Join waits once
// for it to lapse, since that process may have just died.
func Join(c Config) (*Pool, error) {
	p, err := newPool(c)
	if err != nil {
		return nil, err
	}
	err = p.renew()
	for waited := time.Duration(0); errors.Is(err, ErrCodeTaken) && waited <= c.Lease; waited += tick {
		time.Sleep(tick)
		err = p.renew()
	}
	if err != nil {
		_ = p.redis.Close()
		return nil, err
	}
	return p, nil
}

func newPool(c Config) (*Pool, error) {
	client, err := dial(c.URL)
	if err != nil {
		return nil, err
	}
	p := &Pool{
		config: c, log: c.Log, redis: client, prefix: fmt.Sprintf("mme:%s%s-%d:", c.PLMN.MCC(), c.PLMN.MNC(), c.Group),
		searches: make(chan search, maxSearches), quit: make(chan struct{}), mourned: map[lte.MMECode]int64{},
	}
	p.backlog.open(c.Backlog)
	p.metrics = newMetrics(p)
	return p, nil
}

// Start begins to share host's UEs, and to load those that its code had before.
func (p *Pool) Start(host Host) {
	p.host = host
	p.keepLease() // others now learn that there is room here
	ticks := make(chan struct{}, 1)
	p.stops = []func(){
		p.config.Clock.Every(p.config.Lease/5, p.keepLease),
		p.config.Clock.Every(tick, p.inherit),
		p.config.Clock.Every(tick, func() { signal(ticks) }),
	}
	p.running.Go(p.answerSearches)
	p.running.Go(func() {
		for {
			select {
			case <-p.backlog.grown:
				p.flush()
			case <-ticks:
				p.attend()
			case <-p.quit:
				for p.flush() {
				}
				return
			}
		}
	})
}

// Close writes what it still can. The lease is left to lapse, so that a quick
// restart finds its UEs where they were.
func (p *Pool) Close() {
	for _, stop := range p.stops {
		stop()
	}
	close(p.quit)
	p.running.Wait()
	_ = p.redis.Close()
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// perTick is the part of Config.Rate that one tick may use.
func (p *Pool) perTick() int { return max(1, p.config.Rate/int(time.Second/tick)) }
