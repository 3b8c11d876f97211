package mme

import (
	"net/netip"
	"sync"

	"reveille/internal/ctx"
	"reveille/internal/settings"
)

// maxKnownGateways bounds the addresses, since a gateway can name any as its own.
const maxKnownGateways = 1 << 14

// knownGateways is who may send requests on S11 and data on S11-U: the SGWs of
// the configuration, the addresses in their F-TEIDs, and s11.allow.
type knownGateways struct {
	allowed settings.Networks

	mu    sync.RWMutex
	addrs map[netip.Addr]bool
}

func newKnownGateways(config *settings.Config) *knownGateways {
	k := &knownGateways{allowed: config.S11.Allow, addrs: map[netip.Addr]bool{}}
	for _, addr := range config.SGWs() {
		k.learn(addr)
	}
	return k
}

func (k *knownGateways) has(addr netip.Addr) bool {
	k.mu.RLock()
	defer k.mu.RUnlock()
	return k.addrs[addr.Unmap().WithZone("")] || k.allowed.Contains(addr)
}

func (k *knownGateways) learn(addr netip.Addr) {
	if !addr.IsValid() || k.has(addr) {
		return
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if len(k.addrs) < maxKnownGateways {
		k.addrs[addr.Unmap().WithZone("")] = true
	}
}

// learnFrom takes the addresses in a context that was made before, or elsewhere.
func (k *knownGateways) learnFrom(u *ctx.UE) {
	k.learn(u.SGW.Addr.Addr())
	for i := range u.PDNs {
		for _, b := range u.PDNs[i].Bearers {
			k.learn(b.S11U.Addr)
		}
	}
}

// useGateway takes an SGW's requests from now on, and watches the path to it.
func (m *MME) useGateway(sgw netip.AddrPort) {
	m.gateways.learn(sgw.Addr())
	m.s11.Supervise(sgw)
}
