package message

import (
	"bytes"
	"errors"
	"net/netip"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/s6a/diameter"
	"reveille/internal/subscription"
	"reveille/test/kit"
)

var (
	imsi     = lte.MustIMSI("001010000000001")
	internet = subscription.APN{ID: 1, Name: "internet", Type: lte.IPv4, QoS: lte.QoS{QCI: 9, ARP: lte.ARP{Priority: 8, Preemptable: true}}}
)

func encode(avps ...diameter.AVP) []byte { return (&diameter.Message{AVPs: avps}).Encode() }

// overTheWire returns a Reader of what a peer would receive.
func overTheWire(tb testing.TB, avps ...diameter.AVP) diameter.Reader {
	tb.Helper()
	m, err := diameter.Decode(encode(avps...))
	kit.Must(tb, err)
	return m.Read()
}

// bare is an APN-Configuration with only what is required, and then more.
func bare(id, pdn uint32, name string, more ...diameter.AVP) diameter.AVP {
	return apnConfiguration.Group(append(more, contextID.Uint32(id), pdnType.Uint32(pdn), serviceSelection.Text(name),
		qosProfile.Group(qci.Uint32(9), arp.Group(priorityLevel.Uint32(8))))...)
}

func withAPNs(first uint32, apns ...diameter.AVP) diameter.AVP {
	return apnProfile.Group(append(apns, contextID.Uint32(first), allAPNsIncluded.Uint32(yes))...)
}

func TestWhatOtherHSSsSend(t *testing.T) {
	r := overTheWire(t, subscriptionData.Group(
		diameter.TGPP("Network-Access-Mode", 1417).Uint32(0),
		diameter.TGPP("an AVP that nobody knows", 65000).Text("x"),
		diameter.TGPP("Zone code, of the wrong length", 1446).Text("xyz"),
		subscriberStatus.Uint32(0), operatorBarring.Uint32(allPacketsBarred),
		msisdn.Octets([]byte{0x94, 0x21, 0xf3}),
		withAPNs(1,
			bare(4, 4, "not.ip"),
			bare(2, 3, "my_apn", pgwIdentity.Group(diameter.IETF("MIP-Home-Agent-Host", 348).Group())),
			bare(1, 0, "internet", servedAddress.Address(netip.IPv4Unspecified())),
		),
	))
	either := internet
	either.ID, either.Name, either.Type = 2, "my_apn", lte.IPv4v6
	kit.Same(t, "subscription", ReadULA(r), &subscription.Subscription{MSISDN: "49123", APNs: []subscription.APN{internet, either}})
	kit.Same(t, "fault", r.Err(), nil)
}

func TestRatesAtTheEdgeOf32Bits(t *testing.T) {
	for _, want := range []lte.Rates{{Up: 0, Down: 1<<32 - 1}, {Up: 4294968 * lte.Kbps, Down: 4000 * lte.Gbps}} {
		kit.Same(t, "rates", readRates(overTheWire(t, rates(want)).Need(ambr)), want)
	}
}

func TestAFarExpiryDoesNotWrapIntoThePast(t *testing.T) {
	r := overTheWire(t, membership(subscription.CSG{Expires: time.Date(2200, 1, 1, 0, 0, 0, 0, time.UTC)}))
	kit.Same(t, "year", readMembership(r.Need(csgData).Group()).Expires.Year(), 2104)
}

func TestFaults(t *testing.T) {
	inserting := func(a diameter.AVP) []diameter.AVP { return []diameter.AVP{user(imsi), subscriptionData.Group(a)} }
	for want, c := range map[string]struct {
		code diameter.Code
		avps []diameter.AVP
	}{
		"User-Name is missing":                         {diameter.MissingAVP, nil},
		"User-Name has an invalid value":               {diameter.InvalidAVPValue, []diameter.AVP{diameter.UserName.Text("bob@example")}},
		"Subscription-Data is missing":                 {diameter.MissingAVP, PUR(imsi)},
		"Max-Requested-Bandwidth-DL is missing":        {diameter.MissingAVP, inserting(ambr.Group(bandwidthUp.Uint32(1)))},
		"AMBR has a member that overruns it":           {diameter.InvalidAVPLength, inserting(ambr.Text("nonsense, not AVPs"))},
		"Service-Gap-Time has the wrong length":        {diameter.InvalidAVPLength, inserting(serviceGap.Text("x"))},
		"CSG-Id has the wrong length":                  {diameter.InvalidAVPLength, inserting(csgData.Group(csgID.Text("x")))},
		"MSISDN has an invalid value":                  {diameter.InvalidAVPValue, inserting(msisdn.Octets([]byte{0x1f}))},
		"Service-Selection has an invalid value":       {diameter.InvalidAVPValue, inserting(withAPNs(1, bare(1, 0, "a..b")))},
		"Served-Party-IP-Address has an invalid value": {diameter.InvalidAVPValue, inserting(withAPNs(1, bare(1, 0, "a", servedAddress.Text("10.0.0.1"))))},
	} {
		_, _, err := ReadIDR(overTheWire(t, c.avps...))
		if f, ok := errors.AsType[*diameter.Fault](err); !ok || f.Code != c.code || f.Error() != want {
			t.Errorf("got %#v, want %d: %s", err, c.code, want)
		}
	}
}

func TestWhatAnMMECannotDo(t *testing.T) {
	_, _, err := ReadIDR(overTheWire(t, user(imsi), subscriptionData.Group(), idrFlags.Uint32(1<<3)))
	kit.Same(t, "asked for the location", err, errEnquiry)
	_, _, err = ReadDSR(overTheWire(t, user(imsi), dsrFlags.Uint32(dsrAllAPNs)))
	kit.Same(t, "asked to delete every APN", err, errAllAPNs)
}

func TestKeysAreZeroedInACutMessageToo(t *testing.T) {
	secret := bytes.Repeat([]byte{0x77}, 32)
	b := encode(AIA(subscription.Vector{XRES: secret[:8], KASME: lte.Key256(secret)})...)
	for n := range len(b) + 1 {
		kit.Same(t, "octets of the keys", bytes.Count(WithoutKeys(b[:n]), secret[:1]), 0)
	}
}
