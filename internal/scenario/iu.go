package scenario

import (
	"errors"
	"net/netip"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/pcap"
	"reveille/internal/sim"
	"reveille/internal/sim/flow"
	"reveille/internal/sim/iu"
	"reveille/internal/sim/service"
	uf "reveille/internal/userfile"
)

// iuProfile is an MS in Iu mode and its scripted network. There is no MME, so
// such a scenario always runs in memory.
type iuProfile struct {
	pdp, networkPDP lte.EBISet
	lowPriority     bool
}

const (
	nodeMS      = "MS"
	nodeNetwork = "network"

	// gmm is Wireshark's dissector for the messages of TS 24.008.
	gmm pcap.Protocol = "gsm_a_dtap"
)

var iuNames = []string{
	"SERVICE REQUEST", "SERVICE ACCEPT", "SERVICE REJECT", "SECURITY MODE COMMAND", "SECURITY MODE COMPLETE",
	"ATTACH REQUEST", "ATTACH ACCEPT", "ROUTING AREA UPDATE REQUEST", "ROUTING AREA UPDATE ACCEPT", "DETACH REQUEST", "DETACH ACCEPT",
	"PAGING", "RADIO BEARER SETUP", "RADIO BEARER RELEASE", "RRC CONNECTION RELEASE",
}

var iuVerbs = map[string]func(*reader) action{
	"attach":     byMS((*iu.MS).Attach),
	"rau":        byMS((*iu.MS).UpdateRoutingArea),
	"switch_off": byMS((*iu.MS).PowerOff),
	"page":       byMS(func(ms *iu.MS) { ms.Network.Page() }),
	"idle":       byMS(func(ms *iu.MS) { ms.Network.Release(service.NormalRelease) }),
	"lose_radio": byMS(func(ms *iu.MS) { ms.Network.Release(service.LowerLayerFailure) }),
	"need":       iuNeed, "next_answer": nextAnswer,
}

func (r *reader) readIu(v uf.Value) {
	r.iu = &iuProfile{pdp: lte.EBISet(0).With(5)}
	given := v.ReadFields([]uf.Field{
		uf.Bind("pdp", &r.iu.pdp, ebis), uf.Bind("network_pdp", &r.iu.networkPDP, ebis), uf.Bind("low_priority", &r.iu.lowPriority, uf.Bool),
	})
	if _, differs := given["network_pdp"]; !differs {
		r.iu.networkPDP = r.iu.pdp
	}
}

func newIuNetwork(run *run) *memory {
	n, p := emptyMemory(run.recorder), run.scenario.iu
	run.ms = iu.New(n)
	run.ms.PDP, run.ms.Network.PDP, run.ms.LowPriority = p.pdp, p.networkPDP, p.lowPriority
	run.ms.Network.Tap = func(m iu.Message) {
		from := flow.Node{Name: nodeNetwork, Addr: netip.AddrFrom4([4]byte{127, 0, 0, 2})}
		to := flow.Node{Name: nodeMS, Addr: netip.AddrFrom4([4]byte{127, 1, 0, 1})}
		if m.Uplink {
			from, to = to, from
		}
		run.recorder.add(flow.Message{Time: n.Now(), From: from, To: to, Protocol: gmm, Name: m.Name, Data: m.PDU, Body: m.GMM})
	}
	return n
}

func onMS(do func(*iu.MS), keys ...uf.Field) action {
	return action{keys: keys, needsValue: len(keys) > 0, do: func(run *run, _ *sim.UE) error {
		do(run.ms)
		return run.ms.Network.Err
	}}
}

func byMS(do func(*iu.MS)) func(*reader) action {
	return func(*reader) action { return onMS(do) }
}

func iuNeed(*reader) action {
	var need service.Need
	return onMS(func(ms *iu.MS) { ms.Need(need) }, uf.Bind("trigger", &need.Trigger, oneOf(map[string]service.Trigger{
		"signalling": service.Signalling, "data": service.Data, "multicast": service.Multicast, "broadcast": service.Broadcast,
	})), uf.Bind("pdp", &need.Contexts, ebis))
}

// nextAnswer adds to the network's script.
func nextAnswer(*reader) action {
	var a iu.Answer
	backOff := uf.Duration(time.Second, 186*time.Minute)
	return action{keys: []uf.Field{
		uf.Bind("cause", &a.Cause, uf.Number[nas.GMMCause](1, 255)), uf.Bind("t3346", &a.T3346, backOff),
		uf.Bind("silent", &a.Silent, uf.Bool), uf.Bind("extended_wait", &a.ExtendedWait, backOff),
	}, do: func(run *run, _ *sim.UE) error {
		if a.T3346 != 0 && a.Cause == 0 {
			return errors.New("t3346 goes with a reject; add cause: 22")
		}
		run.ms.Network.Script = append(run.ms.Network.Script, a)
		return nil
	}}
}

func iuFacts() []fact {
	return append(machineFacts(func(run *run, _ *sim.UE) machine { return run.ms.Service }),
		newFact("connected", uf.Bool, func(run *run, _ *sim.UE) bool { return run.ms.Connected }),
		newFact("pdp", ebis, func(run *run, _ *sim.UE) lte.EBISet { return run.ms.PDP }),
		newFact("network_pdp", ebis, func(run *run, _ *sim.UE) lte.EBISet { return run.ms.Network.PDP }),
		newFact("rabs", ebis, func(run *run, _ *sim.UE) lte.EBISet { return run.ms.RABs }),
	)
}
