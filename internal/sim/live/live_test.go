package live_test

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
	"reveille/internal/sim"
	"reveille/internal/sim/live"
	"reveille/test/kit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var cell = sim.Cell{ID: 1, PLMNs: []lte.PLMN{lte.MustPLMN("001", "01")}, TAC: 7, Addr: netip.MustParseAddr("127.0.0.1")}

// connect sets an eNodeB up with an MME that answers each message with the next
// of its script, on the same stream, and then falls silent.
func connect(t *testing.T, script ...s1ap.Message) (*live.ENB, error) {
	t.Helper()
	listener, err := sctp.Listen(sctp.UDP, netip.AddrPortFrom(cell.Addr, 0), sctp.Options{})
	kit.Must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		conn, err := listener.Accept()
		for i := 0; err == nil && i < len(script); i++ {
			var m sctp.Message
			if m, err = conn.Receive(); err == nil {
				m.Data, _ = s1ap.Append(nil, script[i])
				err = conn.Send(m)
			}
		}
	}()
	spare, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(cell.Addr, 0)))
	kit.Must(t, err)
	_ = spare.Close()
	ran := live.New(live.Options{Transport: sctp.UDP, UserPort: spare.LocalAddr().(*net.UDPAddr).AddrPort().Port()})
	t.Cleanup(ran.Close)
	return ran.AddENB(t.Context(), listener.Addr(), cell)
}

func TestRefusedSetUp(t *testing.T) {
	if _, err := connect(t, &s1ap.S1SetupFailure{Cause: s1ap.CauseUnknownPLMN}); err == nil || !strings.Contains(err.Error(), s1ap.CauseUnknownPLMN.String()) {
		t.Errorf("got %v", err)
	}
}

func TestAttachOutcomes(t *testing.T) {
	ids := s1ap.IDs{MME: 1, ENB: 1}
	plain := func(m nas.Message) []s1ap.Message {
		pdu, _ := nas.Append(nil, m)
		return []s1ap.Message{&s1ap.DownlinkNASTransport{IDs: ids, NAS: pdu}}
	}
	for name, c := range map[string]struct {
		script []s1ap.Message
		is     func(error) bool
	}{
		"rejected":  {plain(&nas.AttachReject{Cause: nas.Congestion}), func(err error) bool { return errors.As(err, new(*live.Rejected)) }},
		"violation": {plain(&nas.EMMInformation{}), func(err error) bool { return errors.As(err, new(*sim.Violation)) }},
		"released": {
			[]s1ap.Message{&s1ap.UEContextReleaseCommand{IDs: ids, Cause: s1ap.CauseNormalRelease}},
			func(err error) bool { return errors.Is(err, live.ErrReleased) },
		},
		"given up": {nil, func(err error) bool { return errors.Is(err, context.Canceled) }},
	} {
		t.Run(name, func(t *testing.T) {
			accept := &s1ap.S1SetupResponse{GUMMEIs: []s1ap.ServedGUMMEI{{PLMNs: cell.PLMNs, Groups: []lte.MMEGroup{1}, Codes: []lte.MMECode{1}}}}
			enb, err := connect(t, append([]s1ap.Message{accept}, c.script...)...)
			kit.Must(t, err)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			if c.script == nil {
				cancel()
			}
			if err := enb.NewUE(sim.Profile{IMSI: lte.MustIMSI("001010000000001")}).Attach(ctx); !c.is(err) {
				t.Errorf("got %v", err)
			}
		})
	}
}
