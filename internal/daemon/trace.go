package daemon

import (
	"net/netip"

	"reveille/internal/clock"
	"reveille/internal/metric"
	"reveille/internal/trace"
)

// prepareTrace comes before the links, which all report to the one tracer.
func (d *Daemon) prepareTrace() error {
	d.tracer = trace.New(clock.System{}, d.config.Trace.All)
	metric.Gauge(d.metrics, "mme_traced_ues", "UEs whose trace someone has asked for.", d.tracer.Followed)
	metric.Gauge(d.metrics, "mme_trace_bytes", "Memory that traced messages hold.", d.tracer.Bytes)
	return nil
}

func (d *Daemon) tapSGs(sent bool, peer netip.AddrPort, pdu []byte) {
	if d.tracer.SGs(sent, peer, pdu); d.options.TapSGs != nil {
		d.options.TapSGs(sent, peer, pdu)
	}
}
