package mme

import (
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/metric"
	"reveille/internal/sgs/sgsap"
)

// VLR is the sending side of SGs. Send is called from any goroutine, with a UE
// locked: it must neither block nor call the MME, and only borrows the message.
type VLR interface {
	Send(m sgsap.Message) error
}

// vlrLink is what all UEs share of SGs.
type vlrLink struct {
	peer VLR // nil without SGs
	up   atomic.Bool
	// heard counts the answers to location updates. The VLR is mute if none came
	// while one timed out, and no UE then waits for it until one does. Its other
	// messages prove nothing: its HLR may be down.
	heard atomic.Uint64
	mute  atomic.Bool
	// restarts tells the associations that the VLR still has from those that it
	// has lost: it stands for each UE's VLR-Reliable flag (TS 29.118 5.7.3).
	restarts atomic.Uint32
	knowsUs  atomic.Bool // it has acknowledged our own restart

	updating  ctx.Index[lte.IMSI, ue] // the UEs that wait for a location update
	detaching ctx.Index[lte.IMSI, ue] // and those, perhaps forgotten, whose detach is unacknowledged
	messages  *prometheus.CounterVec
}

func newVLRLink(peer VLR, registry prometheus.Registerer) *vlrLink {
	v := &vlrLink{peer: peer, messages: promauto.With(registry).NewCounterVec(
		prometheus.CounterOpts{Name: "mme_sgs_messages_total", Help: "SGsAP messages."}, []string{"direction", "message"})}
	metric.Flag(registry, "mme_vlr_up", "1 while the association with the VLR is up.", v.up.Load)
	return v
}
