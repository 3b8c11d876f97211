package events

import (
	"net/http"
	"net/netip"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"reveille/internal/lab/scef"
	"reveille/internal/s6a"
	"reveille/internal/s6a/diameter"
	"reveille/internal/s6a/message"
	"reveille/internal/settings"
	"reveille/internal/subscription"
	"reveille/test/kit"
)

// patience is far more than anything here takes, even on a busy machine.
const patience = time.Minute

var loopback = netip.MustParseAddrPort("127.0.0.1:0")

func configured(t6aPeer netip.AddrPort) *settings.Config {
	return &settings.Config{
		S6a:    settings.S6a{OriginHost: "mme.localdomain", OriginRealm: "localdomain"},
		T6a:    settings.T6a{Peer: t6aPeer},
		Events: settings.Events{Queue: 10, Timeout: patience},
	}
}

func start(t *testing.T, config *settings.Config, client *s6a.Client) (*Reporter, *prometheus.Registry) {
	t.Helper()
	registry := prometheus.NewRegistry()
	r, err := New(Deps{Settings: config, S6a: client, Metrics: registry})
	must(t, err)
	t.Cleanup(r.Close)
	return r, registry
}

func startS6a(t *testing.T, peer netip.AddrPort) *s6a.Client {
	t.Helper()
	client, err := s6a.New(s6a.Config{Peer: peer, OriginHost: "mme.localdomain", OriginRealm: "localdomain", Timeout: patience})
	must(t, err)
	client.Start(nil) // nobody gives it orders
	t.Cleanup(client.Close)
	return client
}

// startSCEF takes every report, unless c says otherwise.
func startSCEF(t *testing.T, c scef.Config) (*scef.Server, <-chan subscription.Report) {
	t.Helper()
	taken := make(chan subscription.Report, 10)
	if c.Take == nil {
		c.Take = func(r subscription.Report) error {
			taken <- r
			return nil
		}
	}
	server, err := scef.Listen(c)
	must(t, err)
	t.Cleanup(server.Close)
	return server, taken
}

// everyReport sends one of each kind, and checks what arrives.
func everyReport(t *testing.T, r *Reporter, taken <-chan subscription.Report) {
	t.Helper()
	dozing, forSMS, available := reachable, reachable, reachable
	dozing.MSISDN, dozing.AwakeUntil = "15551234567", time.Date(2040, 1, 2, 3, 4, 5, 0, time.UTC)
	forSMS.ForSMS = true
	available.Event, available.Reference = subscription.AvailabilityAfterDDNFailure, 8
	for _, report := range []subscription.Report{dozing, forSMS, available} {
		r.Report(report)
		kit.Same(t, "report", kit.Arrival(t, taken), report)
	}
}

func TestT6aWithAPeerOfItsOwn(t *testing.T) {
	server, taken := startSCEF(t, scef.Config{Listen: loopback})
	r, registry := start(t, configured(server.Addr()), nil)
	everyReport(t, r, taken)
	r.Report(subscription.Report{IMSI: reachable.IMSI})
	r.Close()
	kit.Same(t, "metrics", figuresOf(t, registry), figures{"delivered": 3, "unroutable": 1})
}

func TestT6aResults(t *testing.T) {
	server, _ := startSCEF(t, scef.Config{Listen: loopback, Take: func(r subscription.Report) error {
		return &subscription.Refusal{Code: subscription.ResultCode(r.Reference), Experimental: r.Reference > 5500}
	}})
	r, _ := start(t, configured(server.Addr()), nil)
	for result, want := range map[subscription.Reference]string{
		2001: "delivered", 3002: "again", 3004: "again", 4002: "again", 3003: "refused", 3007: "refused", 5012: "refused", 5515: "refused",
	} {
		p := &parcel{Report: reachable}
		p.Reference = result
		if got := verdict(r.t6a.to.deliver(t.Context(), p)); got != want {
			t.Errorf("after result %d: got %s, want %s", result, got, want)
		}
	}
}

func TestT6aRealm(t *testing.T) {
	for _, c := range []struct{ configured, scef, want string }{
		{"", "scef.example.org", "example.org"}, {"", "scef", "home"}, {"other", "scef.example.org", "other"},
	} {
		kit.Same(t, "route", (&t6a{realm: c.configured, home: "home"}).route(c.scef).To, diameter.Identity{Host: c.scef, Realm: c.want})
	}
}

// serveS6a is an S6a peer that answers whatever it is sent, and tells the application.
func serveS6a(t *testing.T, offers ...diameter.Application) (*s6a.Client, netip.AddrPort, <-chan diameter.Application) {
	t.Helper()
	asked := make(chan diameter.Application, 10)
	listener, err := diameter.Transport{}.Listen(loopback)
	must(t, err)
	defer listener.Close()
	node := diameter.NewNode(diameter.Config{
		Identity: diameter.Identity{Host: reachable.SCEF, Realm: "localdomain"}, Applications: offers,
		Serve: func(in *diameter.Incoming) {
			asked <- in.Application()
			message.Reply(in, nil)
		},
	})
	t.Cleanup(node.Close)
	client := startS6a(t, listener.Addr)
	conn, err := listener.Accept()
	must(t, err)
	node.Accept(conn)
	return client, listener.Addr, asked
}

func TestT6aSharesTheS6aConnection(t *testing.T) {
	client, addr, asked := serveS6a(t, diameter.S6a, diameter.T6a)
	for _, peer := range []netip.AddrPort{{}, addr} {
		config := configured(peer)
		config.S6a.Peer = addr
		r, registry := start(t, config, client)
		r.Report(reachable)
		kit.Same(t, "application", kit.Arrival(t, asked), diameter.T6a)
		r.Close()
		kit.Same(t, "metrics", figuresOf(t, registry), figures{"delivered": 1})
		kit.Same(t, "S6a is still ready", client.Ready(), true)
	}
}

func TestAnHSSThatLacksT6aIsNotSentIt(t *testing.T) {
	client, _, asked := serveS6a(t, diameter.S6a)
	done := make(chan error, 2)
	client.Node().Request(message.ReportingInformation, (&t6a{}).route(reachable.SCEF), message.RIR(reachable),
		func(_ *diameter.Message, err error) { done <- err })
	client.Purge(reachable.IMSI, func(err error) { done <- err })
	must(t, kit.Arrival(t, done))
	kit.Same(t, "application", kit.Arrival(t, asked), diameter.S6a)
	stats := client.Stats()
	kit.Same(t, "answered, and waiting", []int{int(stats.Answered), stats.Pending}, []int{1, 1})
}

func TestTheWebhookHearsOfEveryReport(t *testing.T) {
	server, taken := startSCEF(t, scef.Config{Listen: loopback})
	posted := make(chan struct{}, 10)
	config := configured(server.Addr())
	config.Events.Webhook = serveHTTP(t, func(http.ResponseWriter, *http.Request) { posted <- struct{}{} }).URL
	r, registry := start(t, config, nil)
	r.Report(reachable)
	r.Report(subscription.Report{IMSI: reachable.IMSI})
	kit.Arrival(t, taken)
	kit.Arrival(t, posted)
	kit.Arrival(t, posted)
	r.Close()
	kit.Same(t, "metrics", figuresOf(t, registry), figures{"delivered": 3})
}
