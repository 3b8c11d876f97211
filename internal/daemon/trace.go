package daemon

import (
	"net/netip"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"reveille/internal/clock"
	"reveille/internal/trace"
)

// prepareTrace comes before the links, which all report to the one tracer.
func (d *Daemon) prepareTrace() error {
	d.tracer = trace.New(clock.System{}, d.config.Trace.All)
	gauge := func(name, help string, size func() int) {
		promauto.With(d.metrics).NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(size()) })
	}
	gauge("mme_traced_ues", "UEs whose trace someone has asked for.", d.tracer.Followed)
	gauge("mme_trace_bytes", "Memory that traced messages hold.", d.tracer.Bytes)
	return nil
}

func (d *Daemon) tapSGs(sent bool, peer netip.AddrPort, pdu []byte) {
	if d.tracer.SGs(sent, peer, pdu); d.options.TapSGs != nil {
		d.options.TapSGs(sent, peer, pdu)
	}
}
