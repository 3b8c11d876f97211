package mme

import (
	"hash/maphash"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/subscription"
)

// digest stands for the parts of a context that are written as soon as they change.
// Comparing it spares every procedure from having to say what it has changed. The
// rest, such as where the UE last was, waits until the UE is at rest.
type digest uint64

var digestSeed = maphash.MakeSeed()

func mix[T comparable](d digest, value T) digest {
	const odd = 0x9e3779b97f4a7c15
	return d*odd + digest(maphash.Comparable(digestSeed, value))
}

// mixIfAny spares the usual UE the hashing of what it lacks.
func mixIfAny[T comparable](d digest, value T) digest {
	if value == *new(T) {
		return d
	}
	return mix(d, value)
}

func (u *ue) digest() digest {
	type essentials struct { // with no padding inside, it is hashed in one step
		subscription   *subscription.Subscription
		radio          ctx.Shared
		gap, buffered  ctx.Instant
		backOff        ctx.Instant
		guti, offered  lte.MTMSI
		sgw            lte.TEID
		state          ctx.State
		hss            [2]bool
		emergency      bool
		oneX           bool
		suspended, out bool
	}
	d := mix(0, essentials{
		u.Subscription, u.Radio, u.GapUntil, u.BufferedUntil, u.BackOffUntil,
		u.GUTI.MTMSI, u.Offered.MTMSI, u.SGW.TEID, u.State,
		[2]bool{u.HSSForgot, u.HSSWaiting}, u.Emergency, u.OneX, u.Suspended, u.Unreachable,
	})
	d = mixIfAny(mixIfAny(d, u.Restriction), u.CS)
	for i := range u.Watches {
		d = mix(d, u.Watches[i])
	}
	for i := range u.PDNs {
		d = d.withPDN(&u.PDNs[i])
	}
	return d
}

func (d digest) withPDN(pdn *ctx.PDN) digest {
	type bearer struct {
		ambr, mbr, gbr lte.Rates
		tft            ctx.Shared
		sgw            lte.TEID
		abandoned      lte.EBISet
		interest       ctx.Interest
		qci            lte.QCI
		arp            lte.ARP
		ebi            lte.EBI
		pending        bool
	}
	for i := range pdn.Bearers {
		b := &pdn.Bearers[i]
		d = mix(d, bearer{pdn.AMBR, b.QoS.MBR, b.QoS.GBR, b.TFT, b.SGW.TEID, pdn.Abandoned, pdn.Interest, b.QoS.QCI, b.QoS.ARP, b.EBI, pdn.SignallingPending})
	}
	return d
}
