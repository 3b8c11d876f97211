package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"reveille/internal/nas"
	"reveille/internal/sim"
)

// pingInterval is how often an unanswered ping is sent again.
const pingInterval = time.Second

// ErrReleased is a procedure whose connection ended before it had an outcome.
var ErrReleased = errors.New("the connection was released without an answer")

// Rejected is the network's refusal of a request.
type Rejected struct{ Message nas.Message }

func (r *Rejected) Error() string {
	text, err := nas.JSON(r.Message)
	if err != nil {
		return "the network sent " + r.Message.MessageType().String()
	}
	return "the network sent " + string(text)
}

// UE is a UE whose actions wait for their outcomes.
type UE struct {
	Sim *sim.UE
	ran *RAN
}

// NewUE returns a UE that camps on e and has yet to attach.
func (e *ENB) NewUE(p sim.Profile) *UE {
	ue := &UE{ran: e.ran}
	e.ran.Do(func() { ue.Sim = e.Sim.NewUE(p) })
	return ue
}

// Run takes an action and waits until the UE has no request outstanding. It
// fails if the request is rejected, or if succeeded then reports false.
func (ue *UE) Run(ctx context.Context, what string, action func(), succeeded func() bool) error {
	ue.ran.Do(action)
	var outcome error
	err := ue.ran.Wait(ctx, "an answer", func() bool {
		switch {
		case ue.Sim.Procedure != sim.None || ue.Sim.Requests() > 0:
			return false
		case ue.Sim.Rejection != nil:
			outcome = &Rejected{ue.Sim.Rejection}
		case !succeeded():
			outcome = ErrReleased
		}
		return true
	})
	if err = cmp.Or(err, outcome); err != nil {
		return fmt.Errorf("%s of %s: %w", what, ue.Sim, err)
	}
	return nil
}

// Attach registers the UE.
func (ue *UE) Attach(ctx context.Context, changes ...func(*nas.AttachRequest)) error {
	return ue.Run(ctx, "attach", func() { ue.Sim.Attach(changes...) }, func() bool { return ue.Sim.Registered })
}

// ServiceRequest wakes an idle UE, as far as its radio bearers.
func (ue *UE) ServiceRequest(ctx context.Context) error {
	return ue.Run(ctx, "service request", ue.Sim.ServiceRequest, ue.Sim.Connected)
}

// TAU updates the UE's tracking area.
func (ue *UE) TAU(ctx context.Context, changes ...func(*nas.TAURequest)) error {
	return ue.Run(ctx, "tracking area update", func() { ue.Sim.TAU(changes...) }, ue.Sim.InArea)
}

// ConnectPDN adds a PDN connection.
func (ue *UE) ConnectPDN(ctx context.Context, pdn sim.PDN) error {
	return ue.Run(ctx, "PDN connection", func() { ue.Sim.ConnectPDN(pdn) }, ue.Sim.Connected)
}

// Detach deregisters the UE, and waits for its release.
func (ue *UE) Detach(ctx context.Context) error {
	if err := ue.Run(ctx, "detach", func() { ue.Sim.Detach() }, func() bool { return !ue.Sim.Registered }); err != nil {
		return err
	}
	return ue.AwaitIdle(ctx)
}

// GoIdle has the UE's connection released for inactivity.
func (ue *UE) GoIdle(ctx context.Context) error {
	ue.ran.Do(ue.Sim.GoIdle)
	return ue.AwaitIdle(ctx)
}

// AwaitIdle waits until the UE has no connection.
func (ue *UE) AwaitIdle(ctx context.Context) error {
	return ue.ran.Wait(ctx, "a release", func() bool { return !ue.Sim.Connected() })
}

// AwaitPaging calls cause, which is to make the network page the UE. It waits
// for the page and, unless the UE ignores it, for the service request to end.
func (ue *UE) AwaitPaging(ctx context.Context, cause func() error) error {
	var before int
	ue.ran.Do(func() { before = ue.Sim.Pages })
	if err := cause(); err != nil {
		return err
	}
	if err := ue.ran.Wait(ctx, "paging", func() bool { return ue.Sim.Pages > before }); err != nil {
		return err
	}
	return ue.Run(ctx, "paging response", func() {}, func() bool { return ue.Sim.Connected() || ue.Sim.IgnorePaging })
}

// Ping sends a ping on the UE's first bearer, waking the UE if need be. It tries
// again each second until one is answered.
func (ue *UE) Ping(ctx context.Context, to netip.Addr) error {
	ctx, cancel := context.WithTimeout(ctx, ue.ran.options.Patience)
	defer cancel()
	var before int
	ue.ran.Do(func() { before = ue.Sim.Pongs })
	for {
		ue.ran.Do(func() { ue.Sim.SendPing(ue.Sim.FirstBearer(), to) })
		attempt, cancel := context.WithTimeout(ctx, pingInterval)
		err := ue.ran.Wait(attempt, "the answer to a ping", func() bool { return ue.Sim.Pongs > before })
		cancel()
		if ctx.Err() != nil || !errors.Is(err, context.DeadlineExceeded) {
			return err
		}
	}
}
