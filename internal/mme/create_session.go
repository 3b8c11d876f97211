package mme

import (
	"bytes"
	"cmp"
	"errors"
	"net/netip"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/subscription"
)

var errIncompleteSession = errors.New("the Create Session Response lacks a tunnel, the default bearer or an address of the right type")

// newSession is a PDN connection on its way from the UE's request to the
// gateway's answer, in an attach or later (TS 23.401 5.3.2.1, 5.10.2).
type newSession struct {
	ue      *ue
	request *nas.PDNConnectivityRequest
	granted policy.Connection
	under   *subscription.Subscription // that granted it
	backOff time.Duration              // the gateway's, if it refused

	told ctx.Whereabouts

	// Set once the gateway has made it.
	pdn        ctx.PDN
	activation *nas.ActivateDefaultBearerRequest
}

// create asks the gateway, then calls created. A failure ends the UE's procedure.
func (s *newSession) create(created func()) {
	u, owner := s.ue, s.ue.procedure
	s.under = u.Subscription
	u.freeReserved()
	var why *policy.Reason
	if s.granted, why = policy.Connect(&u.UE, s.request, u.site(u.now())); !why.OK() {
		u.conclude(why)
		return
	}
	u.inTurn(func() {
		if u.procedure != owner {
			return
		}
		sgw, pgw := s.chooseGateways()
		asked := sgw.Addr
		u.call(sgw, s.message(pgw), func(u *ue, answer gtpv2.Message, err error) {
			why := s.read(&sgw, answer, err)
			if why.OK() {
				u.displaced(sgw, s.granted.EBI)
			}
			if why.OK() && u.procedure == owner {
				if sgw.Addr != asked { // it is the one whose features count
					u.m.useGateway(sgw.Addr)
				}
				u.SGW = sgw
				created()
				return
			}
			if sgw.TEID != 0 && !why.Is(policy.GatewayRefused) { // it exists there, or may
				u.deleteSessionNow(sgw, s.granted.EBI) // before a newer session can take its identity
			}
			if s.activation = nil; u.procedure == owner {
				u.conclude(why)
			}
			if sgw.TEID != 0 && gtpv2.CauseOf(answer) == gtpv2.ContextNotFound {
				u.losePDNs(u.DefaultEBIs())
			}
		})
	})
}

// established follows the UE's acceptance. The subscription may have changed on the way.
func (s *newSession) established() {
	s.ue.reportPGW(s)
	s.ue.conform(lte.EBISet(0).With(s.pdn.ID()), s.under)
}

// chooseGateways keeps all of a UE's connections on one SGW.
func (s *newSession) chooseGateways() (ctx.Gateway, netip.Addr) {
	u := s.ue
	addr, pgw := u.m.config.ChooseGateways(s.granted.Name, u.Location.TAI.TAC)
	pgw = cmp.Or(s.granted.PGW, pgw)
	if local := s.granted.Local; local != nil && local.Breakout == ctx.StandAloneSIPTO {
		network := u.m.localNetwork(local.LHN)
		addr, pgw = cmp.Or(network.SGW, addr), network.PGW
	} else if local != nil {
		pgw = local.LGW
	}
	if len(u.PDNs) > 0 {
		return u.SGW, pgw
	}
	if u.TEID == 0 {
		u.TEID = drawKey(u, &u.m.byTEID, ^bearerBits)
	}
	u.m.useGateway(addr)
	return ctx.Gateway{Addr: addr}, pgw
}

func (s *newSession) message(pgw netip.Addr) *gtpv2.CreateSessionRequest {
	u, granted := s.ue, &s.granted
	u.gateway.csg = u.userCSG() // an attach is located before its subscription is known
	s.told, u.gateway.told = u.whereabouts(), u.TEID
	m := &u.tmp.createSession
	*m = gtpv2.CreateSessionRequest{
		IMSI:           u.IMSI,
		MSISDN:         u.Subscription.MSISDN,
		MEI:            u.IMEISV,
		Location:       u.Location,
		ServingNetwork: u.Location.TAI.PLMN,
		RAT:            u.RAT,
		Sender:         u.ownTunnel(),
		PGW:            gtpv2.S5CPGW.At(lte.Tunnel{Addr: pgw}),
		APN:            granted.Name,
		SelectionMode:  gtpv2.Some(gtpv2.SubscribedAPN),
		PDNType:        granted.Type,
		Address:        gtpv2.WantedAddress(granted.Type, granted.Address),
		APNRestriction: gtpv2.Some[uint8](0),
		AMBR:           granted.AMBR,
		PCO:            s.request.PCO,
		EPCO:           s.request.EPCO,
		Bearers:        append(m.Bearers[:0], gtpv2.BearerToCreate{EBI: granted.EBI, QoS: granted.QoS}),
		TimeZone:       gtpv2.Some(s.told.Zone),
		CSG:            s.told.CSG,
		Indication:     gtpv2.CRSI | gtpv2.CCRSI,
	}
	if u.gateway.exception != 0 && len(u.PDNs) == 0 { // it attaches for exception data
		u.countException(&m.Exceptions)
	}
	if !granted.Verified {
		m.SelectionMode = gtpv2.Some(gtpv2.UnverifiedUEAPN)
	}
	if granted.Type == lte.IPv4v6 {
		m.Indication |= gtpv2.DAF
	}
	if u.Capability.Has(nas.CanEPCO) {
		m.Indication |= gtpv2.EPCOSI
	}
	if s.overNAS() {
		m.Indication |= gtpv2.S11TF
		m.Bearers[0].S11UMME = u.ownUserTunnel(granted.EBI)
	}
	if u.controlPlaneOnly() {
		m.Indication |= gtpv2.CPOPCI
	}
	return m
}

