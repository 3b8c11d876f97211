package sctp

import (
	"net/netip"
	"testing"
	"time"

	"reveille/internal/sctp/packet"
)

var (
	firstHome  = wirePath.remote.Addr()
	secondHome = netip.MustParseAddr("127.0.0.2")
)

// sayFrom is say from another of the peer's addresses.
func (p *puppet) sayFrom(addr netip.Addr, chunks packet.Chunks) packet.Chunks {
	p.t.Helper()
	from := path{wirePath.local, netip.AddrPortFrom(addr, wirePath.remote.Port())}
	p.near.bursts <- []arrival{{packet.Packet{Header: p.header, Chunks: chunks}.Marshal(), from}}
	return p.answers()
}

// confirm answers the heartbeat that is all that has reached addr.
func (p *puppet) confirm(addr netip.Addr, got packet.Chunks) {
	p.t.Helper()
	p.expect(got, packet.TypeHeartbeat)
	p.sayFrom(addr, packet.New(packet.TypeHeartbeatAck, 0, got.First().Value()))
}

func (p *puppet) after(d time.Duration) packet.Chunks {
	p.t.Helper()
	time.Sleep(d)
	return p.answers()
}

func TestAcknowledgementsFollowAPeerToItsOtherAddressAndBack(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		p := b.begin(1, secondHome)
		c := p.complete()
		for n, homes := range [][2]netip.Addr{{firstHome, secondHome}, {secondHome, firstHome}} {
			b.near.cut(homes[0])
			chunk := data(packet.TSN(n), whole, message(0, 60))
			p.confirm(homes[1], p.sayFrom(homes[1], chunk))
			p.expect(p.sayFrom(homes[1], chunk), packet.TypeSack)
			expect(b.t, c, message(0, 60))
			p.after(time.Second)
		}
	})
}

func TestDataIsSentAgainToAnAddressThatAnswers(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		p := b.begin(1, secondHome)
		c := p.complete()
		b.near.cut(firstHome)
		send(b.t, c, message(0, 60))
		p.confirm(secondHome, p.after(time.Second))
		p.expect(p.after(2*time.Second), packet.TypeData)
	})
}

func TestAnIdlePeerIsKeptByItsOtherAddress(t *testing.T) {
	onBench(t, Options{Heartbeat: time.Second}, func(b *bench) {
		p := b.begin(1, secondHome)
		c := p.complete()
		b.near.cut(firstHome)
		p.confirm(secondHome, p.after(2*time.Second))
		send(b.t, c, message(0, 60))
		p.expect(p.answers(), packet.TypeData)
	})
}

func TestNoDataGoesToAnAddressThatIsUnconfirmedOrNotAllowed(t *testing.T) {
	third := netip.MustParseAddr("127.0.0.3")
	onBench(t, Options{Allow: func(addr netip.Addr) bool { return addr != third }}, func(b *bench) {
		p := b.begin(1, secondHome, third)
		c := p.complete()
		b.near.cut(firstHome)
		send(b.t, c, message(0, 60))
		p.after(time.Second)
		p.sayFrom(secondHome, packet.New(packet.TypeHeartbeatAck, 0, packet.Heartbeat(make([]byte, 8)).First().Value()))
		if got := p.after(2 * time.Second); len(got) == 0 || len(got) != len(got.First()) || got.First().Type() != packet.TypeHeartbeat {
			b.t.Errorf("the other addresses get %x, want one heartbeat", got)
		}
	})
}
