package lab

import (
	"cmp"
	"errors"
	"slices"

	"reveille/internal/aka"
	"reveille/internal/clock"
	"reveille/internal/lab/hss"
	"reveille/internal/lte"
	"reveille/internal/pcap"
	"reveille/internal/sim/flow"
	"reveille/internal/sim/service"
	"reveille/internal/subscribers"
	"reveille/internal/subscription"
)

// The names of S6a messages are a procedure and a role.
const (
	authenticationInformation = "Authentication Information"
	updateLocation            = "Update Location"
	purgeUE                   = "Purge UE"
	notify                    = "Notify"

	request = " Request"
	answer  = " Answer"
)

// The HSS knows a range of ordinary SIMs. Others get their IMSIs from elsewhere.
const ordinarySIMs = 1_000_000

var (
	firstOrdinary = lte.MustIMSI("001010000000001")
	firstSpecial  = lte.MustIMSI("001011000000001")
	credentials   = aka.Credentials{K: lte.Key128{0: 0x4b, 15: 1}, OPc: lte.Key128{0: 0x0c, 15: 2}}

	errSilent = errors.New("the HSS did not answer in time")
)

// HSS is the built-in HSS, behind messages that are recorded as S6a's would be.
// Hold makes it slow, Drop absent and Alter wrong. As with a real one, a request
// without an answer fails after s6a.timeout.
type HSS struct {
	// AuthenticationError and LocationError, while set, are its answers to
	// Authentication Information and Update Location Requests.
	AuthenticationError, LocationError error

	lab    *Lab
	hss    *hss.HSS
	sims   []subscribers.Subscriber
	timers *clock.Wheel[func()]
}

func newHSS(l *Lab) *HSS {
	h := &HSS{lab: l, hss: hss.New(nil, hss.InMemory, seeded("HSS"))}
	h.timers = service.NewTime(l.wire).Wheel
	h.Provision(subscribers.Subscriber{IMSI: firstOrdinary, Count: ordinarySIMs, Credentials: credentials, AMF: aka.Separation})
	return h
}

// Provision adds a subscriber, in place of any with that IMSI. The MME is not told.
func (h *HSS) Provision(sim subscribers.Subscriber) {
	h.lab.t.Helper()
	sim.SQN = cmp.Or(sim.SQN, aka.SQN(0).WithSEQ(1)) // a new card takes SEQ 0 as used
	h.sims = append(slices.DeleteFunc(h.sims, func(old subscribers.Subscriber) bool { return old.IMSI == sim.IMSI }), sim)
	set, err := subscribers.NewSet(h.sims...)
	must(h.lab.t, err)
	h.hss.SetSubscribers(set)
}

// CancelLocation tells the MME to forget a UE.
func (h *HSS) CancelLocation(ue *UE, c subscription.Cancellation) {
	h.lab.MME.CancelLocation(ue.IMSI, c)
	h.lab.Settle()
}

// ChangeSubscription is Insert or Delete Subscriber Data, and returns the answer.
func (h *HSS) ChangeSubscription(ue *UE, c subscription.Change) error {
	defer h.lab.Settle()
	return h.lab.MME.ChangeSubscription(ue.IMSI, c)
}

// Restart tells the MME that the HSS has forgotten where every UE is.
func (h *HSS) Restart() {
	h.lab.MME.HSSRestarted(func(lte.IMSI) bool { return true })
	h.lab.Settle()
}

// exchange carries a request to serve, and its answer or a timeout to done.
func exchange[Q, A any](h *HSS, procedure string, q Q, serve func(Q, func(*A, error)), done func(*A, error)) {
	l, node := h.lab, flow.Node{Name: "HSS"}
	finished := false
	finish := func(a *A, err error) {
		if !finished {
			finished = true
			done(a, err)
		}
	}
	h.timers.Start(l.Settings.S6a.Timeout, func() { finish(nil, errSilent) })
	l.wire.Post(flow.Message{Protocol: pcap.Diameter, Name: procedure + request, Body: &q}, l.node, node, func([]byte) {
		serve(q, func(a *A, err error) {
			m := flow.Message{Protocol: pcap.Diameter, Name: procedure + answer}
			if a != nil && err == nil {
				a = new(*a) // the test may alter it
				m.Body = a
			}
			l.wire.Post(m, node, l.node, func([]byte) { finish(a, err) })
		})
	})
}

// hssLink is the MME's way to the HSS.
type hssLink struct{ *HSS }

func (h hssLink) Authenticate(q subscription.VectorRequest, done func(subscription.Vector, error)) {
	exchange(h.HSS, authenticationInformation, q, func(q subscription.VectorRequest, reply func(*subscription.Vector, error)) {
		if h.AuthenticationError != nil {
			reply(nil, h.AuthenticationError)
			return
		}
		h.hss.Authenticate(q, func(v subscription.Vector, err error) { reply(&v, err) })
	}, func(v *subscription.Vector, err error) {
		if err != nil {
			v = &subscription.Vector{}
		}
		done(*v, err)
	})
}

func (h hssLink) UpdateLocation(q subscription.LocationUpdate, done func(*subscription.Subscription, error)) {
	exchange(h.HSS, updateLocation, q, func(q subscription.LocationUpdate, reply func(*subscription.Subscription, error)) {
		if h.LocationError != nil {
			reply(nil, h.LocationError)
			return
		}
		h.hss.UpdateLocation(q, reply)
	}, done)
}

func (h hssLink) Purge(imsi lte.IMSI, done func(error)) { tell(h.HSS, purgeUE, imsi, done) }

func (h hssLink) Notify(n subscription.Notification, done func(error)) { tell(h.HSS, notify, n, done) }

// tell is an exchange that the HSS only acknowledges.
func tell[Q any](h *HSS, procedure string, q Q, done func(error)) {
	exchange(h, procedure, q, func(_ Q, reply func(*struct{}, error)) { reply(nil, nil) }, func(_ *struct{}, err error) { done(err) })
}
