//go:build peers && linux

package s6a_test

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"reveille/internal/lab/hssd"
	"reveille/internal/s6a"
	"reveille/internal/s6a/diameter"
	"reveille/internal/sctp"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/relay"
	"reveille/test/testbed"
)

var besideTheRelay = hssd.Config{Listen: netip.AddrPortFrom(testbed.Host, 0)}

func expectNoComplaint(t *testing.T, r *relay.Relay) {
	t.Helper()
	for line := range strings.Lines(r.Output()) {
		if strings.Contains(line, "arsing error") || strings.Contains(line, "discarded") || strings.Contains(line, "STATE_SUSPECT") {
			t.Error("freeDiameter complains:", line)
		}
	}
}

func TestThroughFreeDiameter(t *testing.T) {
	testbed.InNamespace(t, func() {
		config := besideTheRelay
		tap, probedByRelay := answers(diameter.DeviceWatchdog, diameter.Sent)
		config.Tap = tap
		server := startHSS(t, config)
		r := relay.Start(t, server.Addr())
		tap, probedByUs := answers(diameter.DeviceWatchdog, diameter.Received)
		m := startMME(t, s6a.Config{Peer: r.Addr, Watchdog: time.Second, Tap: tap})

		everyProcedure(t, m, server)
		kit.Arrival(t, probedByUs)
		kit.Arrival(t, probedByRelay)
		kit.Same(t, "peer", m.Stats().Peers, []diameter.PeerStatus{{Addr: r.Addr, Host: relay.Host, State: diameter.Open}})
		expectNoComplaint(t, r)

		server.Close()
		r.Await(t, "'"+relay.HSS+"' sent a DPR with cause: REBOOTING")
		_, err := begin(m.Authenticate, challenge)()
		kit.Same(t, "with the HSS gone", err, error(&subscription.Refusal{Code: subscription.ResultCode(diameter.UnableToDeliver)}))
		kit.Same(t, "cause", subscription.CauseOf(err), 17)

		m.Close()
		r.Await(t, "'"+relay.MME+"' sent a DPR with cause: REBOOTING")
	})
}

func TestFreeDiameterRestarts(t *testing.T) {
	testbed.InNamespace(t, func() {
		server := startHSS(t, besideTheRelay)
		r := relay.Start(t, server.Addr())
		tap, farewell := answers(diameter.DisconnectPeer, diameter.Sent)
		m := startMME(t, s6a.Config{Peer: r.Addr, Tap: tap})
		m.register(t)
		must(t, r.Stop())
		kit.Arrival(t, farewell)
		kit.Same(t, "ready", m.Ready(), false)

		relay.Start(t, server.Addr()).AwaitOpen(t, relay.MME)
		everyProcedure(t, m, server)
	})
}

func TestThroughFreeDiameterOverSCTP(t *testing.T) {
	testbed.InNamespace(t, func() {
		server := startHSS(t, besideTheRelay)
		r := relay.StartInGuest(t, server.Addr())
		everyProcedure(t, startMME(t, s6a.Config{Peer: r.Addr, SCTP: sctp.Auto}), server)
		expectNoComplaint(t, r)
	})
}