func (s *newSession) overNAS() bool {
	u := s.ue
	return u.ControlPlane && (u.conn == nil || u.conn.Plane != ctx.S1U)
}

// read takes in the gateway's answer, and completes sgw from it.
func (s *newSession) read(sgw *ctx.Gateway, answer gtpv2.Message, err error) *policy.Reason {
	u, granted, own := s.ue, &s.granted, s.ue.m.config.S11.Advertise
	m, _ := answer.(*gtpv2.CreateSessionResponse)
	if why := policy.FromGateway(answer, err); !why.OK() {
		if m != nil {
			s.backOff = m.BackOff.Value
		}
		return why
	}
	if t := m.Sender.Tunnel(own); t.IsValid() && sgw.TEID == 0 {
		*sgw = gatewayAt(t, sgw.Addr)
	}
	bearer := ctx.Bearer{EBI: granted.EBI}
	for _, b := range m.Bearers {
		if b.EBI == granted.EBI && b.Cause.OK() {
			bearer.QoS, bearer.SGW, bearer.S11U = cmp.Or(b.QoS, granted.QoS), b.SGW.Tunnel(u.enbAddr()), b.S11USGW.Tunnel(own)
			bearer.PGW = b.PGW.TEID
			u.m.gateways.learn(bearer.S11U.Addr)
		}
	}
	if u.ControlPlane { // an SGW may give one end for both planes
		bearer.SGW = cmp.Or(bearer.SGW, bearer.S11U)
	}
	if given := m.Address.Type(); sgw.TEID == 0 || !bearer.SGW.IsValid() || given == 0 || given&^granted.Type != 0 {
		return policy.GatewayUnavailable.Because(errIncompleteSession)
	}

	s.pdn = ctx.PDN{
		APN:       granted.Name,
		Address:   m.Address,
		AMBR:      cmp.Or(m.AMBR, granted.AMBR),
		PGW:       m.PGW.Tunnel(own),
		Emergency: granted.Emergency,
		Local:     granted.Local,
		Bearers:   []ctx.Bearer{bearer},

		Reported:          s.told,
		NeedsModifyBearer: true,
		DelayTolerant:     m.Indication.Has(gtpv2.DTCI),
	}
	s.pdn.Interest.Heed(m.Reporting)
	if u.ControlPlane { // kept, but not answered: that would agree to ROHC (TS 24.301 6.4.1.2)
		s.pdn.Compression = s.request.Compression
	}
	s.activation = &nas.ActivateDefaultBearerRequest{
		ESMHeader:        nas.ESMHeader{EBI: granted.EBI, PTI: s.request.PTI},
		QoS:              nas.QoSOf(bearer.QoS),
		APN:              granted.Name,
		Address:          m.Address,
		Cause:            granted.Narrowed,
		LIPA:             granted.Local != nil && granted.Local.Breakout == ctx.LIPA,
		ControlPlaneOnly: u.controlPlaneOnly(),
	}
	s.activation.PCO, s.activation.EPCO = options(m.PCO, m.EPCO)
	if s.pdn.AMBR != (lte.Rates{}) {
		s.activation.AMBR = new(s.pdn.AMBR)
	}
	if m.Cause == gtpv2.NewPDNTypeSingleAddress { // TS 24.301 6.2.2
		s.activation.Cause = nas.ESMSingleAddressBearersOnly
	} else if m.Address.Type() != granted.Type {
		s.activation.Cause = policy.OnlyAllowed(m.Address.Type())
	}
	return policy.OK
}

// gatewayAt is the SGW that an F-TEID names. That has no port, so it keeps the
// one that was asked.
func gatewayAt(t lte.Tunnel, asked netip.AddrPort) ctx.Gateway {
	return ctx.Gateway{Addr: netip.AddrPortFrom(t.Addr, asked.Port()), TEID: t.TEID}
}

// options copies the gateway's protocol configuration options for the UE,
// leaving out a PCO that NAS cannot carry.
func options(pco, epco lte.Octets) (_, _ lte.Octets) {
	if len(pco) > nas.MaxPCO {
		pco = nil
	}
	return bytes.Clone(pco), bytes.Clone(epco)
}

// enbAddr stands for the IP version that the UE's eNodeB speaks.
func (u *ue) enbAddr() netip.Addr {
	if u.conn == nil {
		return netip.Addr{}
	}
	return u.conn.enb.link.RemoteAddr().Addr()
}

// reject is the UE's answer when the connection is refused (TS 24.301 6.5.1.4).
func (s *newSession) reject(why *policy.Reason) *nas.PDNConnectivityReject {
	m := &nas.PDNConnectivityReject{ESMHeader: nas.ESMHeader{PTI: s.request.PTI}, Cause: why.ESM}
	if backOff := cmp.Or(s.backOff, s.ue.m.config.Timers.T3396); backOff > 0 && policy.MayBackOff(s.request, why) {
		m.T3396 = new(nas.NewTimer3(backOff))
	}
	return m
}
