package diameter

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"reveille/test/kit"

	"github.com/fiorix/go-diameter/v4/diam"
)

func TestAPeerThatStartsLateIsFoundWithinSeconds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := newNode(t, Config{})
		s := connect(t, n)
		pass(time.Hour)
		o := ask(t, n)
		f := s.open()
		request := f.expect(someCommand)
		kit.Same(t, "flags of a request that was never sent", request.CommandFlags, diam.RequestFlag|diam.ProxiableFlag)
		f.answer(request, success)
		kit.Same(t, "soon enough", (<-o).took <= lastPause, true)
	})
}

func TestTheWatchdog(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := newNode(t, Config{})
		s := connect(t, n)
		f, began := s.open(), time.Now()
		f.answer(f.expect(DeviceWatchdog), success)
		kit.Same(t, "the probe comes after Tw", (time.Since(began)-DefaultWatchdog).Abs() <= 2*time.Second, true)

		f.expect(DeviceWatchdog)
		kit.Same(t, "ready during a probe", n.Ready(), true)
		pass(DefaultWatchdog + 3*time.Second)
		kit.Same(t, "ready after no answer", n.Ready(), false)
		f.expectEnd()
		kit.Same(t, "reason", n.Stats().Peers[0].Err, errSilent)
		s.open()
		kit.Same(t, "ready again", n.Ready(), true)
	})
}

func TestAFailedCapabilitiesExchangeSaysWhy(t *testing.T) {
	for want, play := range map[string]func(*far, *Message){
		`does not know "mme.example"`: func(f *far, m *Message) { f.answer(m, Result{Code: diam.UnknownPeer}) },
		"refuses with result 5017":    func(f *far, m *Message) { f.answer(m, Result{Code: diam.NoCommonSecurity}) },
		"neither offers S6a":          func(f *far, m *Message) { f.answer(m, success, authApplicationID.Uint32(4)) },
		"the wrong message":           func(f *far, m *Message) { f.send(m.Encode()) },
		"is not Diameter":             func(f *far, _ *Message) { f.send([]byte("HTTP/1.1 400 Bad Request\r\n")) },
		"over the limit":              func(f *far, _ *Message) { f.send([]byte{1, 0xff, 0xff, 0xff}) },
		"did not answer in time":      func(*far, *Message) {},
	} {
		synctest.Test(t, func(t *testing.T) {
			n := newNode(t, Config{})
			f := <-connect(t, n).calls
			play(f, f.expect(CapabilitiesExchange))
			f.expectEnd()
			if got := fmt.Sprint(n.Stats().Peers[0].Err); !strings.Contains(got, want) || n.Ready() {
				t.Errorf("got %q, want %q and no connection", got, want)
			}
		})
	}
}

func TestAcceptedPeers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := newNode(t, Config{})
		call := func() *far {
			near, f := pipe(t)
			n.Accept(near)
			return f
		}
		for application, want := range map[Application]Code{S6a: Success, T6a: NoCommonApplication, relay: Success, 4: NoCommonApplication} {
			f := call()
			f.send(theirRequest(base, CapabilitiesExchange, authApplicationID.Uint32(uint32(application))).Encode())
			kit.Same(t, "result", f.expect(CapabilitiesExchange).Read().Result().Code, want)
			f.Close()
		}
		synctest.Wait()
		for range maxAccepted {
			call()
		}
		began := time.Now()
		call().expectEnd()
		kit.Same(t, "one too many is kept for", time.Since(began), 0)
	})
}

func TestEachRequestGetsItsProperAnswer(t *testing.T) {
	encode := func(m *Message, damage func(b []byte)) []byte {
		b := m.Encode()
		damage(b)
		return b
	}
	good := theirRequest(S6a, someCommand, DestinationHost.Text("MME.example"))
	anonymous := theirRequest(S6a, someCommand)
	anonymous.AVPs = anonymous.AVPs[:1]
	synctest.Test(t, func(t *testing.T) {
		f := connect(t, newNode(t, Config{})).open()
		for _, c := range []struct {
			request []byte
			want    Code
		}{
			{theirRequest(base, 9999).Encode(), CommandUnsupported},
			{theirRequest(4, 272).Encode(), ApplicationUnsupported},
			{theirRequest(S6a, someCommand, DestinationHost.Text("other")).Encode(), UnableToDeliver},
			{theirRequest(S6a, someCommand, DestinationRealm.Text("other")).Encode(), RealmNotServed},
			{anonymous.Encode(), MissingAVP},
			{encode(good, func(b []byte) { b[flagsOffset] |= diam.ErrorFlag }), InvalidHeaderBits},
			{encode(good, func(b []byte) { b[diam.HeaderLength+5] = 0xff }), InvalidAVPLength},
			{encode(good, func(b []byte) { b[diam.HeaderLength+7] = 0 }), InvalidAVPLength},
			{theirRequest(base, DeviceWatchdog).Encode(), Success},
			{theirRequest(base, CapabilitiesExchange).Encode(), Success},
			{theirRequest(S6a, someCommand, originStateID.Text("a bad value that nobody reads")).Encode(), Success},
			{good.Encode(), Success},
		} {
			f.send(c.request)
			asked, _ := Decode(c.request)
			answer := f.expect(asked.Command())
			kit.Same(t, "result", answer.Read().Result(), Result{Code: c.want})
			kit.Same(t, "E bit", answer.CommandFlags == diam.ErrorFlag, c.want/1000 == 3)
			kit.Same(t, "identifiers", []uint32{answer.HopByHopID, answer.EndToEndID}, []uint32{11, 12})
		}
	})
}

func TestAnAnswerEchoesTheSessionAndTheProxies(t *testing.T) {
	a, b := proxyInfo.Group(UserName.Text("a")), proxyInfo.Group(UserName.Text("b"))
	avps := group(theirRequest(S6a, someCommand, a, b).Answer(us, success).AVPs).AVP
	kit.Same(t, "first AVP", avps[0], SessionID.Text("hss;1"))
	kit.Same(t, "last AVPs", avps[len(avps)-2:], []AVP{a, b})
}

// Over SCTP, a bad header costs only its own message.
func TestBadHeaders(t *testing.T) {
	good := theirRequest(base, DeviceWatchdog).Encode()
	for want, b := range map[Code][]byte{UnsupportedVersion: append([]byte{2}, good[1:]...), InvalidMessageLength: good[:len(good)-4]} {
		m, err := Decode(b)
		result, _ := resultOf(err)
		kit.Same(t, "result", result.Code, want)
		kit.Same(t, "enough to answer", m.HopByHopID, 11)
	}
}
