package pool

import (
	"errors"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/store/record"
)

// maxSearches bounds the requests that wait for Redis. Anyone can cause one.
const maxSearches = 8192

// ErrBusy answers a search that is worth making again soon.
var ErrBusy = errors.New("the UE cannot be looked for in Redis just now")

// search asks for a UE by its IMSI or S-TMSI, as Redis names it.
type search struct {
	name string
	done func(*ctx.Stored, error)
}

// FindSTMSI implements mme.Pool.
func (p *Pool) FindSTMSI(s lte.STMSI, done func(*ctx.Stored, error)) {
	p.search(search{s.String(), done})
}

// FindIMSI implements mme.Pool.
func (p *Pool) FindIMSI(imsi lte.IMSI, done func(*ctx.Stored, error)) {
	p.search(search{imsi.String(), done})
}

func (p *Pool) search(s search) {
	select {
	case p.searches <- s:
	default:
		p.metrics.busy.Inc()
		s.done(nil, ErrBusy)
	}
}

// answerSearches asks for all that are waiting at once.
func (p *Pool) answerSearches() {
	var decoder record.Decoder
	for {
		select {
		case <-p.quit:
			return
		case first := <-p.searches:
			batch := []search{first}
			for range min(len(p.searches), batchSize-1) {
				batch = append(batch, <-p.searches)
			}
			p.answer(batch, &decoder)
		}
	}
}

func (p *Pool) answer(batch []search, decoder *record.Decoder) {
	names := make([]string, len(batch))
	for i, s := range batch {
		names[i] = s.name
	}
	if !p.standing.view().up() {
		p.answerBlind(batch)
		return
	}
	records, err := p.runOn(findScript, names).StringSlice()
	if err != nil {
		p.failed(err)
		p.answerBlind(batch)
		return
	}
	for i, s := range batch {
		found := p.decode(decoder, records[i])
		if found != nil {
			p.metrics.found.Inc()
		} else {
			p.metrics.unknown.Inc()
		}
		s.done(found, nil)
	}
}

// answerBlind has UEs try again, so that a hiccup costs none its registration. Once
// the outage has outlasted a lease it finds nobody: attaching is then the quicker way.
func (p *Pool) answerBlind(batch []search) {
	err := ErrBusy
	if p.Doubtful(p.config.Clock.Now()) {
		err = nil
	}
	for _, s := range batch {
		p.metrics.unasked.Inc()
		s.done(nil, err)
	}
}
