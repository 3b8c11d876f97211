package daemon

import (
	"reveille/internal/metric"
	"reveille/internal/s6a/diameter"
)

func (d *Daemon) exportS6a() {
	metric.Events(d.metrics, "mme_s6a_events_total", "What happened on S6a.", func() metric.Counts {
		s := d.s6a.Stats()
		return metric.Counts{
			"requested": s.Requests, "answered": s.Answered, "timed_out": s.TimedOut, "no_peer": s.NoPeer, "busy": s.Busy,
			"resent": s.Resent, "served": s.Served, "refused": s.Refused, "malformed": s.Malformed, "unexpected": s.Unexpected,
			"connected": s.Connections,
		}
	})
	metric.Gauge(d.metrics, "mme_s6a_pending_requests", "S6a requests that await an answer.", func() int { return d.s6a.Stats().Pending })
	metric.Gauge(d.metrics, "mme_s6a_peers_up", "Diameter peers that are connected and answering.", func() (up int) {
		for _, peer := range d.s6a.Stats().Peers {
			if peer.State == diameter.Open {
				up++
			}
		}
		return up
	})
}

func (d *Daemon) exportGateway() {
	metric.Events(d.metrics, "mme_gateway_packets_total", "User packets at the built-in gateway.", func() metric.Counts {
		s := d.gateway.Stats()
		return metric.Counts{
			"uplink": s.Uplink, "uplink_dropped": s.UplinkDropped, "downlink": s.Downlink, "downlink_dropped": s.DownlinkDropped,
			"unknown_tunnel": s.UnknownTunnel, "malformed": s.Malformed, "send_failed": s.SendFailed,
		}
	})
	metric.Gauge(d.metrics, "mme_gateway_pdns", "PDN connections at the built-in gateway.", func() int { return d.gateway.Stats().PDNs })
	metric.Gauge(d.metrics, "mme_gateway_buffered_bytes", "Downlink data that waits for idle UEs.", func() int { return d.gateway.Stats().BufferedBytes })
}

func (d *Daemon) exportSGs() {
	metric.Events(d.metrics, "mme_sgs_link_events_total", "What happened on the link to the VLR.", func() metric.Counts {
		s := d.sgs.Stats()
		return metric.Counts{"connected": s.Connections, "connect_failed": s.Failures, "unsent": s.Unsent}
	})
}

func (d *Daemon) exportStore() {
	metric.Events(d.metrics, "mme_store_events_total", "What happened to the context log.", func() metric.Counts {
		s := d.contexts.Stats()
		return metric.Counts{"written": s.Writes, "rewritten": s.Rewrites, "failed": s.Failures}
	})
	metric.Flag(d.metrics, "mme_store_behind", "1 while changes to contexts are not being saved.", func() bool { return d.contexts.Stats().Behind })
	metric.Limits(d.metrics, metric.Limit{
		Name: "store_size", Max: d.config.Limits.StoreSize,
		Used:    func() int { return int(d.contexts.Stats().Size) },
		Refused: func() uint64 { return d.contexts.Stats().TooLarge },
	})
}
