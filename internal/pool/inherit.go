package pool

import (
	"slices"

	"go.uber.org/zap"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/store/record"
)

// inherit takes up to a second's worth of UEs from the members that are dead.
func (p *Pool) inherit() {
	if p.drain.begun.Load() {
		return
	}
	for _, m := range p.dead(p.standing.view()) {
		if err := p.inheritFrom(m); err != nil {
			p.failed(err)
			return
		}
	}
}

// dead lists the members that have died and left UEs.
//
// A lapsed lease alone is too little. After an outage of Redis every lease has
// lapsed, so the others first get as long as a lease to return. And one that
// answers at its S11 address has lost only Redis, and is still serving.
func (p *Pool) dead(v view) (dead []member) {
	if !v.up() || v.renewed.Sub(v.unbroken) < p.config.Lease {
		return nil
	}
	for _, m := range v.others {
		if !m.Leased && m.UEs > 0 && (p.succeeded(m, v) || !p.config.Alive(m.S11)) {
			dead = append(dead, m)
		}
	}
	return dead
}

func (p *Pool) inheritFrom(m member) error {
	for {
		n, err := p.run(inheritScript, codeName(m.Code), batchSize, min(p.config.Rate, p.host.Room())).Int()
		if n == 0 {
			return err
		}
		if p.mourned[m.Code] != m.Instance {
			p.mourned[m.Code] = m.Instance
			p.log.Warn("a member is gone; adopting its UEs", zap.String("name", m.Name), zap.Uint8("code", uint8(m.Code)), zap.Int("ues", m.UEs))
		}
	}
}

// succeeded reports whether m's address now belongs to a member with another
// code, so that an answer from there would prove nothing.
func (p *Pool) succeeded(m member, v view) bool {
	return m.S11 == p.config.S11 || slices.ContainsFunc(v.others, func(o member) bool { return o.Leased && o.S11 == m.S11 })
}

// load gives the MME a tick's worth of the UEs that are its own in Redis alone:
// inherited, handed over, or left by its last process.
func (p *Pool) load(view) error {
	names, err := p.sample("given", p.perTick())
	if err != nil {
		return err
	}
	for batch := range slices.Chunk(names, batchSize) {
		records, err := p.runOn(findScript, batch).StringSlice()
		if err != nil {
			return err
		}
		for _, data := range records {
			if s := p.decode(&p.writer.decoder, data); s != nil {
				p.host.Adopt(s)
				p.backlog.add([]lte.IMSI{s.IMSI}) // the MME may know better
				p.metrics.adopted.Inc()
			}
		}
		if err := p.runOn(loadedScript, batch).Err(); err != nil {
			return err
		}
	}
	return nil
}

// decode returns nil for no record, or one that cannot be read. That one stays
// in Redis, for a release that can.
func (p *Pool) decode(decoder *record.Decoder, data string) *ctx.Stored {
	if data == "" {
		return nil
	}
	s := new(ctx.Stored)
	if err := decoder.Decode([]byte(data), s); err != nil {
		p.metrics.unreadable.Inc()
		p.log.Error("a context in Redis cannot be read; its UE will have to attach again", zap.Error(err))
		return nil
	}
	s.Stale = true
	return s
}
