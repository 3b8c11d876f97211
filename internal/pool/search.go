package pool

import (
	"errors"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/store/record"
)

// maxSearches bounds the requests that wait for Redis. Anyone can cause one.
const maxSearches = 8192

// ErrBusy answers a search for which there is no room.
var ErrBusy = errors.New("too many UEs are being looked for in Redis")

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

// answer finds nobody while Redis is down. The UE then attaches, which gets it
// service sooner than waiting would.
func (p *Pool) answer(batch []search, decoder *record.Decoder) {
	var records []string
	if p.standing.view().up() {
		names := make([]string, len(batch))
		for i, s := range batch {
			names[i] = s.name
		}
		var err error
		if records, err = p.find(names); err != nil {
			p.failed(err)
		}
	}
	for i, s := range batch {
		var found *ctx.Stored
		result := p.metrics.unasked
		if i < len(records) {
			if found, result = p.decode(decoder, records[i]), p.metrics.found; found == nil {
				result = p.metrics.unknown
			}
		}
		result.Inc()
		s.done(found, nil)
	}
}

func (p *Pool) find(names []string) ([]string, error) {
	args := make([]any, len(names))
	for i, name := range names {
		args[i] = name
	}
	return p.run(findScript, args...).StringSlice()
}
