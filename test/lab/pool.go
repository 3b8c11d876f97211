package lab

import (
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/store/record"
)

// Pool is the UEs of another member, as the MME finds them in Redis.
type Pool struct {
	// Err, if set, is the answer to every search.
	Err error
	// Lapsed says that the MME cannot be sure of its lease.
	Lapsed bool

	lab     *Lab
	records records
}

// FailOver kills the MME, and starts another member of its pool, with the next code
// and no UE of its own.
func (l *Lab) FailOver() *Pool {
	l.t.Helper()
	l.KillMME()
	p := &Pool{lab: l, records: l.Store.kernel}
	l.Store.kernel, l.deps.Pool = records{}, p
	l.Settings.MME.Code++
	l.StartMME()
	l.Forget()
	return p
}

// Give has the MME adopt a UE.
func (p *Pool) Give(ue *UE) {
	p.lab.MME.Adopt(p.find(func(s *ctx.Stored) bool { return s.IMSI == ue.IMSI }))
	p.lab.Settle()
}

// FindSTMSI implements mme.Pool.
func (p *Pool) FindSTMSI(name lte.STMSI, done func(*ctx.Stored, error)) {
	done(p.find(func(s *ctx.Stored) bool { return s.GUTI.STMSI() == name }), p.Err)
}

// FindIMSI implements mme.Pool.
func (p *Pool) FindIMSI(imsi lte.IMSI, done func(*ctx.Stored, error)) {
	done(p.find(func(s *ctx.Stored) bool { return s.IMSI == imsi }), p.Err)
}

// Doubtful implements mme.Pool.
func (p *Pool) Doubtful(time.Time) bool { return p.Lapsed }

func (p *Pool) find(wanted func(*ctx.Stored) bool) *ctx.Stored {
	for _, octets := range p.records {
		s := new(ctx.Stored)
		must(p.lab.t, new(record.Decoder).Decode(octets, s))
		if s.Stale = true; p.Err == nil && wanted(s) {
			return s
		}
	}
	return nil
}
