package s6a_test

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"sync"
	"testing"

	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"reveille/internal/lab/hssd"
	"reveille/internal/lte"
	"reveille/internal/s6a"
	"reveille/internal/s6a/diameter"
	"reveille/internal/s6a/message"
	"reveille/internal/sctp"
	"reveille/internal/subscription"
	"reveille/test/kit"
)

func TestEveryProcedure(t *testing.T) {
	for _, transport := range []sctp.Transport{"", sctp.UDP} {
		for _, at := range []string{"127.0.0.1:0", "[::1]:0"} {
			t.Run(fmt.Sprintf("SCTP %q at %s", transport, at), func(t *testing.T) {
				if probe, err := net.Listen("tcp", at); err != nil {
					t.Skip("this machine lacks that address:", err)
				} else {
					probe.Close()
				}
				notified := make(chan subscription.Notification, 1)
				server := startHSS(t, hssd.Config{
					Listen: netip.MustParseAddrPort(at), SCTP: transport,
					Notified: func(n subscription.Notification) { notified <- n },
				})
				m := startMME(t, s6a.Config{Peer: server.Addr(), SCTP: transport})
				everyProcedure(t, m, server)
				kit.Same(t, "notification", kit.Arrival(t, notified), chosen)
				kit.Same(t, "ready", m.Ready(), true)
				stats := m.Stats()
				kit.Same(t, "counters", stats.Counters, diameter.Counters{Requests: 7, Answered: 7, Served: 5, Connections: 1})
				kit.Same(t, "peers", stats.Peers, []diameter.PeerStatus{{Addr: server.Addr(), Host: "hss.localdomain", State: diameter.Open}})
			})
		}
	}
}

func TestTheHSSMayStartLateAndRestart(t *testing.T) {
	server := startHSS(t, hssd.Config{})
	server.Close()
	m := startMME(t, s6a.Config{Peer: server.Addr()})
	kit.Same(t, "ready with no HSS", m.Ready(), false)
	for range 2 {
		outcome := begin(m.UpdateLocation, attach)
		server = startHSS(t, hssd.Config{Listen: server.Addr()})
		_, err := outcome()
		must(t, err)
		server.Close()
	}
}

// scripted is an HSS that gives one outcome, or with hung set gives none.
type scripted struct {
	vector subscription.Vector
	sub    *subscription.Subscription
	err    error
	hung   chan struct{}
}

func (s scripted) Authenticate(_ subscription.VectorRequest, done func(subscription.Vector, error)) {
	if s.hung != nil {
		s.hung <- struct{}{}
		return
	}
	done(s.vector, s.err)
}

func (s scripted) UpdateLocation(_ subscription.LocationUpdate, done func(*subscription.Subscription, error)) {
	done(s.sub, s.err)
}

func TestAWaitingRequestMovesToTheSecondPeer(t *testing.T) {
	hung := make(chan struct{}, 1)
	first, second := serve(t, scripted{hung: hung}, hssd.Config{}), startHSS(t, hssd.Config{})
	second.Close()
	m := startMME(t, s6a.Config{Peer: first.Addr(), SecondPeer: second.Addr()})
	outcome := begin(m.Authenticate, challenge)
	kit.Arrival(t, hung)
	startHSS(t, hssd.Config{Listen: second.Addr()})
	first.Close()
	_, err := outcome()
	must(t, err)
	kit.Same(t, "resent", m.Stats().Resent, 1)
}

func TestAMovedUEIsCancelledAtItsOldMME(t *testing.T) {
	server := startHSS(t, hssd.Config{})
	old := startMME(t, s6a.Config{Peer: server.Addr(), OriginHost: "old.localdomain"})
	old.register(t)
	startMME(t, s6a.Config{Peer: server.Addr()}).register(t)
	kit.Same(t, "cancellation", kit.Arrival(t, old.cancelled), subscription.Cancellation{Type: subscription.MovedToMME})

	must(t, tell(old.Purge, imsi))
	kit.Same(t, "MME after the old one's purge", server.MME(imsi), "mme.localdomain")
	kit.Same(t, "the old one's notification", tell(old.Notify, chosen), error(&subscription.Refusal{Code: 5423, Experimental: true}))
	kit.Same(t, "cancelling a stranger", server.CancelLocation(stranger, subscription.Cancellation{}), hssd.ErrNotRegistered)
}

