package admin

import (
	"fmt"
	"net/netip"
	"slices"
	"time"

	"reveille/internal/admin/api"
	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/mme"
	"reveille/internal/policy"
)

// text is empty for the zero value, which stands for none.
func text[T interface {
	comparable
	fmt.Stringer
}](value T) string {
	var none T
	if value == none {
		return ""
	}
	return value.String()
}

func addresses(pdn *ctx.PDN) []netip.Addr {
	return slices.DeleteFunc([]netip.Addr{pdn.Address.IPv4, pdn.Address.IPv6}, func(a netip.Addr) bool { return !a.IsValid() })
}

func summarise(v *mme.View) api.UESummary {
	s := api.UESummary{
		IMSI: v.IMSI.String(), GUTI: text(v.GUTI), State: string(v.Presence),
		RAT: text(v.RAT), TAI: text(v.Location.TAI), Cell: text(v.Location.ECGI), ENB: text(v.LastENB),
	}
	for i := range v.PDNs {
		s.Addresses = append(s.Addresses, addresses(&v.PDNs[i])...)
	}
	if v.Presence == mme.Idle {
		s.IdleSince = v.IdleSince.Time()
	}
	return s
}

func describe(v *mme.View) api.UE {
	ue := api.UE{
		UESummary: summarise(v), IMEISV: string(v.IMEISV), Procedure: v.Procedure, Paging: v.Paging, Features: features(v),
		SGW: text(v.SGW.Addr), Bearers: bearers(v), Timers: timers(v), Restrictions: restrictions(v),
	}
	if v.Subscription != nil {
		ue.MSISDN = string(v.Subscription.MSISDN)
	}
	if v.Security.IsValid() {
		ue.Integrity, ue.Ciphering = v.Security.Algorithms.Integrity.String(), v.Security.Algorithms.Ciphering.String()
	}
	for _, tai := range v.Area {
		ue.TAIList = append(ue.TAIList, tai.String())
	}
	return ue
}

func features(v *mme.View) (names []string) {
	for name, on := range map[string]bool{
		"control_plane": v.ControlPlane, "psm": v.Power.PSM, "edrx": v.Power.EDRX.Present,
		"musim": v.MUSIM != 0, "sgs": v.CS.Associated, "cdma2000": v.OneX,
	} {
		if on {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func bearers(v *mme.View) []api.Bearer {
	list := []api.Bearer{}
	for i := range v.PDNs {
		pdn := &v.PDNs[i]
		for _, b := range pdn.Bearers {
			if v.Presence != mme.Connected {
				b.ENB = lte.Tunnel{} // it is stale
			}
			list = append(list, api.Bearer{
				EBI: b.EBI, DefaultEBI: pdn.ID(), APN: string(pdn.APN), Addresses: addresses(pdn), Emergency: pdn.Emergency,
				QCI: b.QoS.QCI, ARP: b.QoS.ARP.Priority, GBRUplink: b.QoS.GBR.Up, GBRDownlink: b.QoS.GBR.Down,
				SGWTunnel: text(b.SGW), ENBTunnel: text(b.ENB),
			})
		}
	}
	return list
}

func timers(v *mme.View) []api.Timer {
	list := []api.Timer{}
	granted := func(name string, length time.Duration, on bool) {
		if on && v.Presence != mme.Deregistered {
			list = append(list, api.Timer{Name: name, Seconds: length.Seconds()})
		}
	}
	running := func(name string, end time.Time) {
		if end.After(v.Now) {
			list = append(list, api.Timer{Name: name, Expires: end.UTC()})
		}
	}
	edrx, cycles := v.Power.EDRX.Get()
	granted("periodic_update", v.Power.PeriodicTAU, true)
	granted("active_time", v.Power.ActiveTime, v.Power.PSM)
	granted("edrx_cycle", edrx.Cycle(v.RAT), cycles)
	switch {
	case v.Presence == mme.Deregistered:
		running("purge", v.IdleTimer)
	case v.Unreachable:
		running("implicit_detach", v.IdleTimer)
	default:
		running("mobile_reachable", v.IdleTimer)
	}
	running("service_gap", v.GapUntil.Time())
	running("back_off", v.BackOffUntil.Time())
	running("buffering", v.BufferedUntil.Time())
	return list
}

func restrictions(v *mme.View) []api.Restriction {
	list := []api.Restriction{}
	add := func(applies bool, name, text string) {
		if applies {
			list = append(list, api.Restriction{Name: name, Text: text})
		}
	}
	until := func(end time.Time, name, text string) {
		if end.After(v.Now) {
			list = append(list, api.Restriction{Name: name, Text: text, Until: end.UTC()})
		}
	}
	until(v.GapUntil.Time(), "service_gap", policy.InServiceGap.Text)
	until(v.BackOffUntil.Time(), "back_off", "the UE was told to back off (T3346)")
	add(!v.Listening.OK(), v.Listening.Name, v.Listening.Text)
	add(v.Restriction.Type != 0, "paging_restriction", "the UE has asked that paging be restricted: "+v.Restriction.Type.String())
	add(v.Emergency, "emergency_only", "the UE is attached for emergency services alone")
	add(v.RLOS, "rlos_only", "the UE is attached for restricted local operator services alone")
	add(v.Suspended, "suspended", "the UE is in a CS call, on a radio that carries no packets")
	if s := v.Subscription; s != nil {
		add(s.PacketBarred, policy.PacketBarred.Name, policy.PacketBarred.Text)
		for _, rat := range []lte.RAT{lte.EUTRAN, lte.LTEM, lte.NBIoT} {
			add(s.Barred.Bars(rat), policy.RATBarred.Name, "the subscription bars "+rat.String())
		}
	}
	return list
}
