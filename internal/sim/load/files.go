package load

import (
	"fmt"
	"net/netip"
	"strings"

	"reveille/internal/s11"
)

// Subscribers is a subscriber file for Credentials, which it shows.
func (c Config) Subscribers() string {
	c = c.withDefaults()
	return fmt.Sprintf("subscribers:\n  - {imsi: \"%s\", count: %d, k: \"%x\", opc: \"%x\"}\n",
		c.FirstIMSI, c.UEs, c.Credentials.K[:], c.Credentials.OPc[:])
}

// Settings is a configuration with which Reveille serves the crowd as its first MME.
func (c Config) Settings() string {
	c = c.withDefaults()
	tacs := strings.ReplaceAll(fmt.Sprint(c.TACs), " ", ", ")
	text := fmt.Sprintf("mme: {mcc: %q, mnc: %q, tacs: %s}\ns1ap: {listen: %q, transport: %s}\nlimits: {ues: %d, enbs: %d}\n",
		c.PLMN.MCC(), c.PLMN.MNC(), tacs, c.MMEs[0], c.Transport, 2*c.UEs+c.InFlight, c.ENBs) // a UE that attaches again is briefly two
	if c.SGW.IsValid() {
		own := netip.AddrPortFrom(c.MMEs[0].Addr(), s11.Port)
		text += fmt.Sprintf("s11: {listen: %q, sgw: %q}\n", own, c.SGW)
	} else {
		text += "gateway: {pool: 10.0.0.0/8, tun: off}\n"
	}
	if c.HSS.IsValid() {
		return text + fmt.Sprintf("s6a: {peer: %q}\n", c.HSS)
	}
	return text + "subscribers: {file: subscribers.yaml}\n"
}