func TestCauses(t *testing.T) {
	tgpp := func(code subscription.ResultCode, d subscription.Diagnostic) error {
		return &subscription.Refusal{Code: code, Experimental: true, Diagnostic: d}
	}
	type causes = map[subscription.ResultCode]subscription.EMMCause
	for _, c := range []struct {
		err      error
		override causes
		want     subscription.EMMCause
	}{
		{subscription.ErrUserUnknown, nil, 8},
		{subscription.ErrNoEPSSubscription, nil, 15},
		{tgpp(5420, subscription.NoGPRSDataSubscribed), nil, 7},
		{subscription.ErrRATNotAllowed, nil, 15},
		{subscription.ErrRoamingNotAllowed, nil, 11},
		{tgpp(5004, subscription.BarredHomeAPNs), nil, 14},
		{tgpp(5004, subscription.BarredAllAPNs), nil, 15},
		{tgpp(4181, 0), nil, 17},
		{tgpp(5005, 0), nil, 17}, // how Open5GS reports a missing AVP
		{&subscription.Refusal{Code: 5003}, nil, 15},
		{&subscription.Refusal{Code: 3003}, nil, 15},
		{&subscription.Refusal{Code: 3002}, nil, 17},
		{&subscription.Refusal{Code: 5001}, nil, 17}, // an unsupported AVP, not an unknown user
		{errors.New("the disk is full"), nil, 17},
		{subscription.ErrUserUnknown, causes{5001: 11}, 11},
		{&subscription.Refusal{Code: 5001}, causes{5001: 11}, 17},
		{&subscription.Refusal{Code: 3002}, causes{3002: 15}, 15},
	} {
		m := startMME(t, s6a.Config{Peer: serve(t, scripted{err: c.err}, hssd.Config{}).Addr(), Causes: c.override})
		_, err := begin(m.UpdateLocation, attach)()
		kit.Same(t, fmt.Sprintf("refusal after %v", c.err), subscription.RefusalOf(err) != nil, true)
		kit.Same(t, fmt.Sprintf("cause for %v with %v", c.err, c.override), subscription.CauseOf(err), c.want)
	}
}

func TestAWrongHSSIsATemporaryFailure(t *testing.T) {
	badQoS := &subscription.Subscription{APNs: []subscription.APN{{Name: "a", Type: lte.IPv4, QoS: lte.QoS{QCI: 9}}}}
	m := startMME(t, s6a.Config{Peer: serve(t, scripted{vector: subscription.Vector{XRES: []byte{1}}, sub: badQoS}, hssd.Config{}).Addr()})
	_, shortXRES := begin(m.Authenticate, challenge)()
	_, noPriority := begin(m.UpdateLocation, attach)()
	for want, err := range map[string]error{"XRES has the wrong length": shortXRES, "Priority-Level has an invalid value": noPriority} {
		kit.Same(t, "error", fmt.Sprint(err), "the HSS's answer is faulty: "+want)
		kit.Same(t, "cause", subscription.CauseOf(err), 17)
	}
}

func TestASubscriptionWithNoAPNForIPIsRefused(t *testing.T) {
	notIP := &subscription.Subscription{APNs: []subscription.APN{{Name: "scef"}}}
	m := startMME(t, s6a.Config{Peer: serve(t, scripted{sub: notIP}, hssd.Config{}).Addr()})
	_, err := begin(m.UpdateLocation, attach)()
	kit.Same(t, "no EPS subscription", errors.Is(err, subscription.ErrNoEPSSubscription), true)
}

func TestAForgedResynchronisationIsRefused(t *testing.T) {
	m := startMME(t, s6a.Config{Peer: startHSS(t, hssd.Config{}).Addr()})
	_, err := begin(m.Authenticate, subscription.VectorRequest{IMSI: imsi, PLMN: home, Resync: new(subscription.Resync)})()
	kit.Same(t, "error", err, error(&subscription.Refusal{Code: subscription.AuthenticationDataUnavailable, Experimental: true}))
}

func TestKeysReachNeitherTheLogNorABlankedCopy(t *testing.T) {
	var mu sync.Mutex
	var tapped []byte
	core, logs := observer.New(zap.DebugLevel)
	m := startMME(t, s6a.Config{
		Peer:   startHSS(t, hssd.Config{}).Addr(),
		Logger: zap.New(core),
		Tap: func(_ diameter.Direction, _ netip.AddrPort, b []byte) {
			mu.Lock()
			defer mu.Unlock()
			tapped = append(tapped, message.WithoutKeys(b)...)
		},
	})
	v := m.vector(t, challenge)
	m.Close()
	kit.Same(t, "the tap sees RAND and AUTN", bytes.Contains(tapped, v.RAND[:]) && bytes.Contains(tapped, v.AUTN[:]), true)
	for _, secret := range [][]byte{v.KASME[:], v.XRES} {
		kit.Same(t, "tapped", bytes.Contains(tapped, secret), false)
		kit.Same(t, "logged", strings.Contains(fmt.Sprint(logs.All()), fmt.Sprintf("%x", secret)), false)
	}
}

func TestManyRequestsAtOnce(t *testing.T) {
	m := startMME(t, s6a.Config{Peer: startHSS(t, hssd.Config{}).Addr()})
	var callers sync.WaitGroup
	for range 8 {
		callers.Go(func() {
			var outcomes []func() (subscription.Vector, error)
			for i := range 100 {
				outcomes = append(outcomes, begin(m.Authenticate, subscription.VectorRequest{IMSI: imsi + lte.IMSI(i%2), PLMN: home}))
			}
			for i, outcome := range outcomes {
				_, err := outcome()
				kit.Same(t, "only the first IMSI is known", err == nil, i%2 == 0)
			}
		})
	}
	callers.Wait()
	kit.Same(t, "pending", m.Stats().Pending, 0)
}

func TestAnIncompleteConfigIsRefused(t *testing.T) {
	for _, c := range []s6a.Config{
		{OriginHost: "mme", OriginRealm: "realm"},
		{Peer: loopback, OriginRealm: "realm"},
		{Peer: loopback, OriginHost: "mme", OriginRealm: "realm", Watchdog: -1},
	} {
		if _, err := s6a.New(c); err == nil {
			t.Errorf("%+v is accepted", c)
		}
	}
}
