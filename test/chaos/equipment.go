package chaos

import (
	"slices"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/lab"
)

// uePatience is T3410 and T3430, in the seconds that supervise counts.
const uePatience = 15

// cell is an eNodeB with the timers that package sim leaves to its owner.
type cell struct {
	*lab.ENB
	abandoned map[s1ap.IDs]int // for so many seconds
}

func (c *cell) up() bool { return c.MME != nil }

func (w *world) anyCell() *cell { return oneOf(w.dice, w.cells...) }

// device is a UE, likewise.
type device struct {
	*lab.UE
	waited       int  // seconds, for the outcome of its procedure
	notUpdated   bool // its last tracking area update has not been accepted
	imsWithdrawn bool // by the HSS, at some time in this storm
	// doubted is set when the gateway has given up on a request, or a restart has
	// parted it from the MME. Only the next wake can put that right.
	doubted bool
}

var (
	imsPDN     = sim.PDN{APN: "ims"}
	imsProfile = subscription.APN{
		ID: 2, Name: imsPDN.APN, Type: lte.IPv4, QoS: lte.QoS{QCI: 5, ARP: lte.ARP{Priority: 6}}, AMBR: lte.Rates{Up: lte.Mbps, Down: lte.Mbps},
	}
	deviceKinds = [][]lab.UEOption{
		nil, nil, {lab.MUSIM()}, {lab.ControlPlane()}, {lab.PSM(6*time.Second, 0)}, {lab.EDRX(nas.EDRX{CycleCode: 2})},
	}
)

func (w *world) newDevice() *device {
	withIMS := lab.Subscribed(func(s *subscription.Subscription) { s.APNs[1] = imsProfile })
	d := &device{UE: w.NewUE(append([]lab.UEOption{lab.At(w.anyCell().ENB), withIMS}, oneOf(w.dice, deviceKinds...)...)...)}
	d.OnSend = func(m nas.Message) {
		if _, updates := m.(*nas.TAURequest); updates {
			d.notUpdated = true
		}
	}
	d.OnReceive = func(m nas.Message) bool {
		if accept, ok := m.(*nas.TAUAccept); ok && d.hasHad(accept) && !slices.Contains(accept.TAIs, d.TAI()) {
			return false // a handover has overtaken its TAU COMPLETE
		}
		if t := m.MessageType(); t == nas.TypeTAUAccept || t == nas.TypeAttachAccept {
			d.notUpdated = false
		}
		return true
	}
	return d
}

// hasHad reports whether an accept is a repeat. One may cross the next request.
func (d *device) hasHad(accept *nas.TAUAccept) bool {
	return d.Procedure != sim.Updating || accept.GUTI != nil && *accept.GUTI == d.GUTI()
}

// free reports whether the UE can start a procedure. One that may be about to get
// radio bearers waits, or it could not tell which COUNT their key follows from.
func (d *device) free() bool {
	return d.ENB.MME != nil && d.Procedure == sim.None && (!d.Connected() || d.onAir() || d.UsesControlPlane())
}

func (d *device) onAir() bool {
	_, up := d.RadioBearer(d.FirstBearer())
	return up
}

// served reports whether the UE has radio bearers and nothing under way.
func (d *device) served() bool { return d.onAir() && d.free() && d.Registered }

// supervise runs each second.
func (w *world) supervise() {
	for _, d := range w.devices {
		if d.waited++; d.Procedure == sim.None {
			d.waited = 0
		}
		switch {
		case d.waited > uePatience:
			w.act(d, action{name: "gives up", do: func(*world, *device) { d.LoseRadio() }})
		case d.free() && d.Registered && (d.notUpdated || !d.InArea()):
			w.act(d, action{name: "must update", do: func(*world, *device) { d.TAU() }})
		}
	}
	for _, c := range w.cells {
		c.releaseAbandoned()
	}
}

// releaseAbandoned waits long enough to spare a handover.
func (c *cell) releaseAbandoned() {
	const patience = 12
	before := c.abandoned
	c.abandoned = map[s1ap.IDs]int{}
	for _, ids := range c.Abandoned() {
		if before[ids] < patience {
			c.abandoned[ids] = before[ids] + 1
		} else if ids.MME != 0 {
			c.Send(&s1ap.UEContextReleaseRequest{IDs: ids, Cause: s1ap.CauseRadioConnectionLost})
		}
	}
}

// arrived has an eNodeB let go of a UE whose path it could not switch.
func (w *world) arrived(d *device, r *lab.Record) {
	if m, ok := r.Body.(*s1ap.PathSwitchRequestFailure); ok && d != nil && d.ENB.Name == r.To.Name && d.IDs() == m.IDs {
		w.on(d, func() { d.Release(s1ap.CauseHandoverFailureInTarget) })
	}
}
