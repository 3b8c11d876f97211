package service

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"reveille/internal/clock"
	"reveille/internal/nas"
)

// fake is a UE that notes what its machine has it do. It starts registered and
// idle, and able to make either kind of fallback.
type fake struct {
	*EPS
	t       *testing.T
	clock   *clock.Fake
	is      EPSStatus
	barring Barring
	noCells bool // of another RAT
	did     []string
	sent    Request
}

func newFake(t *testing.T, changes ...func(*fake)) *fake {
	t.Helper()
	f := &fake{t: t, clock: clock.NewFake(), is: EPSStatus{Status: Status{InArea: true}, CSFB: true, OneX: true}}
	shared := NewTime(f.clock)
	t.Cleanup(shared.Wheel.Close)
	f.EPS = NewEPS(shared, f)
	for _, change := range changes {
		change(f)
	}
	f.Registered(true)
	return f
}

func connected(f *fake)    { f.is.Connected, f.is.UserPlane = true, true }
func dualRx(f *fake)       { f.is.DualRx = true }
func voiceCentric(f *fake) { f.is.VoiceCentric = true }
func lowPriority(f *fake)  { f.is.LowPriority, f.is.PacketServices = true, true }
func noCells(f *fake)      { f.noCells = true }
func plain(*fake)          {}

func (f *fake) Status() EPSStatus       { return f.is }
func (f *fake) Barring(Request) Barring { return f.barring }
func (f *fake) Attach()                 { f.did = append(f.did, "attach") }

func (f *fake) Send(r Request) {
	name := "SR"
	if r.Extended {
		name = fmt.Sprint("ESR", uint8(r.Type))
	}
	f.did, f.sent, f.is.Connected = append(f.did, name), r, true
}

func (f *fake) Abort(release bool) {
	if release {
		f.is.Connected, f.is.UserPlane = false, false
	}
}

func (f *fake) Update() {
	name := "TAU"
	if f.Updating() {
		name = "active-TAU"
	}
	f.did, f.is.Connected = append(f.did, name), true
}

func (f *fake) Select(rat RAT) bool {
	if !f.noCells {
		f.did = append(f.did, map[RAT]string{GERANOrUTRAN: "to-3G", CDMA1x: "to-1x"}[rat])
		f.Abort(true)
	}
	return !f.noCells
}

func (f *fake) ask(t Trigger) Outcome { return f.Request(Need{Trigger: t}) }

func (f *fake) release() {
	f.Abort(true)
	f.Released()
}

func (f *fake) reject(cause nas.EMMCause) { f.Rejected(&nas.ServiceReject{Cause: cause}, true) }

// congest has a request for signalling meet #22, which leaves that need held.
func (f *fake) congest(d time.Duration) {
	f.ask(Signalling)
	f.Rejected(&nas.ServiceReject{Cause: nas.Congestion, T3346: new(nas.NewTimer(d))}, true)
	f.release()
	f.did = nil
}

func (f *fake) timeOut(times int) {
	for range times {
		f.ask(Data)
		f.clock.Advance(5 * time.Second)
	}
	f.did = nil
}

// expect checks what the UE has done since it was last asked, and the latest outcome.
func (f *fake) expect(did string, outcome Outcome) {
	f.t.Helper()
	if got := strings.Join(f.did, " "); got != did || f.Outcome() != outcome {
		f.t.Errorf("the UE did %q, with outcome %q; want %q, %q", got, f.Outcome(), did, outcome)
	}
	f.did = nil
}
