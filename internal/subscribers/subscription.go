package subscribers

import (
	"maps"
	"slices"
	"time"

	"reveille/internal/lte"
	"reveille/internal/subscription"
	uf "reveille/internal/userfile"
)

const (
	maxAPNs   = 50
	maxCSGs   = 50
	maxGroups = 50
	// longestTimer is the most that a GPRS timer 3 holds (TS 24.008 10.5.7.4a).
	longestTimer = 31 * 320 * time.Hour
)

func subscriptionKeys(s *subscription.Subscription) []uf.Field {
	return []uf.Field{
		uf.Bind("msisdn", &s.MSISDN, msisdn),
		uf.Bind("ambr", &s.AMBR, uf.Rates),
		uf.Bind("apns", &s.APNs, apns),
		uf.Bind("barred", &s.Barred, barred),
		uf.Bind("packet_barred", &s.PacketBarred, uf.Optional(uf.Bool)),
		uf.Bind("csgs", &s.CSGs, csgs),
		uf.Bind("service_gap", &s.ServiceGap, timer),
		uf.Bind("periodic_tau", &s.PeriodicTAU, timer),
		uf.Bind("groups", &s.Groups, uf.List(profileName, 0, maxGroups)),
		uf.Bind("monitor", &s.Monitors, monitors),
	}
}

var (
	msisdn = uf.Optional(uf.Pattern[lte.MSISDN](`\d{1,15}`, "up to 15 digits, with the country code and without +"))
	timer  = uf.Optional(uf.Duration(0, longestTimer))
)

var apns = uf.List(apn, 0, maxAPNs).Checked(func(v uf.Value, list *[]subscription.APN) {
	for i := range *list {
		apn := &(*list)[i]
		apn.ID = subscription.ContextID(i + 1)
		if i == 0 && apn.Name == subscription.AnyAPN {
			v.Fail("the first APN is the default, which cannot be the wildcard; put a named one before it")
		}
		if slices.ContainsFunc((*list)[:i], func(other subscription.APN) bool { return other.Name.Is(apn.Name) }) {
			v.Fail("APN %s is in the list twice; remove one", uf.Quote(string(apn.Name)))
		}
	}
})

var apn = uf.Syntax[subscription.APN]{
	Read: func(v uf.Value, a *subscription.APN) {
		*a = defaultAPN()
		v.ReadFields(apnKeys(a))
	},
	Show: uf.Record(apnKeys).Show,
}.Checked(func(v uf.Value, a *subscription.APN) {
	switch static := a.Address.Type(); {
	case static != 0 && a.Name == subscription.AnyAPN:
		v.Fail("the wildcard cannot have a static address; move it to a named APN")
	case static&^a.Type != 0:
		v.Fail("the static address does not suit type %s; remove it, or set type to ipv4v6", a.Type)
	}
})

func apnKeys(a *subscription.APN) []uf.Field {
	return []uf.Field{
		uf.Bind("name", &a.Name, apnOrWildcard).Required(),
		uf.Bind("type", &a.Type, pdnType),
		uf.Bind("qci", &a.QoS.QCI, uf.DefaultQCI),
		uf.Bind("arp", &a.QoS.ARP.Priority, uf.Priority),
		uf.Bind("may_preempt", &a.QoS.ARP.MayPreempt, uf.Bool),
		uf.Bind("preemptable", &a.QoS.ARP.Preemptable, uf.Bool),
		uf.Bind("ambr", &a.AMBR, uf.Rates),
		uf.Bind("ipv4", &a.Address.IPv4, staticIPv4),
		uf.Bind("ipv6", &a.Address.IPv6, staticIPv6),
		uf.Bind("pgw", &a.PGW, uf.Optional(uf.Address)),
		uf.Bind("lipa", &a.LIPA, lipa),
		uf.Bind("local_sipto", &a.LocalSIPTO, uf.Optional(uf.Bool)),
	}
}

var (
	apnOrWildcard = uf.Word[lte.APN]{
		Want: uf.APN.Want + `, or "*" for any`,
		Parse: func(s string) (lte.APN, bool) {
			_, ok := uf.APN.Parse(s)
			return lte.APN(s), ok || lte.APN(s) == subscription.AnyAPN
		},
		Format: uf.APN.Format,
	}
	pdnType = uf.Choice(lte.IPv4, lte.IPv6, lte.IPv4v6)
	lipa    = uf.Optional(named(map[subscription.LIPAPermission]string{
		subscription.LIPAProhibited:  "prohibited",
		subscription.LIPAOnly:        "only",
		subscription.LIPAConditional: "conditional",
	}))
)

var restrictions = map[subscription.AccessRestriction]string{
	subscription.NoUTRAN:              "utran",
	subscription.NoGERAN:              "geran",
	subscription.NoSecondaryNR:        "secondary-nr",
	subscription.NoUnlicensed:         "unlicensed",
	subscription.NoNRIn5GS:            "nr-in-5gs",
	subscription.NoWBEUTRAN:           "wb-eutran",
	subscription.NoNBIoT:              "nb-iot",
	subscription.NoEnhancedCoverage:   "enhanced-coverage",
	subscription.NoLTEM:               "lte-m",
	subscription.NoWBEUTRANExceptLTEM: "wb-eutran-except-lte-m",
}

var barred = uf.Via(uf.List(named(restrictions), 0, len(restrictions)),
	func(bits []subscription.AccessRestriction) (mask subscription.AccessRestriction) {
		for _, bit := range bits {
			mask |= bit
		}
		return mask
	},
	func(mask subscription.AccessRestriction) (bits []subscription.AccessRestriction) {
		for ; mask != 0; mask &= mask - 1 {
			bits = append(bits, mask&-mask)
		}
		return bits
	})

func named[T ~uint8 | ~uint32](names map[T]string) uf.Word[T] {
	return uf.Named(func(value T) string { return names[value] }, slices.Sorted(maps.Keys(names))...)
}

var csgs = uf.List(uf.Record(csgKeys), 0, maxCSGs).Checked(func(v uf.Value, list *[]subscription.CSG) {
	for i, csg := range *list {
		if slices.ContainsFunc((*list)[:i], func(other subscription.CSG) bool { return other.ID == csg.ID && other.PLMN == csg.PLMN }) {
			v.Fail("CSG %d is in the list twice; remove one", csg.ID)
		}
	}
})

func csgKeys(c *subscription.CSG) []uf.Field {
	return []uf.Field{
		uf.Bind("id", &c.ID, uf.CSG).Required(),
		uf.Bind("plmn", &c.PLMN, uf.PLMN),
		uf.Bind("expires", &c.Expires, uf.Optional(uf.Moment)),
		uf.Bind("lipa_apns", &c.LIPAAPNs, uf.List(uf.APN, 0, maxAPNs)),
	}
}
