package settings

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"reveille/internal/lte"
	"reveille/internal/s102"
	"reveille/internal/sctp"
	uf "reveille/internal/userfile"
)

// SGs is the way to a VLR.
type SGs struct {
	VLR       netip.AddrPort // zero: the built-in VLR, or none
	BuiltIn   bool
	Transport sctp.Transport
	LAC       lte.LAC // of the tracking areas that Areas leaves out
	Areas     []LocationArea
	Timeout   time.Duration
}

// LocationArea is the location area that lies over some tracking areas.
type LocationArea struct {
	TACs []lte.TAC
	LAC  lte.LAC
}

// Enabled reports whether there is a VLR.
func (s *SGs) Enabled() bool { return s.BuiltIn || s.VLR.IsValid() }

// LAIOf returns the location area in which a UE is registered (TS 23.272 4.3.2).
func (s *SGs) LAIOf(tai lte.TAI) lte.LAI {
	for _, area := range s.Areas {
		if slices.Contains(area.TACs, tai.TAC) {
			return lte.LAI{PLMN: tai.PLMN, LAC: area.LAC}
		}
	}
	return lte.LAI{PLMN: tai.PLMN, LAC: s.LAC}
}

// CSFB is what a UE is told when the CS domain cannot be had.
type CSFB struct {
	AcceptCombined bool // even without a VLR
	T3442          time.Duration
}

// S102 is the way to a 1xCS interworking solution.
type S102 struct {
	IWS     netip.AddrPort // zero: the built-in IWS, or none
	Listen  netip.AddrPort // always set
	BuiltIn bool
	Timeout time.Duration
	Retries int
}

// Enabled reports whether there is an IWS.
func (s *S102) Enabled() bool { return s.BuiltIn || s.IWS.IsValid() }

var lac = uf.Number[lte.LAC](1, 65535).Syntax().Checked(func(v uf.Value, lac *lte.LAC) {
	if *lac == 0xfffe {
		v.Fail("65534 is reserved (TS 23.003 4.1); choose another LAC")
	}
})

var locationArea = uf.Record(func(a *LocationArea) []uf.Field {
	return []uf.Field{
		uf.Bind("tacs", &a.TACs, uf.List(tac, 1, maxTACs)).Required(),
		uf.Bind("lac", &a.LAC, lac).Required(),
	}
})

func (l *loader) deriveFallback() {
	own := l.S11.Listen
	port := uint16(s102.Port)
	if own.Port() == 0 { // whoever lets the system choose one port wants no fixed one here
		port = 0
	}
	l.S102.Listen = cmp.Or(l.S102.Listen, netip.AddrPortFrom(own.Addr(), port))
}

func (l *loader) checkFallback() {
	if l.SGs.BuiltIn && l.SGs.VLR.IsValid() {
		l.fail("there can be one VLR; remove this, or sgs.vlr", "sgs.builtin")
	}
	if l.S102.BuiltIn && l.S102.IWS.IsValid() {
		l.fail("there can be one IWS; remove this, or s102.iws", "s102.builtin")
	}
	if iws, own := l.S102.IWS.Addr(), l.S102.Listen.Addr(); iws.IsValid() && own.IsLoopback() && !iws.IsLoopback() {
		l.warn(fmt.Sprintf("an IWS on another host cannot answer to %s; set s102.listen to an address that %s can reach", own, iws), "s102.iws")
	}
	placed := map[lte.TAC]bool{}
	for _, area := range l.SGs.Areas {
		for _, tac := range area.TACs {
			if !slices.Contains(l.MME.TACs, tac) {
				l.fail(fmt.Sprintf("TAC %d is not served; add it to mme.tacs, or remove it here", tac), "sgs.areas")
			} else if placed[tac] {
				l.fail(fmt.Sprintf("TAC %d is in two location areas; keep it in one", tac), "sgs.areas")
			}
			placed[tac] = true
		}
	}
}
