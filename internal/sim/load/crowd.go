package load

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	mathrand "math/rand/v2"
	"net/netip"
	"os"
	"runtime"
	"sync"
	"time"

	"reveille/internal/datagram"
	"reveille/internal/lab/hss"
	"reveille/internal/lab/hssd"
	"reveille/internal/lte"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
)

// Crowd is UEs, their eNodeBs and the neighbours that are played for them. One
// goroutine at a time runs its phases; any may ask for Progress and Sessions.
type Crowd struct {
	config Config
	opened time.Time
	cells  []*cell
	sgw    *sgw         // nil if it is not played
	hss    *hssd.Server // likewise

	// batch bundles what is sent on every socket while any is being read.
	batch    datagram.Batch
	diallers []*sctp.Dialler

	life    context.Context
	end     context.CancelFunc
	dial    sync.Once
	running sync.WaitGroup

	mu        sync.Mutex
	now       instant // when the lock was taken
	ues       []ue
	idle      queue
	tasks     []*task // under way, in no order
	earliest  instant // no deadline of theirs is before it
	spare     []*task
	paged     map[lte.STMSI]*task
	keys      map[uint64]struct{} // the start of each KeNB, if they are recorded
	dice      *mathrand.Rand
	phase     *phase // nil between phases
	report    Report // since the last phase ended
	linksUp   int
	linkError error // why an association last failed
	decoder   s1ap.Decoder
	out       outgoing
}

// instant is the time since the crowd was opened.
type instant = time.Duration

// UseOneCore suits a process that runs only a crowd. Under the one lock a second
// core would mostly wait, at a cost to the first and to an MME on the same host.
func UseOneCore() {
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(1)
	}
}

// Open starts the SGW and the HSS, which an MME may want to find when it starts.
func Open(config Config) (*Crowd, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	config = config.withDefaults()
	var err error
	if config.SIMs, err = config.sims(); err != nil {
		return nil, err
	}
	c := &Crowd{config: config, opened: time.Now(), paged: map[lte.STMSI]*task{}, dice: mathrand.New(mathrand.NewPCG(1, 1))}
	c.life, c.end = context.WithCancel(context.Background())
	if config.RecordKeys {
		c.keys = map[uint64]struct{}{}
	}
	c.ues = make([]ue, config.UEs)
	for i := range c.ues {
		c.ues[i].number = number(i)
	}
	for _, i := range c.dice.Perm(config.UEs) { // in order, they would flatter the MME's caches
		c.idle.push(&c.ues[i])
	}
	for _, open := range []func() error{c.openSGW, c.openHSS, c.openCells} {
		if err := open(); err != nil {
			c.Close()
			return nil, err
		}
	}
	return c, nil
}

func (c *Crowd) openHSS() (err error) {
	if !c.config.HSS.IsValid() {
		return nil
	}
	c.hss, err = hssd.Listen(hss.New(c.config.SIMs, hss.InMemory, rand.Reader), hssd.Config{Listen: c.config.HSS})
	return err
}

// SGWAddr is where the SGW is played, if it is.
func (c *Crowd) SGWAddr() netip.AddrPort {
	if c.sgw == nil {
		return netip.AddrPort{}
	}
	return c.sgw.addr
}

// HSSAddr is where the HSS is played, if it is.
func (c *Crowd) HSSAddr() netip.AddrPort {
	if c.hss == nil {
		return netip.AddrPort{}
	}
	return c.hss.Addr()
}

// Connect waits until every eNodeB is set up with every MME, and an MME has
// reached the HSS. From the first call on, the eNodeBs keep trying whenever an
// association is down.
func (c *Crowd) Connect(ctx context.Context) error {
	c.lock()
	c.linkError = nil // the MME that refused may have been replaced
	c.unlock()
	c.dial.Do(func() {
		for _, cell := range c.cells {
			for _, l := range cell.links {
				c.running.Go(l.keepUp)
			}
		}
	})
	for began, wanted := time.Now(), len(c.cells)*len(c.config.MMEs); ctx.Err() == nil; time.Sleep(tick) {
		c.lock()
		up, why := c.linksUp, c.linkError
		c.unlock()
		switch {
		case up == wanted && c.hss == nil:
			return nil
		case up == wanted:
			return c.hss.AwaitMME(ctx)
		case errors.Is(why, errSetupRefused):
			return why
		case time.Since(began) > c.config.GiveUp:
			return errors.Join(fmt.Errorf("%d of %d S1 associations are up after %v", up, wanted, c.config.GiveUp), why)
		}
	}
	return ctx.Err()
}

// Close ends the associations, and leaves the UEs registered.
func (c *Crowd) Close() {
	c.end()
	for _, dialler := range c.diallers {
		_ = dialler.Close()
	}
	if c.sgw != nil {
		c.sgw.close()
	}
	if c.hss != nil {
		c.hss.Close()
	}
	c.running.Wait()
}

func (c *Crowd) lock() {
	c.mu.Lock()
	c.now = time.Since(c.opened)
}

// unlock first starts whatever has become due.
func (c *Crowd) unlock() {
	if c.phase != nil {
		c.issue()
	}
	c.mu.Unlock()
}

// inBatch is lock and unlock for a goroutine that reads no socket.
func (c *Crowd) inBatch(f func()) {
	c.batch.Begin()
	defer c.batch.End()
	c.lock()
	defer c.unlock()
	f()
}

// queue is the idle UEs, the longest idle first.
type queue struct{ first, last *ue }

func (q *queue) push(u *ue) {
	if q.first == nil {
		q.first = u
	} else {
		q.last.next = u
	}
	q.last = u
}

func (q *queue) pop() *ue {
	u := q.first
	q.first, u.next = u.next, nil
	return u
}
