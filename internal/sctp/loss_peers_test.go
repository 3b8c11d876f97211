//go:build peers && linux

package sctp

import (
	"fmt"
	"io"
	"net/netip"
	"testing"

	"reveille/test/testbed"
)

// loseSome drops one packet in every so many, each way.
func loseSome(t *testing.T) {
	t.Helper()
	testbed.Run(t, "nft", `table inet loss {
		chain arriving { type filter hook input priority 0; meta l4proto 132 numgen inc mod 23 == 22 drop; }
		chain leaving { type filter hook output priority 0; meta l4proto 132 numgen inc mod 19 == 18 drop; }
	}`)
}

// Each end dials in turn, and sends a burst that the other echoes.
func TestLinuxAndRawRepairEachOthersLosses(t *testing.T) {
	var bulk []Message
	for size := range 100 {
		bulk = append(bulk, Message{Stream: 1, Data: message(1, 1+size*size%3000).Data})
	}
	talk := func(c Conn) {
		send(t, c, bulk...)
		expect(t, c, bulk...)
		c.Close()
		<-c.(member).lifetime().Done()
	}
	testbed.Across(t, func(guest *testbed.Process) {
		recorded := testbed.Record(t)
		l := listen(t, Raw, on(testbed.Host), patient)
		loseSome(t)
		echo(t, accept(t, l), io.EOF)
		guest.Await(t, "listening")
		talk(dial(t, Raw, netip.AddrPortFrom(testbed.Guest, secondPort), patient))

		capture := recorded()
		if tree := capture.Tree(t, `sctp && (sctp.checksum.status != "Good" || _ws.malformed)`); tree != "" {
			t.Errorf("faulty packets:\n%s", tree)
		}
		for _, end := range []netip.Addr{testbed.Host, testbed.Guest} {
			if count(t, capture, "ip.src == %v && sctp.sack_number_of_gap_blocks > 0", end) == 0 {
				t.Errorf("%v reported no gap, so nothing was put to the test", end)
			}
		}
	}, func() {
		l := listen(t, Kernel, netip.AddrPortFrom(testbed.Guest, secondPort), patient)
		fmt.Println("listening")
		talk(dial(t, Kernel, on(testbed.Host), patient))
		echo(t, accept(t, l), io.EOF)
	})
}
