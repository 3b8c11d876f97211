package sgs

import (
	"bytes"
	"errors"
	"net/netip"
	"reflect"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/sctp"
	"reveille/internal/sgs/sgsap"
	"reveille/test/kit"
)

// heard is what a Handler was told: a bool or a message.
type heard chan any

func (h heard) VLRChanged(up bool)    { h <- up }
func (h heard) ReceiveSGs(pdu []byte) { h <- bytes.Clone(pdu) }

func (h heard) expect(t *testing.T, want any) {
	t.Helper()
	if got := <-h; !reflect.DeepEqual(got, want) {
		t.Fatalf("the handler heard %+v, want %+v", got, want)
	}
}

var must = kit.Must

func TestLinkComesBack(t *testing.T) {
	listener, err := sctp.Listen(sctp.UDP, netip.MustParseAddrPort("127.0.0.1:0"), sctp.Options{})
	must(t, err)
	defer listener.Close()
	alert := &sgsap.AlertRequest{IMSI: lte.MustIMSI("001010123456789")}
	pdu, err := sgsap.Append(nil, alert)
	must(t, err)

	link, h := New(Config{VLR: listener.Addr(), Transport: sctp.UDP, Retry: time.Millisecond}), make(heard, 8)
	if err := link.Send(alert); !errors.Is(err, ErrDown) {
		t.Errorf("before Start, got %v", err)
	}
	link.Start(h)
	defer link.Close()

	first, err := listener.Accept()
	must(t, err)
	h.expect(t, true)
	must(t, first.Close())
	h.expect(t, false)

	second, err := listener.Accept()
	must(t, err)
	h.expect(t, true)
	must(t, second.Send(sctp.Message{Data: pdu}))
	h.expect(t, pdu)
	must(t, link.Send(alert))
	got, err := second.Receive()
	must(t, err)
	if !bytes.Equal(got.Data, pdu) || got.PPID != 0 {
		t.Errorf("got %+v, want %x", got, pdu)
	}

	link.Close()
	h.expect(t, false)
	if got, want := link.Stats(), (Stats{Connections: 2, Unsent: 1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
