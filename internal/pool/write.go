package pool

import (
	"context"
	"slices"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas/security"
	"reveille/internal/store/record"
)

// verdict is what Redis says to a claim. Any other is "kept as it was".
type verdict byte

const (
	won    verdict = 'W' // against another member, which may have moved the tunnel
	lost   verdict = 'L'
	handed verdict = 'H' // to an heir, as was asked
)

// batchesPerTurn stops a steady stream of changes from starving the rest of the work.
const batchesPerTurn = 32

// writer is what the one writing goroutine keeps to itself.
type writer struct {
	args    []any
	claims  []ctx.Claim
	records []byte
	decoder record.Decoder
	// unyielded is the UEs that were lost but busy, to be judged again at the next tick.
	unyielded []lte.IMSI
}

// attend does one tick's work, in the goroutine that writes.
func (p *Pool) attend() {
	v := p.standing.view()
	if !v.up() {
		return
	}
	p.backlog.add(p.writer.unyielded)
	p.writer.unyielded = nil
	for _, step := range []func(view) error{p.rewrite, p.heedNotices, p.load} {
		if err := step(v); err != nil {
			p.failed(err)
			break
		}
	}
	p.handOver()
	p.flush()
}

// rewrite queues every UE that is here or that Redis thinks is, if track was lost.
func (p *Pool) rewrite(view) error {
	if !p.backlog.takeOverflow() {
		return nil
	}
	p.backlog.add(p.host.IMSIs())
	owned := p.redis.SScan(context.Background(), p.own("owned"), 0, "", batchSize).Iterator()
	for owned.Next(context.Background()) {
		p.backlog.add(parseIMSIs(owned.Val()))
	}
	if owned.Err() != nil {
		p.backlog.overflow()
	}
	return owned.Err()
}

// heedNotices claims again the UEs that other members have touched.
func (p *Pool) heedNotices(v view) error {
	names, err := p.sample("notices", batchesPerTurn*batchSize)
	if err == nil && len(names) == 0 {
		p.caughtUp(v)
	}
	p.backlog.add(parseIMSIs(names...))
	return err
}

func parseIMSIs(names ...string) (imsis []lte.IMSI) {
	for _, name := range names {
		if imsi, err := lte.ParseIMSI(name); err == nil {
			imsis = append(imsis, imsi)
		}
	}
	return imsis
}

// flush takes one turn at the backlog, and reports whether another is due.
func (p *Pool) flush() (more bool) {
	for range batchesPerTurn {
		v := p.standing.view()
		if !v.up() {
			p.backlog.finish(0, true)
			return false
		}
		imsis := p.backlog.take(batchSize)
		if len(imsis) == 0 {
			return false
		}
		if err := p.write(imsis, v); err != nil {
			p.failed(err)
			p.backlog.add(imsis)
		}
		p.backlog.finish(len(imsis), false)
	}
	signal(p.backlog.grown)
	return true
}

// write sends a batch as it is now, and acts on the verdicts. It is safe to repeat.
func (p *Pool) write(imsis []lte.IMSI, v view) error {
	w := &p.writer
	w.args, w.records = w.args[:0], w.records[:0]
	w.claims = slices.Grow(w.claims[:0], len(imsis))[:len(imsis)]
	clear(w.claims)
	for i, imsi := range imsis {
		p.host.Share(imsi, func(s *ctx.Stored, claim ctx.Claim) {
			w.claims[i] = claim
			w.args = append(w.args, imsi.String(), w.encode(*s), claim.Epoch.UnixMilli(), servedSince(claim, v.contested),
				claim.MovedTunnel, stmsiName(s.GUTI), stmsiName(s.Offered), p.heirFor(claim, v))
		})
		if w.claims[i].IMSI == 0 {
			w.args = append(w.args, imsi.String(), "", "", "", "", "", "", "")
		}
	}
	verdicts, err := p.run(writeScript, w.args...).Text()
	if err != nil {
		return err
	}
	p.standing.writes.Add(1)
	for i, claim := range w.claims {
		switch v := verdict(verdicts[i]); {
		case v == won:
			p.host.Reclaim(claim.IMSI)
		case v != lost && v != handed:
		case !p.host.Yield(claim):
			w.unyielded = append(w.unyielded, claim.IMSI)
		case v == lost:
			p.metrics.lost.Inc()
		default:
			p.metrics.handed.Inc()
		}
	}
	return nil
}

func servedSince(claim ctx.Claim, t time.Time) bool { return claim.Serving || claim.Heard.After(t) }

// encode leaves the keys out. Their COUNTs are not written at each wake, so no
// other process could safely use them.
func (w *writer) encode(s ctx.Stored) []byte {
	s.Stale, s.Security = true, security.Context{KSI: s.Security.KSI}
	start := len(w.records)
	w.records = record.Append(w.records, &s)
	return w.records[start:]
}
