package chaos

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"reveille/internal/pcap"
	"reveille/internal/sim"
	"reveille/test/lab"
)

// A script is steps of this many octets: what happens, to whom, and two arguments.
const (
	stepLen  = 4
	maxSteps = 200
)

// FuzzProcedures lets the fuzzer order the simulation's actions and faults, among
// messages that are repeated out of turn or altered. The peers can then disagree
// about anything, but the MME must not panic, reuse a key, leak or stop serving.
func FuzzProcedures(f *testing.F) {
	for seed := range uint64(4) {
		script := make([]byte, maxSteps*stepLen)
		_, _ = rand.NewChaCha8([32]byte{byte(seed)}).Read(script)
		f.Add(seed, script)
	}
	f.Fuzz(func(t *testing.T, seed uint64, script []byte) {
		w := newWorld(t, seed, 3)
		w.waived = []invariant{protocol, oneAnswer}
		w.everyUE(time.Second, "attaches", detached, func(_ *world, d *device) { d.Attach() })
		w.weather.latency = 10 * time.Millisecond
		for step := range slices.Chunk(script[:min(len(script)/stepLen, maxSteps)*stepLen], stepLen) {
			w.dice = rand.New(rand.NewPCG(uint64(step[2]), 0)) // so that a step means the same wherever it stands
			w.play(int(step[0]), w.devices[int(step[1])%len(w.devices)], int(step[2]), step[3])
			w.pass(time.Duration(step[1]/16) * time.Millisecond)
		}
		w.expectRecovery()
	})
}

func (w *world) play(what int, d *device, position int, flip byte) {
	const pauses, forgeries = 2, 12
	switch what %= len(actions) + forgeries + pauses + 1; {
	case what < len(actions):
		w.act(d, actions[what])
	case what < len(actions)+forgeries:
		w.forge(d, what-len(actions), position, flip)
	case what < len(actions)+forgeries+pauses:
		w.pass(time.Duration(position) * 20 * time.Millisecond)
	default:
		w.inflict(faults[position%len(faults)])
	}
}

// forge sends one of the last messages about d again, changed in one octet unless
// flip is even. NAS is changed beneath its protection, as its own UE could.
func (w *world) forge(d *device, back, position int, flip byte) {
	var past []*lab.Record
	for _, e := range w.entries {
		if r := e.message; e.about == d && e.text == "sent" && r.To.Name == mmeName && r.Data != nil {
			past = append(past, r)
		}
	}
	if len(past) == 0 {
		return
	}
	r := past[len(past)-1-back%len(past)]
	altered := func(octets []byte) []byte {
		octets = slices.Clone(octets)
		octets[position%len(octets)] ^= flip >> 1 * (flip & 1)
		return octets
	}
	w.on(d, func() {
		switch {
		case len(r.NAS) > 0 && len(r.NAS[0].Plain) > 0 && position%2 == 0:
			position /= 2
			d.SendBytes(altered(r.NAS[0].Plain))
		case r.Protocol == pcap.S1AP:
			w.cells[slices.IndexFunc(w.cells, func(c *cell) bool { return c.Name == r.From.Name })].SendRaw(r.Stream, altered(r.Data))
		case r.Protocol == pcap.GTPv2:
			w.SGW.SendRaw(altered(r.Data))
		}
	})
}

// expectRecovery has every UE and eNodeB fall silent, and then a new UE call.
func (w *world) expectRecovery() {
	w.pass(longestOutage)
	for _, d := range w.devices {
		d.IgnorePaging, d.Registered, d.Procedure = true, false, sim.None
	}
	for _, c := range w.cells {
		c.Disconnect()
	}
	if w.pass(calmTime); w.MME.Census().Transactions > 0 { // it may be an Echo on its way
		w.pass(time.Second)
	}
	if c := w.MME.Census(); c.Connections+c.Transactions > 0 || c.Timers > c.Contexts || c.TEIDs != c.Registered || c.MTMSIs > 2*c.Contexts {
		w.fail(nil, noLeak, "the MME has %+v", c)
	}
	for _, c := range w.cells {
		w.connect(c)
	}
	w.devices = []*device{w.newDevice()}
	w.pass(time.Second)
	w.serveAll()
}
