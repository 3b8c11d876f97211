package pool

import (
	"context"
	"strconv"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas/security"
	"reveille/internal/store/record"
)

// verdict is what Redis says to a claim. Any other is "kept as it was".
type verdict byte

const (
	won  verdict = 'W' // against another member, which may have moved the tunnel
	lost verdict = 'L'
)

// batchesPerTurn stops a steady stream of changes from starving the rest of the work.
const batchesPerTurn = 32

// writer is what the one writing goroutine keeps to itself.
type writer struct {
	serial  int64 // of the last batch, answered or not
	args    []any
	claims  []ctx.Claim
	entries []byte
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
	p.backlog.queuedAll()
	held := p.redis.SScan(context.Background(), p.own("held"), 0, "", batchSize).Iterator()
	for name := range held.Vals(context.Background()) {
		p.backlog.add(parseIMSIs(name))
	}
	if held.Err() != nil {
		p.backlog.overflow()
	}
	return held.Err()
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
		if err := p.bequeath(); err != nil { // first, or a write would take them for detached
			p.failed(err)
			continue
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
	w.serial++
	// A snapshot may bring back the notice for a UE that has since returned here.
	rewriting := p.backlog.rewriting()
	w.args, w.entries, w.claims = append(w.args[:0], w.serial, p.standing.writes.Load()), w.entries[:0], w.claims[:0]
	for _, imsi := range imsis {
		var claim ctx.Claim // zero for a UE that has gone
		start := len(w.entries)
		p.host.Share(imsi, func(s *ctx.Stored, c ctx.Claim) {
			if s == nil {
				w.entries = append(appendEpoch(w.entries, c), '\n')
			} else {
				claim, w.entries = c, appendEntry(w.entries, *s, c)
			}
		})
		served := claim.Serving || claim.Heard.After(v.contested)
		meddled := claim.MovedTunnel || served && !v.contested.IsZero()
		w.args, w.claims = append(w.args, imsi.String(), w.entries[start:], served || rewriting, meddled), append(w.claims, claim)
	}
	verdicts, err := p.run(writeScript, w.args...).Text()
	if err != nil {
		return err
	}
	p.standing.writes.Store(w.serial)
	for i, claim := range w.claims {
		p.obey(verdict(verdicts[i]), claim, v)
	}
	return nil
}

func (p *Pool) obey(judged verdict, claim ctx.Claim, v view) {
	switch {
	case judged == won:
		p.host.Reclaim(claim.IMSI)
	case judged != lost:
		p.letGo(claim, v)
	case p.host.Yield(claim):
		p.metrics.lost.Inc()
	default:
		p.writer.unyielded = append(p.writer.unyielded, claim.IMSI)
	}
}

// appendEntry appends what Redis keeps of a UE, after its owner's code.
//
// The keys are left out: their COUNTs are not written at each wake, so no other
// process could safely use them. So is the radio capability, which can be many times
// the size of the rest, and which an eNodeB asks the UE for (TS 23.401 5.11.2).
func appendEntry(dst []byte, s ctx.Stored, claim ctx.Claim) []byte {
	dst = appendEpoch(dst, claim)
	for _, guti := range []lte.GUTI{s.GUTI, s.Offered} {
		if guti.MTMSI != 0 {
			dst = append(append(dst, ' '), guti.STMSI().String()...)
		}
	}
	s.Stale, s.Security = true, security.Context{KSI: s.Security.KSI}
	s.Radio, s.RadioIDs = ctx.Shared{}, nil
	return record.Append(append(dst, '\n'), &s)
}

func appendEpoch(dst []byte, claim ctx.Claim) []byte {
	return strconv.AppendInt(dst, claim.Epoch.UnixMicro(), 10)
}
