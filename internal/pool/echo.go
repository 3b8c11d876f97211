package pool

import (
	"net"
	"net/netip"
	"time"

	"reveille/internal/s11/gtpv2"
)

const (
	echoes   = 3
	echoWait = 200 * time.Millisecond
)

// Echo reports whether a member answers a GTPv2-C Echo Request (TS 29.274 7.1.1).
// That has no restart counter, which could be taken for that of an SGW on this host.
func Echo(member netip.AddrPort) bool {
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(member))
	if err != nil {
		return false
	}
	defer conn.Close()
	request, _ := gtpv2.Append(nil, gtpv2.Header{}, &gtpv2.EchoRequest{}) // it has nothing that could fail
	answer := make([]byte, 64)
	for range echoes {
		_, _ = conn.Write(request) // a failure is one more silence
		_ = conn.SetReadDeadline(time.Now().Add(echoWait))
		if _, err := conn.Read(answer); err == nil {
			return true
		}
	}
	return false
}
