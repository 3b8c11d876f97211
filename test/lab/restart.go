package lab

import (
	"fmt"
	"io"
	"maps"
	"net/netip"

	"github.com/prometheus/client_golang/prometheus"

	"reveille/internal/ctx"
	"reveille/internal/mme"
	"reveille/internal/s11"
	"reveille/internal/sgs/sgsap"
	"reveille/internal/store/record"
	"reveille/internal/subscription"
)

// run is one life of the MME. Once it is over, nothing that it does gets out.
type run struct{ over bool }

// launch makes the MME of a new run from what is in the store.
func (l *Lab) launch() {
	deps, r, seed := l.deps, new(run), "MME"
	if l.runs++; l.runs > 1 {
		seed = fmt.Sprint(seed, l.runs)
	}
	l.run, l.metrics = r, prometheus.NewRegistry()
	deps.Random, deps.Metrics, deps.Store = seeded(seed), l.metrics, storeLink{l.Store, r}
	deps.S11, deps.S11U, deps.Events = runSocket{deps.S11, r}, runSocket{deps.S11U, r}, runReporter{deps.Events, r}
	if deps.VLR != nil {
		deps.VLR = runVLR{deps.VLR, r}
	}
	l.MME = mme.New(deps)
	l.Store.load(l.MME.Restore)
	l.MME.Resume()
	if l.VLR != nil {
		l.VLR.Up()
	}
}

// StopMME is SIGTERM. Until StartMME, datagrams for the MME are lost and no eNodeB
// can connect.
func (l *Lab) StopMME() {
	l.MME.Stopping()
	l.KillMME()
	l.Store.kernel = records{}
	for u := range l.MME.Contexts {
		l.Store.kernel[u.StoreKey()] = record.Append(nil, u)
	}
	l.Store.clean = true
	l.Store.Sync()
}

// KillMME is kill -9. What the store has confirmed survives.
func (l *Lab) KillMME() {
	l.t.Helper()
	if l.run.over {
		l.t.Fatal("the MME is not running")
	}
	l.run.over, l.Store.stalled, l.Store.buffer = true, false, nil
	l.associated = nil
	for _, e := range l.allENBs {
		if e.Associated() {
			l.associated = append(l.associated, e)
			e.Dissociate(io.EOF)
		}
	}
	if l.VLR != nil {
		l.VLR.Down()
	}
	l.MME.Close()
	l.Settle()
}

// CutPower is KillMME, and loses all that was written since Store.Sync.
func (l *Lab) CutPower() {
	l.t.Helper()
	l.KillMME()
	l.Store.kernel = records{}
	maps.Copy(l.Store.kernel, l.Store.disk)
}

// StartMME starts it again with Lab.Settings, and with its metrics at zero. The
// eNodeBs that it had come back, unless that is left to the caller of Divert.
func (l *Lab) StartMME() {
	l.t.Helper()
	if !l.run.over {
		l.t.Fatal("the MME is running")
	}
	l.ExpectMetric(0, "mme_panics_total")
	l.noteRejections()
	if l.launch(); l.carry != nil {
		return
	}
	for _, e := range l.associated {
		e.Reconnect()
		e.setUp()
	}
}

// Stored returns what the MME would find of a UE after kill -9.
func (ue *UE) Stored() (stored ctx.Stored, found bool) {
	octets, found := ue.lab.Store.kernel[ctx.StoreKey(ue.IMSI)]
	if found {
		must(ue.lab.t, new(record.Decoder).Decode(octets, &stored))
	}
	return stored, found
}

type runSocket struct {
	s11.Writer
	*run
}

func (s runSocket) WriteToUDPAddrPort(datagram []byte, to netip.AddrPort) (int, error) {
	if s.over {
		return len(datagram), nil
	}
	return s.Writer.WriteToUDPAddrPort(datagram, to)
}

type runVLR struct {
	mme.VLR
	*run
}

func (v runVLR) Send(m sgsap.Message) error {
	if v.over {
		return nil
	}
	return v.VLR.Send(m)
}

type runReporter struct {
	mme.Reporter
	*run
}

func (r runReporter) Report(report subscription.Report) {
	if !r.over {
		r.Reporter.Report(report)
	}
}
