package sctp

import (
	"bytes"
	"crypto/rand"
	"net/netip"
	"slices"
	"time"

	"reveille/internal/sctp/engine"
	"reveille/internal/sctp/packet"
)

// searchPause is the least time between two rounds of probes.
const searchPause = time.Second

// failover is the part of an association that chooses among a multi-homed peer's
// addresses (RFC 9260 6.4). A peer can list any, so one is used only once it has
// answered a heartbeat that nobody else could (5.4).
type failover struct {
	to         netip.AddrPort // where packets go
	probes     []probe        // of the last round, until one is answered
	nextSearch engine.Time
}

type probe struct {
	to        netip.AddrPort
	heartbeat packet.Chunk
}

// follow takes a verified packet. DATA from another address suggests that the
// peer has lost the present one.
func (a *association) follow(from netip.Addr, p packet.Packet, now engine.Time) {
	if len(a.probes) == 0 && from == a.to.Addr() {
		return
	}
	for c := range p.Chunks.All() {
		switch c.Type() {
		case packet.TypeData:
			a.search([]netip.Addr{from}, now)
		case packet.TypeHeartbeatAck:
			if i := slices.IndexFunc(a.probes, func(p probe) bool { return bytes.Equal(p.heartbeat.Value(), c.Value()) }); i >= 0 {
				a.to, a.probes = a.probes[i].to, nil
			}
		}
	}
}

// searchIfFaltering tries all the peer's addresses, and the first to answer wins.
func (a *association) searchIfFaltering(now engine.Time) {
	if a.engine.Faltering() {
		a.search(append([]netip.Addr{a.flow.remote.Addr()}, a.theirs.Addrs...), now)
	}
}

func (a *association) search(among []netip.Addr, now engine.Time) {
	if among = slices.DeleteFunc(among, a.rulesOut); len(among) == 0 || now < a.nextSearch {
		return
	}
	a.probes, a.nextSearch = nil, now+searchPause
	for _, addr := range among {
		var nonce [8]byte
		rand.Read(nonce[:])
		f, heartbeat := a.flow, packet.Heartbeat(nonce[:])
		f.remote = netip.AddrPortFrom(addr, f.remote.Port())
		a.probes = append(a.probes, probe{f.remote, heartbeat.First()})
		a.endpoint.reply(f, a.theirs.Tag, heartbeat)
	}
}

// rulesOut keeps to the family and scope of the address that the peer began with.
func (a *association) rulesOut(addr netip.Addr) bool {
	first := a.flow.remote.Addr()
	alike := addr.Is4() == first.Is4() && (addr == first || addr.IsGlobalUnicast() || addr.IsLoopback() && first.IsLoopback())
	return addr == a.to.Addr() || !alike || !a.options.Allow(addr)
}
