package s11

import (
	"reveille/internal/flat"
	"reveille/internal/s11/gtpv2"
)

// pending finds transactions by their sequence number. The few that share one, towards
// different peers or of different origins, are chained.
type pending[T any] struct {
	first flat.Table[gtpv2.Sequence, transaction[T]]
}

func (p *pending[T]) get(key transactionKey) *transaction[T] {
	t := p.first.Get(key.sequence)
	for t != nil && t.key != key {
		t = t.next
	}
	return t
}

func (p *pending[T]) add(t *transaction[T]) { t.next = p.first.Put(t.key.sequence, t) }

func (p *pending[T]) remove(t *transaction[T]) {
	switch before := p.first.Get(t.key.sequence); {
	case before != t:
		for before.next != t {
			before = before.next
		}
		before.next = t.next
	case t.next != nil:
		p.first.Put(t.key.sequence, t.next)
	default:
		p.first.Delete(t.key.sequence)
	}
}

func (p *pending[T]) all() (all []*transaction[T]) {
	for _, t := range p.first.All() {
		for ; t != nil; t = t.next {
			all = append(all, t)
		}
	}
	return all
}
