package s6a_test

import (
	"crypto/rand"
	"errors"
	"net/netip"
	"testing"
	"time"

	"go.uber.org/goleak"

	"reveille/internal/aka"
	"reveille/internal/lab/hss"
	"reveille/internal/lab/hssd"
	"reveille/internal/lte"
	"reveille/internal/s6a"
	"reveille/internal/subscribers"
	"reveille/internal/subscription"
	"reveille/test/kit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience is far more than anything here takes, even on a busy machine.
const patience = time.Minute

var (
	loopback = netip.MustParseAddrPort("127.0.0.1:0")
	home     = lte.MustPLMN("001", "01")
	imsi     = lte.MustIMSI("001010000000001")
	stranger = lte.MustIMSI("999990000000001")
	card     = aka.Credentials{K: lte.Key128{1}, OPc: lte.Key128{2}}

	challenge = subscription.VectorRequest{IMSI: imsi, PLMN: home}
	attach    = subscription.LocationUpdate{IMSI: imsi, PLMN: home, RAT: lte.EUTRAN, IMEISV: "3534900698733153", Initial: true}
	chosen    = subscription.Notification{
		IMSI: imsi, Reachable: true, IMEISV: "3534900698733154",
		Chosen: subscription.ChosenPGW{Profile: 7, APN: "internet", PGW: netip.MustParseAddr("192.0.2.44")},
	}
)

// everything sets each field of a subscription.
var everything = &subscription.Subscription{
	MSISDN: "15551234567",
	AMBR:   lte.Rates{Up: 2 * lte.Gbps, Down: 10 * lte.Gbps},
	APNs: []subscription.APN{{
		ID: 7, Name: "internet", Type: lte.IPv4v6,
		QoS:     lte.QoS{QCI: 9, ARP: lte.ARP{Priority: 8, Preemptable: true}},
		AMBR:    lte.Rates{Up: 50 * lte.Mbps, Down: 100 * lte.Mbps},
		Address: lte.PDNAddress{IPv4: netip.MustParseAddr("198.51.100.7"), IPv6: netip.MustParseAddr("2001:db8:7::1")},
		PGW:     netip.MustParseAddr("192.0.2.4"),
		LIPA:    subscription.LIPAConditional, LocalSIPTO: true,
	}, {
		ID: 3, Name: "ims", Type: lte.IPv6,
		QoS: lte.QoS{QCI: 5, ARP: lte.ARP{Priority: 2, MayPreempt: true}},
	}},
	Barred: subscription.NoNBIoT | subscription.NoEnhancedCoverage,
	CSGs: []subscription.CSG{
		{ID: 0x7ffffff, PLMN: lte.MustPLMN("310", "410"), Expires: time.Date(2040, 1, 2, 3, 4, 5, 0, time.UTC), LIPAAPNs: []lte.APN{"home"}},
		{ID: 1},
	},
	ServiceGap:   time.Hour,
	PeriodicTAU:  12 * time.Minute,
	PacketBarred: true,
	Monitors: []subscription.Monitor{
		{MonitorID: subscription.MonitorID{SCEF: "a.localdomain", Reference: 1}, Event: subscription.UEReachability,
			MaxReports: 5, Expires: time.Date(2041, 1, 2, 3, 4, 5, 0, time.UTC)},
		{MonitorID: subscription.MonitorID{SCEF: "b.localdomain", Reference: 2}, Event: subscription.AvailabilityAfterDDNFailure},
	},
}

func startHSS(t *testing.T, c hssd.Config) *hssd.Server {
	t.Helper()
	set, err := subscribers.NewSet(subscribers.Subscriber{IMSI: imsi, Credentials: card, Subscription: everything})
	must(t, err)
	return serve(t, hss.New(set, hss.InMemory, rand.Reader), c)
}

func serve(t *testing.T, h hssd.HSS, c hssd.Config) *hssd.Server {
	t.Helper()
	if !c.Listen.IsValid() {
		c.Listen = loopback
	}
	server, err := hssd.Listen(h, c)
	must(t, err)
	t.Cleanup(server.Close)
	return server
}

// mme is a client, with a Handler that reports what it is asked.
type mme struct {
	*s6a.Client
	cancelled chan subscription.Cancellation
	changed   chan subscription.Change
	restarted chan func(lte.IMSI) bool
}

func startMME(t *testing.T, c s6a.Config) *mme {
	t.Helper()
	if c.OriginHost == "" {
		c.OriginHost = "mme.localdomain"
	}
	c.OriginRealm, c.Timeout = "localdomain", patience
	client, err := s6a.New(c)
	must(t, err)
	m := &mme{client, make(chan subscription.Cancellation, 8), make(chan subscription.Change, 8), make(chan func(lte.IMSI) bool, 8)}
	client.Start(m)
	t.Cleanup(client.Close)
	return m
}

func (m *mme) CancelLocation(who lte.IMSI, c subscription.Cancellation) {
	if who == imsi {
		m.cancelled <- c
	}
}

func (m *mme) ChangeSubscription(who lte.IMSI, c subscription.Change) error {
	if who != imsi {
		return subscription.ErrUserUnknown
	}
	m.changed <- c
	return c.Shortfall(everything)
}

func (m *mme) HSSRestarted(affected func(lte.IMSI) bool) { m.restarted <- affected }

// begin makes a request, and returns a function that waits for its outcome.
func begin[Q, A any](request func(Q, func(A, error)), q Q) func() (A, error) {
	var answer A
	outcome := make(chan error, 1)
	request(q, func(a A, err error) {
		answer = a
		outcome <- err
	})
	return func() (A, error) {
		err := <-outcome
		return answer, err
	}
}

func (m *mme) vector(t *testing.T, req subscription.VectorRequest) subscription.Vector {
	t.Helper()
	v, err := begin(m.Authenticate, req)()
	must(t, err)
	return v
}

func (m *mme) register(t *testing.T) *subscription.Subscription {
	t.Helper()
	s, err := begin(m.UpdateLocation, attach)()
	must(t, err)
	return s
}

func tell[Q any](request func(Q, func(error)), q Q) error {
	outcome := make(chan error, 1)
	request(q, func(err error) { outcome <- err })
	return <-outcome
}

var must = kit.Must

// everyProcedure runs each S6a command, and checks what arrives.
func everyProcedure(t *testing.T, m *mme, server *hssd.Server) {
	t.Helper()
	usim := aka.NewUSIM(card, 1<<20) // ahead of the HSS
	stale := m.vector(t, challenge)
	_, err := usim.Authenticate(stale.RAND, stale.AUTN)
	failure, ok := errors.AsType[*aka.SyncFailure](err)
	if !ok {
		t.Fatalf("the first challenge gives %v, not a synchronisation failure", err)
	}
	again := challenge
	again.Resync = &subscription.Resync{RAND: stale.RAND, AUTS: failure.AUTS}
	fresh := m.vector(t, again)
	result, err := usim.Authenticate(fresh.RAND, fresh.AUTN)
	must(t, err)
	kit.Same(t, "XRES", fresh.XRES, result.RES[:])

	kit.Same(t, "subscription", m.register(t), everything)
	must(t, tell(m.Notify, chosen))

	added := subscription.APN{ID: 9, Name: "iot", Type: lte.IPv4, QoS: everything.APNs[0].QoS}
	change := subscription.Change{
		AMBR: &lte.Rates{Up: lte.Mbps, Down: 2 * lte.Mbps}, APNs: []subscription.APN{added}, ReportReachability: true,
		DeleteAPNs: []subscription.ContextID{3}, CSGs: new([]subscription.CSG), ServiceGap: new(time.Duration),
		MSISDN: new(lte.MSISDN), PeriodicTAU: new(time.Duration), PacketBarred: new(false),
		DeleteMonitors: everything.Monitors[:1], DeleteSCEF: "b.localdomain",
		Monitors: []subscription.Monitor{
			{MonitorID: subscription.MonitorID{SCEF: "a.localdomain", Reference: 3}, Event: subscription.UEReachability, ForSMS: true, MaxReports: 1},
		},
	}
	must(t, server.ChangeSubscription(imsi, change))
	inserted, deleted := kit.Arrival(t, m.changed), kit.Arrival(t, m.changed)
	kit.Same(t, "reachability is asked for", inserted.ReportReachability, true)
	kit.Same(t, "changed subscription", deleted.Apply(inserted.Apply(everything)), change.Apply(everything))

	location := subscription.Monitor{MonitorID: subscription.MonitorID{SCEF: "a.localdomain", Reference: 4}, Event: 2}
	kit.Same(t, "status of an event that is not offered", server.ChangeSubscription(imsi, subscription.Change{Monitors: []subscription.Monitor{location}}),
		error(subscription.MonitorFaults{location.MonitorID: subscription.MonitorNotOffered}))
	kit.Arrival(t, m.changed)

	must(t, server.Reset("00101", "00102"))
	affected := kit.Arrival(t, m.restarted)
	kit.Same(t, "affected by the reset", []bool{affected(imsi), affected(stranger)}, []bool{true, false})

	withdrawal := subscription.Cancellation{Type: subscription.SubscriptionWithdrawn, Reattach: true}
	must(t, server.CancelLocation(imsi, withdrawal))
	kit.Same(t, "cancellation", kit.Arrival(t, m.cancelled), withdrawal)

	m.register(t)
	kit.Same(t, "MME before the purge", server.MME(imsi), "mme.localdomain")
	must(t, tell(m.Purge, imsi))
	kit.Same(t, "MME after the purge", server.MME(imsi), "")

	_, err = begin(m.Authenticate, subscription.VectorRequest{IMSI: stranger, PLMN: home})()
	kit.Same(t, "a stranger is unknown", errors.Is(err, subscription.ErrUserUnknown), true)
}
