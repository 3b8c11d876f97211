package gateway

// Stats is a snapshot of a gateway's tables and counters.
type Stats struct {
	UEs           int
	PDNs          int // of at most Config.MaxPDNs
	Tunnels       int // GTP-U TEIDs in use
	BufferedBytes int // of at most Config.BufferBytes

	Uplink          uint64 // packets that arrived on a bearer
	UplinkDropped   uint64 // those of them that had nowhere to go, or a forged source
	Downlink        uint64 // packets sent on a bearer
	DownlinkDropped uint64
	UnknownTunnel   uint64 // G-PDUs for no bearer
	Malformed       uint64 // GTP-U
	SendFailed      uint64 // GTP-U
}

// Stats returns the figures as they stand.
func (g *Gateway) Stats() Stats {
	g.mu.Lock()
	defer g.mu.Unlock()
	s := g.stats
	s.UEs, s.Tunnels = len(g.ues), len(g.uplinks)+len(g.relays)
	return s
}
