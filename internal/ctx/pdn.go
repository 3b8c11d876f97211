package ctx

import (
	"slices"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
)

// PDN is an active PDN connection.
type PDN struct {
	APN     lte.APN
	Address lte.PDNAddress
	AMBR    lte.Rates
	PGW     lte.Tunnel // its end on S5-C
	Local   *Local     // nil unless it breaks out near the cell
	Bearers []Bearer   // the default one first
	// Compression is the UE's header compression configuration, as it offered it.
	Compression *nas.HeaderCompression

	Reported   Whereabouts   // what the gateway has accepted
	Exceptions gtpv2.Counter // the uses of "MO exception data" that it has not
	Interest   Interest

	// Abandoned is dedicated bearers that are gone here and at the UE, but not
	// yet at the gateway.
	Abandoned lte.EBISet
	Emergency bool
	// QoSChanged is set until the gateway is told of a new subscribed QoS.
	QoSChanged bool
	// NeedsModifyBearer rules out Modify Access Bearers until one is accepted: the
	// connection is new, or the SGW has said so.
	NeedsModifyBearer bool
	// A delay-tolerant connection has SignallingPending while its PGW waits for a
	// sleeping UE: the flag Pending Network Initiated PDN Connection Signalling.
	DelayTolerant, SignallingPending bool
}

// Bearer is an active EPS bearer.
type Bearer struct {
	EBI  lte.EBI
	QoS  lte.QoS
	SGW  lte.Tunnel // S1-U
	ENB  lte.Tunnel // S1-U; stale while the UE is idle
	S11U lte.Tunnel // the SGW's end, for data over NAS
	PGW  lte.TEID   // on S5-U, which a local gateway knows it by
	// TFT is the gateway's last word on its packet filters. Only the built-in
	// gateway needs it, to get them back after a restart.
	TFT Shared
}

// ID is the default bearer's identity, which names the connection.
func (p *PDN) ID() lte.EBI { return p.Bearers[0].EBI }

// EBIs returns the identities of the connection's bearers.
func (p *PDN) EBIs() (set lte.EBISet) {
	for i := range p.Bearers {
		set = set.With(p.Bearers[i].EBI)
	}
	return set
}

// Remove takes out those dedicated bearers that are in set.
func (p *PDN) Remove(set lte.EBISet) {
	dedicated := slices.DeleteFunc(p.Bearers[1:], func(b Bearer) bool { return set.Has(b.EBI) })
	p.Bearers = p.Bearers[:1+len(dedicated)]
}

// PDN returns the connection whose default bearer is id, or nil.
func (u *UE) PDN(id lte.EBI) *PDN {
	if pdn, _ := u.Bearer(id); pdn != nil && pdn.ID() == id {
		return pdn
	}
	return nil
}

// RemovePDN takes out the connection whose default bearer is id.
func (u *UE) RemovePDN(id lte.EBI) {
	u.PDNs = slices.DeleteFunc(u.PDNs, func(p PDN) bool { return p.ID() == id })
}

// Bearer returns a bearer and its connection, or nil twice.
func (u *UE) Bearer(ebi lte.EBI) (*PDN, *Bearer) {
	for i := range u.PDNs {
		pdn := &u.PDNs[i]
		for j := range pdn.Bearers {
			if pdn.Bearers[j].EBI == ebi {
				return pdn, &pdn.Bearers[j]
			}
		}
	}
	return nil, nil
}

// EBIs returns the identities of all bearers.
func (u *UE) EBIs() (set lte.EBISet) {
	for i := range u.PDNs {
		set |= u.PDNs[i].EBIs()
	}
	return set
}

// DefaultEBIs returns the identities of the default bearers.
func (u *UE) DefaultEBIs() (set lte.EBISet) {
	for i := range u.PDNs {
		set = set.With(u.PDNs[i].ID())
	}
	return set
}

// FreeEBI returns the lowest identity that is neither in use nor reserved.
func (u *UE) FreeEBI(reserved lte.EBISet) (lte.EBI, bool) {
	reserved |= u.Named
	for i := range u.PDNs {
		reserved |= u.PDNs[i].EBIs() | u.PDNs[i].Abandoned
	}
	for ebi := lte.FirstEBI; ebi <= lte.LastEBI; ebi++ {
		if !reserved.Has(ebi) {
			return ebi, true
		}
	}
	return 0, false
}

// HasEmergencyPDN reports whether a connection is for emergency services.
func (u *UE) HasEmergencyPDN() bool {
	for i := range u.PDNs {
		if u.PDNs[i].Emergency {
			return true
		}
	}
	return false
}
