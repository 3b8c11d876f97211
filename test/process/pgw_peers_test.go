//go:build peers && linux

package process

import (
	"encoding/binary"
	"fmt"
	"net"
	"net/netip"
	"sync"
	"testing"

	"reveille/internal/datagram"
	"reveille/internal/gtpu"
	"reveille/internal/lab/packet"
	"reveille/internal/lte"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
)

// pgw is as much of a PGW as a real SGW needs on S5. It opens and closes IPv4
// sessions, answers pings to gatewayAddress, and carries packets between UEs.
type pgw struct {
	t             *testing.T
	addr          netip.Addr
	control, user *net.UDPConn

	mu       sync.Mutex
	last     netip.Addr // given to a UE
	sessions map[netip.Addr]s5Session
}

// s5Session is the SGW's ends of a session. Both of ours have the UE's address as their TEID.
type s5Session struct {
	control, user lte.Tunnel
}

func startPGW(t *testing.T, addr netip.Addr) *pgw {
	t.Helper()
	p := &pgw{t: t, addr: addr, last: gatewayAddress, sessions: map[netip.Addr]s5Session{}}
	var readers sync.WaitGroup
	t.Cleanup(readers.Wait)
	serve := func(conn **net.UDPConn, port uint16, receive func([]byte, netip.AddrPort)) {
		var err error
		*conn, err = datagram.Listen(netip.AddrPortFrom(addr, port))
		must(t, err)
		t.Cleanup(func() { (*conn).Close() })
		readers.Go(func() {
			_ = datagram.ReadLoop(*conn, func(packet []byte, from netip.AddrPort) {
				p.mu.Lock()
				defer p.mu.Unlock()
				receive(packet, from)
			})
		})
	}
	serve(&p.control, s11.Port, p.receiveControl)
	serve(&p.user, gtpu.Port, p.receiveUser)
	return p
}

func (p *pgw) expectSessions(want int) {
	p.t.Helper()
	eventually(p.t, func() error {
		p.mu.Lock()
		defer p.mu.Unlock()
		if len(p.sessions) != want {
			return fmt.Errorf("the PGW has %d sessions, want %d", len(p.sessions), want)
		}
		return nil
	})
}

func (p *pgw) receiveControl(datagram []byte, _ netip.AddrPort) {
	header, request, err := new(gtpv2.Decoder).Decode(datagram)
	var sgw lte.Tunnel
	var answer gtpv2.Message
	switch request := request.(type) {
	case *gtpv2.CreateSessionRequest:
		sgw, answer = request.Sender.Tunnel(p.addr), p.create(request, datagram)
	case *gtpv2.DeleteSessionRequest:
		ue := netip.AddrFrom4([4]byte(binary.BigEndian.AppendUint32(nil, uint32(header.TEID))))
		sgw, answer = p.sessions[ue].control, &gtpv2.DeleteSessionResponse{Cause: gtpv2.Accepted}
		delete(p.sessions, ue)
	default:
		p.t.Errorf("the PGW got %x (%v)", datagram, err)
		return
	}
	if datagram, err = gtpv2.Append(nil, gtpv2.Header{TEID: sgw.TEID, Sequence: header.Sequence}, answer); err != nil {
		p.t.Error(err)
	}
	// NextEPC sends from a socket that it never reads.
	_, _ = p.control.WriteToUDPAddrPort(datagram, netip.AddrPortFrom(sgw.Addr, s11.Port))
}

func (p *pgw) create(request *gtpv2.CreateSessionRequest, datagram []byte) gtpv2.Message {
	// The MME's codec has no use for the S5-U F-TEID (TS 29.274 table 7.2.1-2).
	const headerSize, bearerContext, fteid = 12, 93, 87
	sgw := findIE(findIE(datagram[headerSize:], bearerContext, 0), fteid, 2)
	if len(sgw) < 9 {
		p.t.Errorf("there is no S5-U F-TEID in %x", datagram)
		return &gtpv2.CreateSessionResponse{Cause: gtpv2.MandatoryIEMissing}
	}
	p.last = p.last.Next()
	p.sessions[p.last] = s5Session{
		control: request.Sender.Tunnel(p.addr),
		user:    lte.Tunnel{TEID: lte.TEID(binary.BigEndian.Uint32(sgw[1:])), Addr: netip.AddrFrom4([4]byte(sgw[5:]))},
	}
	own := lte.Tunnel{Addr: p.addr, TEID: lte.TEID(binary.BigEndian.Uint32(p.last.AsSlice()))}
	return &gtpv2.CreateSessionResponse{
		Cause: gtpv2.Accepted, PGW: gtpv2.S5CPGW.At(own), Address: lte.PDNAddress{IPv4: p.last},
		Bearers: []gtpv2.BearerCreated{{EBI: request.Bearers[0].EBI, Cause: gtpv2.Accepted, PGW: gtpv2.S5UPGW.At(own)}},
	}
}

// findIE returns the value of an IE in a list that the decoder has accepted.
func findIE(list []byte, ieType, instance byte) []byte {
	for len(list) > 0 {
		end := 4 + int(binary.BigEndian.Uint16(list[1:]))
		if list[0] == ieType && list[3]&0x0f == instance {
			return list[4:end]
		}
		list = list[end:]
	}
	return nil
}

func (p *pgw) receiveUser(datagram []byte, _ netip.AddrPort) {
	m, err := gtpu.Parse(datagram)
	if err != nil || m.Type != gtpu.GPDU {
		return
	}
	ip, err := packet.Parse(m.Payload)
	if err != nil {
		return
	}
	to, payload := ip.Dst, m.Payload
	if reply, ok := packet.AppendEchoReply(nil, ip); ok && to == gatewayAddress {
		to, payload = ip.Src, reply
	}
	if session, ok := p.sessions[to]; ok {
		_, _ = p.user.WriteToUDPAddrPort(gtpu.AppendGPDU(nil, session.user.TEID, payload), netip.AddrPortFrom(session.user.Addr, gtpu.Port))
	}
}
