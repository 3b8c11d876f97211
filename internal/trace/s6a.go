package trace

import (
	"bytes"
	"net/netip"

	"reveille/internal/lte"
	"reveille/internal/pcap"
	"reveille/internal/s6a/diameter"
	"reveille/internal/s6a/message"
	"reveille/internal/subscription"
)

// Diameter is a diameter.Tap. It records a request that names a UE, and its answer.
func (t *Tracer) Diameter(d diameter.Direction, peer netip.AddrPort, data []byte) {
	if !t.On() {
		return
	}
	m, err := diameter.Decode(data)
	if err != nil {
		return
	}
	transaction := handle{protocol: pcap.Diameter, peer: peer.Addr(), number: m.EndToEndID}
	imsi := t.owner(transaction)
	if m.IsRequest() {
		imsi = message.ReadIMSI(m.Read())
	}
	if t.Follows(imsi) {
		t.assign(transaction, imsi)
		t.addDiameter(imsi, d == diameter.Sent, peer.Addr(), m, data)
	}
}

func (t *Tracer) addDiameter(imsi lte.IMSI, sent bool, peer netip.Addr, m *diameter.Message, data []byte) {
	e := t.event(imsi, pcap.Diameter, sent, peer, message.WithoutKeys(data))
	if !bytes.Equal(e.Data, data) {
		vector := message.ReadAIA(m.Read())
		e.WithKeys, e.Keys = bytes.Clone(data), []Key{{"XRES", vector.XRES}, {"KASME", vector.KASME[:]}}
	}
	t.add(e)
}

// Authenticating records a call to the built-in HSS, and returns done so that it
// records the answer.
func (t *Tracer) Authenticating(r subscription.VectorRequest, done func(subscription.Vector, error)) func(subscription.Vector, error) {
	if !t.Follows(r.IMSI) {
		return done
	}
	return asS6a(t, r.IMSI, message.AuthenticationInformation, message.AIR(r), message.AIA, done)
}

// UpdatingLocation is the same for a location update.
func (t *Tracer) UpdatingLocation(u subscription.LocationUpdate, done func(*subscription.Subscription, error)) func(*subscription.Subscription, error) {
	if !t.Follows(u.IMSI) {
		return done
	}
	return asS6a(t, u.IMSI, message.UpdateLocation, message.ULR(u), message.ULA, done)
}

// asS6a writes a call as the messages that it stands for, so that a trace reads
// the same with either kind of HSS.
func asS6a[T any](t *Tracer, imsi lte.IMSI, command diameter.Command, avps []diameter.AVP, encode func(T) []diameter.AVP, done func(T, error)) func(T, error) {
	const realm = "built-in"
	request := diameter.Sketch(command, t.calls.Add(1), diameter.Identity{Host: "mme", Realm: realm}, avps...)
	t.addDiameter(imsi, true, netip.Addr{}, request, request.Encode())
	return func(value T, err error) {
		result, avps := diameter.Result{Code: diameter.UnableToComply}, []diameter.AVP(nil)
		if refusal := subscription.RefusalOf(err); err == nil {
			result.Code, avps = diameter.Success, encode(value)
		} else if refusal != nil {
			result = diameter.Result{Code: diameter.Code(refusal.Code), Experimental: refusal.Experimental}
		}
		data := request.Answer(diameter.Identity{Host: "hss", Realm: realm}, result, avps...).Encode()
		if answer, err := diameter.Decode(data); err == nil {
			t.addDiameter(imsi, false, netip.Addr{}, answer, data)
		}
		done(value, err)
	}
}
