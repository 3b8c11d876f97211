package process

import (
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"reveille/internal/aka"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/sim"
)

func TestCrashReusesNoSQN(t *testing.T) {
	s := newSite(t, ownAddress())
	usim := aka.USIM{Credentials: card}
	// The card remembers, and so refuses a number that it has seen before.
	refusalsInOneLife := func() (refusals int) {
		d, r := s.start(), s.connect()
		defer r.Close()
		defer d.crash()
		for range 3 {
			ue := r.enb.NewUE(sim.Profile{IMSI: firstIMSI, USIM: usim})
			r.Do(func() {
				ue.Sim.OnSend = func(m nas.Message) {
					if _, ok := m.(*nas.AuthenticationFailure); ok {
						refusals++
					}
				}
			})
			must(t, ue.Attach(t.Context()))
			r.idle(ue)
			r.Do(func() { usim = ue.Sim.USIM })
		}
		return refusals
	}
	for life := range 2 {
		if refusalsInOneLife() > 0 {
			t.Errorf("after %d crashes, an SQN was used again", life)
		}
	}
	s.keys["store.dir"] = t.TempDir()
	if n := refusalsInOneLife(); n != 1 {
		t.Errorf("with the state lost, the card resynchronised %d times, want once", n)
	}
}

func TestRestartCountersChangeOnlyIfContextsAreLost(t *testing.T) {
	s, dir := newSite(t, ownAddress()), t.TempDir()
	s.keys["store.dir"] = dir
	for life, want := range []uint8{1, 1, 2, 2} {
		if life == 2 {
			must(t, os.Remove(filepath.Join(dir, "contexts")))
		}
		d := s.start()
		for _, node := range []netip.AddrPort{s.s11, s.gateway} {
			if got := restartCounter(t, node); got != gtpv2.Some(want) {
				t.Errorf("%s has the restart counter %v, want %d", node, got, want)
			}
		}
		d.crash()
	}
}

// restartCounter asks a GTPv2-C node with an Echo Request.
func restartCounter(t *testing.T, node netip.AddrPort) gtpv2.Optional[uint8] {
	t.Helper()
	conn, err := net.DialUDP("udp", &net.UDPAddr{IP: node.Addr().AsSlice()}, net.UDPAddrFromAddrPort(node))
	must(t, err)
	defer conn.Close()
	must(t, conn.SetDeadline(time.Now().Add(patience)))
	request, err := gtpv2.Append(nil, gtpv2.Header{Sequence: 1, Recovery: gtpv2.Some[uint8](0)}, &gtpv2.EchoRequest{})
	must(t, err)
	_, err = conn.Write(request)
	must(t, err)
	answer := make([]byte, 1500)
	n, err := conn.Read(answer)
	must(t, err)
	header, _, err := new(gtpv2.Decoder).Decode(answer[:n])
	must(t, err)
	return header.Recovery
}

func TestUEFindsItsWayBackAfterACrash(t *testing.T) {
	s := newSite(t, ownAddress())
	d, r := s.start(), s.connect()
	old := r.attach(0)
	r.idle(old)
	d.crash()
	r.Close()

	s.start()
	r = s.connect()
	ue := r.newUE(0)
	r.Do(func() {
		ue.Sim.USIM, ue.Sim.Security = old.Sim.USIM, old.Sim.Security
		ue.Sim.SetGUTI(old.Sim.GUTI())
	})
	must(t, ue.Attach(t.Context()))
	r.ping(ue)
}

func TestSubscriberFileIsOnlyRead(t *testing.T) {
	csv := fmt.Sprintf("ue1,mil,%s,%x,opc,%x,8000,000000001234,7,dynamic\n", firstIMSI, card.K[:], card.OPc[:])
	for name, content := range map[string]string{"sims.yaml": subscriberFile, "user_db.csv": csv} {
		t.Run(name, func(t *testing.T) {
			path := save(t, name, content)
			long := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
			must(t, os.Chtimes(path, long, long))
			s := newSite(t, ownAddress())
			s.keys["subscribers.file"] = path
			d := s.start()
			s.connect().attach(0)
			d.stop(syscall.SIGTERM)

			info, err := os.Stat(path)
			must(t, err)
			if load(t, path) != content || !info.ModTime().Equal(long) {
				t.Error("the file was written to")
			}
		})
	}
}
