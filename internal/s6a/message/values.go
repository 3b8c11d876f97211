package message

import (
	"math"
	"net/netip"
	"strings"
	"time"

	"reveille/internal/lte"
	"reveille/internal/s6a/diameter"
	"reveille/internal/subscription"
)

func user(imsi lte.IMSI) diameter.AVP { return diameter.UserName.Text(imsi.String()) }

// ReadIMSI reads the subscriber that a request is about.
func ReadIMSI(r diameter.Reader) lte.IMSI {
	v := r.Need(diameter.UserName)
	imsi, err := lte.ParseIMSI(v.Text())
	if err != nil {
		v.Reject()
	}
	return imsi
}

// flag returns mask if set is true.
func flag(set bool, mask uint32) uint32 {
	if set {
		return mask
	}
	return 0
}

func readDigits(v diameter.Value, least, most int) string {
	return digits(v, string(v.Octets(least, most)))
}

func digits(v diameter.Value, s string) string {
	if strings.Trim(s, "0123456789") != "" {
		v.Reject()
	}
	return s
}

// imeiDigits is the length of an IMEI without its check digit or software version.
const imeiDigits = 14

// terminal is Terminal-Information (TS 29.272 7.3.3).
func terminal(id lte.IMEI) diameter.AVP {
	if len(id) == imeiDigits+2 {
		return terminalInformation.Group(imei.Text(string(id[:imeiDigits])), softwareVersion.Text(string(id[imeiDigits:])))
	}
	return diameter.If(id != "", terminalInformation.Group(imei.Text(string(id))))
}

func readTerminal(r diameter.Reader) lte.IMEI {
	var id string
	if v, ok := r.Find(terminalInformation); ok {
		g := v.Group()
		if v, ok := g.Find(imei); ok {
			id = readDigits(v, imeiDigits, imeiDigits+1)
		}
		if v, ok := g.Find(softwareVersion); ok && id != "" {
			id = id[:imeiDigits] + readDigits(v, 2, 2)
		}
	}
	return lte.IMEI(id)
}

// number is an MSISDN in TBCD, with no octet for its type (TS 29.329 6.3.2).
func number(n lte.MSISDN) diameter.AVP {
	return diameter.If(n != "", msisdn.Octets(lte.TBCD.Append(nil, string(n))))
}

func readNumber(v diameter.Value) lte.MSISDN {
	return lte.MSISDN(digits(v, strings.TrimRight(lte.TBCD.Read(v.Octets(0, 9)), "f")))
}

// rates is an AMBR. A rate too high for 32 bits is repeated in kbit/s (TS 29.272 7.3.41).
func rates(r lte.Rates) diameter.AVP {
	return ambr.Group(
		bandwidthUp.Uint32(saturate(r.Up)),
		bandwidthDown.Uint32(saturate(r.Down)),
		diameter.If(r.Up > math.MaxUint32, extendedUp.Uint32(saturate(r.Up/lte.Kbps))),
		diameter.If(r.Down > math.MaxUint32, extendedDown.Uint32(saturate(r.Down/lte.Kbps))),
	)
}

func saturate(r lte.BitRate) uint32 { return uint32(min(r, math.MaxUint32)) }

func readRates(v diameter.Value) lte.Rates {
	g := v.Group()
	rate := func(plain, extended diameter.Attribute) lte.BitRate {
		return max(lte.BitRate(g.Need(plain).Uint32()), lte.BitRate(g.Uint32Or(extended, 0))*lte.Kbps)
	}
	return lte.Rates{Up: rate(bandwidthUp, extendedUp), Down: rate(bandwidthDown, extendedDown)}
}

// seconds is left out when it is zero or not set.
func seconds(a diameter.Attribute, d *time.Duration) diameter.AVP {
	if d == nil || *d == 0 {
		return nil
	}
	return a.Uint32(uint32(min(*d/time.Second, math.MaxUint32)))
}

func readSeconds(v diameter.Value) time.Duration { return time.Duration(v.Uint32()) * time.Second }

// readAPNName lets through the underscores that some operators' names have.
func readAPNName(v diameter.Value) lte.APN {
	name := v.Text()
	if _, err := lte.ParseAPN(strings.ReplaceAll(name, "_", "-")); err != nil && lte.APN(name) != subscription.AnyAPN {
		v.Reject()
	}
	return lte.APN(name)
}

// gateway is a PGW's identity (TS 29.272 7.3.45).
func gateway(ip netip.Addr) diameter.AVP {
	return diameter.If(ip.IsValid(), pgwIdentity.Group(pgwAddress.Address(ip)))
}

// readGateway returns the first address, or none for a PGW given by name alone.
func readGateway(r diameter.Reader) netip.Addr {
	if v, ok := r.Find(pgwIdentity); ok {
		if v, ok := v.Group().Find(pgwAddress); ok {
			return v.Address()
		}
	}
	return netip.Addr{}
}

// optional reads an AVP if it is there.
func optional[T any](r diameter.Reader, a diameter.Attribute, read func(diameter.Value) T) *T {
	if v, ok := r.Find(a); ok {
		return new(read(v))
	}
	return nil
}
