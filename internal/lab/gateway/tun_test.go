//go:build peers && linux

package gateway_test

import (
	"net"
	"net/netip"
	"strings"
	"testing"

	"reveille/internal/lab/gateway"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/settings"
	"reveille/test/testbed"
)

func TestLinuxIsReachedThroughTheTUNDevice(t *testing.T) {
	testbed.InNamespace(t, func() {
		config := liveConfig(settings.TUNOn)
		config.Listen, config.UserPlane = addrPort("[::1]:0"), addrPort("[::1]:0")
		l := goLive(t, config)
		device, err := net.InterfaceByName(l.Device())
		same(t, err, nil)
		same(t, device.MTU, gateway.DefaultMTU)

		ue := l.session.Address
		l.expectPingAnswered(ue.IPv4, l.Address().IPv4)
		for local := false; !local; { // the kernel adds an IPv6 address's own route in the background
			local = strings.HasPrefix(testbed.Run(t, "ip", "route", "get", l.Address().IPv6.String()), "local")
		}
		l.expectPingAnswered(ue.IPv6, l.Address().IPv6)
		l.expectPingAnswered(ue.IPv4, testbed.Host) // which only the kernel can answer

		l.ask(l.session.Sender.TEID, &gtpv2.ReleaseAccessBearersRequest{})
		host, _ := socket(t, netip.AddrPortFrom(l.Address().IPv4, 0))
		_, err = host.WriteToUDPAddrPort([]byte("wake up"), netip.AddrPortFrom(ue.IPv4, 9))
		same(t, err, nil)
		decode[*gtpv2.DownlinkDataNotification](t, l.read(l.mme))

		l.Close()
		if _, err := net.InterfaceByName(device.Name); err == nil {
			t.Error("the device outlived the gateway")
		}
	})
}

func TestOnFailsWhereAutoDoesWithout(t *testing.T) {
	testbed.InNamespace(t, func() {
		for want, obstacle := range map[string]func(*gateway.Config){
			"overlaps this host's network 192.0.2.1/24": func(c *gateway.Config) { c.Pool = prefix("192.0.2.128/25") },
			"has that name already":                     func(c *gateway.Config) { c.TUNName = testbed.Tap },
			"longer than 15":                            func(c *gateway.Config) { c.TUNName = strings.Repeat("x", 16) },
		} {
			config := liveConfig(settings.TUNOn)
			obstacle(&config)
			if _, err := gateway.Open(config); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
			config.TUN = settings.TUNAuto
			l := goLive(t, config)
			same(t, l.Device(), "")
			l.expectPingAnswered(l.session.Address.IPv4, l.Address().IPv4)
		}
	})
}
