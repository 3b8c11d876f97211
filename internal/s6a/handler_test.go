package s6a_test

import (
	"testing"

	"reveille/internal/lte"
	"reveille/internal/s6a"
	"reveille/internal/s6a/diameter"
	"reveille/internal/s6a/message"
	"reveille/internal/subscription"
	"reveille/test/kit"
)

// oddRequests has an HSS send what the MME cannot, or need not, act on.
func oddRequests(t *testing.T, tap diameter.Tap) {
	t.Helper()
	listener, err := diameter.Transport{}.Listen(loopback)
	must(t, err)
	defer listener.Close()
	m := startMME(t, s6a.Config{Peer: listener.Addr, Tap: tap})
	conn, err := listener.Accept()
	must(t, err)
	hss := diameter.NewNode(diameter.Config{Identity: diameter.Identity{Host: "hss.localdomain", Realm: "localdomain"}, Timeout: patience})
	defer hss.Close()
	hss.Accept(conn)

	route := diameter.Route{To: diameter.Identity{Host: "mme.localdomain", Realm: "localdomain"}}
	unknown := diameter.Result{Code: diameter.Code(subscription.UserUnknown), Experimental: true}
	for _, c := range []struct {
		command diameter.Command
		avps    []diameter.AVP
		want    diameter.Result
	}{
		{message.CancelLocation, message.CLR(stranger, subscription.Cancellation{}), diameter.Result{Code: diameter.Success}},
		{message.CancelLocation, message.PUR(imsi), diameter.Result{Code: diameter.MissingAVP}},
		{message.InsertSubscriberData, message.IDR(stranger, everything.Replacement()), unknown},
		{message.InsertSubscriberData, message.PUR(imsi), diameter.Result{Code: diameter.MissingAVP}},
		{message.DeleteSubscriberData, message.DSR(stranger, subscription.Change{MSISDN: new(lte.MSISDN)}), unknown},
		{message.Reset, message.RSR([]string{"abc"}), diameter.Result{Code: diameter.InvalidAVPValue}},
		{message.AuthenticationInformation, message.AIR(challenge), diameter.Result{Code: diameter.CommandUnsupported}},
	} {
		answer, err := begin(func(avps []diameter.AVP, done func(*diameter.Message, error)) {
			hss.Request(c.command, route, avps, done)
		}, c.avps)()
		must(t, err)
		kit.Same(t, "result", answer.Read().Result(), c.want)
	}
	kit.Same(t, "calls that reached a UE", len(m.cancelled)+len(m.changed)+len(m.restarted), 0)
}

func TestOddRequestsChangeNothing(t *testing.T) { oddRequests(t, nil) }
