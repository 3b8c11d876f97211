package settings

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"

	"reveille/internal/gtpu"
	"reveille/internal/sctp"
)

// derive fills in the defaults that follow from other keys.
func (l *loader) derive() {
	l.S6a.DestinationRealm = cmp.Or(l.S6a.DestinationRealm, l.S6a.OriginRealm)
	l.Congestion.Burst = cmp.Or(l.Congestion.Burst, l.Congestion.Rate)
	l.deriveFallback()

	bound := l.S11.Listen.Addr()
	l.S11.Advertise = cmp.Or(l.S11.Advertise, bound)
	if bound.IsUnspecified() {
		bound = l.S11.Advertise
	}
	l.S11.UserPlane = cmp.Or(l.S11.UserPlane, netip.AddrPortFrom(bound, gtpu.Port))

	s1 := l.S1AP.Listen.Addr()
	if s1.IsUnspecified() {
		s1 = l.Gateway.Listen.Addr()
		if l.BuiltInGateway() && !l.Gateway.UserPlane.IsValid() {
			l.warn(fmt.Sprintf("names no one address, so eNodeBs are told to send user data to %s; "+
				"set gateway.user_plane to an address that they can reach", s1), "s1ap.listen")
		}
	}
	l.Gateway.UserPlane = cmp.Or(l.Gateway.UserPlane, netip.AddrPortFrom(s1, gtpu.Port))
}

// crossCheck finds values that are each valid, but not together.
func (l *loader) crossCheck() {
	l.checkAreas()
	l.checkS1AP()
	l.checkS11()
	l.checkS6a()
	l.checkEmergency()
	l.checkRLOS()
	l.checkRACS()
	l.checkFallback()
	l.checkCongestion()
	l.checkLimits()
	l.checkPool()
	l.checkHTTP()
	if l.BuiltInGateway() {
		l.checkGateway()
	}
}

func (l *loader) checkS1AP() {
	const key = "s1ap.extra_addresses"
	switch s1 := &l.S1AP; {
	case len(s1.ExtraAddresses) == 0:
	case s1.Transport == sctp.Raw || s1.Transport == sctp.UDP:
		l.fail(fmt.Sprintf("the %s transport has one address; remove these, or set s1ap.transport to kernel", s1.Transport), key)
	case s1.Listen.Addr().IsUnspecified():
		l.fail("s1ap.listen covers every address already; remove these, or name one address there", key)
	case slices.Contains(s1.ExtraAddresses, s1.Listen.Addr()):
		l.fail(fmt.Sprintf("%s is the address of s1ap.listen already; remove it from the list", s1.Listen.Addr()), key)
	}
}

func (l *loader) checkS11() {
	if l.S11.Advertise.IsUnspecified() {
		l.fail("names no address that gateways can answer to; set s11.advertise to one, or listen on one", "s11.listen")
		return
	}
	if l.BuiltInGateway() {
		l.checkSGW("gateway.listen", l.Gateway.Listen)
	} else {
		l.checkSGW("s11.sgw", l.S11.SGW)
	}
	for _, rule := range l.S11.Gateways {
		if rule.SGW.IsValid() {
			l.checkSGW("s11.gateways", rule.SGW)
		}
	}
	named := map[string]bool{}
	for _, network := range l.S11.LocalNetworks {
		if network.SGW.IsValid() {
			l.checkSGW("s11.local_networks", network.SGW)
		}
		if named[network.LHN] {
			l.fail(fmt.Sprintf("%s is in the list twice; remove one", network.LHN), "s11.local_networks")
		}
		named[network.LHN] = true
	}
}

func (l *loader) checkSGW(key string, sgw netip.AddrPort) {
	switch own := l.S11.Listen; {
	case sgw.Addr().Is4() != l.S11.Advertise.Is4():
		l.fail(fmt.Sprintf("S11 at %s cannot reach the gateway at %s; give s11.listen and %s the same IP version",
			l.S11.Advertise, sgw.Addr(), key), key, "s11.listen")
	case sgw.Port() != 0 && sgw == own:
		l.fail(fmt.Sprintf("the MME and the gateway are both at %s; change s11.listen or %s", sgw, key), key, "s11.listen")
	case l.S11.Advertise.IsLoopback() && !sgw.Addr().IsLoopback():
		l.warn(fmt.Sprintf("a gateway on another host cannot answer to %s; set s11.listen to an address that %s can reach",
			l.S11.Advertise, sgw.Addr()), key)
	}
}

func (l *loader) checkS6a() {
	switch s6a := &l.S6a; {
	case !s6a.SecondPeer.IsValid():
	case !s6a.Peer.IsValid():
		l.fail("there is no first peer; set s6a.peer", "s6a.second_peer")
	case s6a.Peer == s6a.SecondPeer:
		l.fail("is the same as s6a.peer; name another, or remove it", "s6a.second_peer")
	}
	if !l.BuiltInHSS() && l.Subscribers.File != "" {
		l.warn("is not used, for subscribers come from s6a.peer", "subscribers.file")
	}
}

func (l *loader) checkEmergency() {
	if l.Emergency.APN == "" && l.Emergency.Unauthenticated {
		l.fail("there is no emergency service to admit UEs to; set emergency.apn", "emergency.unauthenticated")
	}
}

func (l *loader) checkRLOS() {
	if l.RLOS.APN != "" && l.RLOS.APN.Is(l.Emergency.APN) {
		l.fail("is the emergency APN, which would open it to restricted UEs; choose another", "rlos.apn")
	}
}

func (l *loader) checkGateway() {
	if own := l.S11.Listen; own.Addr().IsUnspecified() && own.Port() != 0 && own.Port() == l.Gateway.Listen.Port() {
		l.fail(fmt.Sprintf("takes port %d on every address, which the built-in gateway needs too; listen on one address, or set s11.sgw", own.Port()), "s11.listen")
	}
	shared := l.Gateway.UserPlane
	if !l.IoT.ControlPlane || shared != l.S11.UserPlane || shared.Port() == 0 {
		return
	}
	clash := fmt.Sprintf("S11-U and the built-in gateway both need %s", shared)
	if l.isGiven("s11.user_plane") || l.isGiven("iot.control_plane") {
		l.fail(clash+"; give s11.user_plane another address, or set iot.control_plane to false", "s11.user_plane", "iot.control_plane")
		return
	}
	// One address for S1 and S11 is a fair set-up for someone who never asked for data over NAS.
	l.IoT.ControlPlane = false
	l.warn(clash+", so iot.control_plane is off; to have it, give s11.user_plane another address", "gateway.user_plane", "s11.listen", "s1ap.listen")
}
