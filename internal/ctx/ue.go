package ctx

import (
	"net/netip"
	"slices"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s1ap"
	"reveille/internal/subscription"
)

// State is a UE's EMM state (TS 24.301 5.1.3.4).
type State uint8

// The states.
const (
	Deregistered State = iota
	Registered
)

// UE is the MM context of TS 23.401 5.7.2: what outlives a connection. There are
// millions, so small fields stand together, where they need no padding.
type UE struct {
	IMSI lte.IMSI // zero until it is authenticated
	// ClaimedIMSI is what an unauthenticated emergency caller gave. It says when
	// the UE listens for paging, and must serve for nothing else.
	ClaimedIMSI lte.IMSI
	IMEISV      lte.IMEI

	// GUTI is confirmed. Offered has been sent but not acknowledged, so the UE
	// may be using either (TS 24.301 5.4.1.6).
	GUTI, Offered lte.GUTI
	GUTISince     Instant

	KeysSince      Instant
	ServedWithKeys int32 // service requests since then
	Security       security.Context

	// Watches follows Subscription.Monitors, and outlives a detach.
	Watches      []Watch
	Subscription *subscription.Subscription
	SubscribedIn lte.PLMN // the network for which the HSS gave it
	// HSSForgot asks for a location update, and HSSWaiting for a notification,
	// when the UE is next heard from.
	HSSForgot, HSSWaiting bool

	State     State
	Emergency bool // attached for emergency services alone
	RLOS      bool // attached for restricted local operator services alone
	Device
	ControlPlane bool // its data may travel over NAS

	OneX      bool // registered with a cdma2000 1x network through S102 (TS 23.272 B.2.1)
	Suspended bool // in a CS call, on a radio that carries no packets
	CS        CS

	MUSIM       nas.NetworkFeatures // those that it was granted
	Restriction nas.PagingRestriction
	Unreachable bool    // the paging proceed flag is clear (TS 23.401 4.3.5.2)
	GapTold     bool    // the UE runs T3447 too
	GapUntil    Instant // the service gap timer

	Power         Power
	IdleSince     Instant
	BufferedUntil Instant // the DL Data Buffer Expiration Time
	BackOffUntil  Instant // the end of the T3346 that it was last sent

	Area             []lte.TAI // the TAI list; shared, and never changed
	LastENB          s1ap.GlobalENBID
	Location         lte.Location
	RAT              lte.RAT
	ExtendedCoverage bool // its coverage level, for location services

	// Named is the bearer identities that waiting requests refer to. They are not
	// given out, or such a request would hit the new bearer.
	Named lte.EBISet
	TEID  lte.TEID // ours, on S11
	SGW   Gateway
	PDNs  []PDN
}

// Device is what a UE has said that it can do.
type Device struct {
	Capability nas.UENetworkCapability
	Algorithms nas.SecurityCapability
	DRX        s1ap.DRX
	NBIoTDRX   s1ap.DRX
	LTEM       bool

	AdditionalSecurity    Shared // its 5G algorithms
	Radio, RadioForPaging Shared
	RadioIDs              RadioIDs // that stand for Radio
}

// Power is the timers that a UE was granted.
type Power struct {
	PeriodicTAU time.Duration // T3412
	ActiveTime  time.Duration // T3324
	PSM         bool
	EDRX        s1ap.Optional[nas.EDRX]
}

// Gateway is an SGW's end of a UE's S11 tunnel.
type Gateway struct {
	Addr netip.AddrPort
	TEID lte.TEID
}

// Limited reports whether the UE is served without regard to a subscription.
func (u *UE) Limited() bool { return u.Emergency || u.RLOS }

// Clone returns a copy that shares nothing changeable.
func (u *UE) Clone() UE {
	clone := *u
	clone.Watches = slices.Clone(u.Watches)
	clone.PDNs = slices.Clone(u.PDNs)
	for i := range clone.PDNs {
		clone.PDNs[i].Bearers = slices.Clone(u.PDNs[i].Bearers)
	}
	return clone
}
