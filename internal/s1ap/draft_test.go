package s1ap

import (
	"slices"
	"testing"

	"reveille/internal/s1ap/per"
)

// draft is a PDU taken apart, to be spoilt.
type draft struct {
	Header
	ies []rawIE
}

func takeApart(tb testing.TB, m Message) draft {
	tb.Helper()
	c := codec{decoding: true}
	c.r.Reset(encode(tb, m)[3:])
	c.r.Reset(c.r.Open()[1:])
	c.receive(0)
	return draft{HeaderOf(m), c.received}
}

func (d draft) without(id IEID) draft {
	d.ies = slices.DeleteFunc(slices.Clone(d.ies), func(ie rawIE) bool { return ie.id == id })
	return d
}

func (d draft) plus(id IEID, criticality Criticality, value string) draft {
	d.ies = append(slices.Clone(d.ies), rawIE{id: id, criticality: criticality, value: unhex(value)})
	return d
}

func (d draft) with(id IEID, criticality Criticality, value string) draft {
	return d.without(id).plus(id, criticality, value)
}

func (d draft) pdu() []byte {
	var w per.Writer
	w.Octets([]byte{byte(d.Outcome) << 5, byte(d.Procedure), byte(d.Criticality) << 6})
	mark := w.BeginOpen()
	w.Bits(uint64(len(d.ies)), 24)
	for _, ie := range d.ies {
		w.Bits(uint64(ie.id)<<8|uint64(ie.criticality)<<6, 24)
		w.Open(ie.value)
	}
	w.EndOpen(mark)
	return w.Bytes()
}

func sampleOf[M Message](tb testing.TB) draft {
	tb.Helper()
	at := slices.IndexFunc(complete, func(s sample) bool { _, ok := s.Message.(M); return ok })
	return takeApart(tb, complete[at].Message)
}
