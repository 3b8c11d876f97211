package diameter

import (
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"reveille/test/kit"

	"github.com/fiorix/go-diameter/v4/diam"
)

// twoPeers returns a node with both its connections open.
func twoPeers(t *testing.T) (n *Node, first, second *far) {
	t.Helper()
	n = newNode(t, Config{})
	a, b := connect(t, n), connect(t, n)
	second = b.open()
	return n, a.open(), second
}

func (f *far) expectResent(original *Message) *Message {
	f.t.Helper()
	again, want := f.expect(someCommand), *original
	kit.Same(f.t, "the original's T flag", original.CommandFlags&diam.RetransmittedFlag, 0)
	want.CommandFlags |= diam.RetransmittedFlag
	kit.Same(f.t, "resent request", again.Encode(), want.Encode())
	return again
}

func TestWithNoPeerARequestWaitsForItsDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := newNode(t, Config{})
		connect(t, n)
		kit.Same(t, "outcome", <-ask(t, n), outcome{err: ErrNoPeer, took: DefaultTimeout})
		kit.Same(t, "counters", n.Stats().Counters, Counters{Requests: 1, NoPeer: 1})
	})
}

func TestASlowPeerKeepsItsRequestAndALateAnswerIsDropped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, first, _ := twoPeers(t)
		slow, quick := ask(t, n), ask(t, n)
		late := first.expect(someCommand)
		first.answer(first.expect(someCommand), success)
		kit.Same(t, "the quick one", <-quick, outcome{result: success})
		kit.Same(t, "the slow one", <-slow, outcome{err: ErrTimeout, took: DefaultTimeout})
		first.answer(late, success)
		kit.Same(t, "counters", n.Stats().Counters, Counters{Requests: 2, Answered: 1, TimedOut: 1, Unexpected: 1, Connections: 2})
	})
}

func TestALostConnectionsRequestsAreResentInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, first, second := twoPeers(t)
		var outcomes []<-chan outcome
		var sent []*Message
		for range 20 {
			outcomes, sent = append(outcomes, ask(t, n)), append(sent, first.expect(someCommand))
		}
		first.Close()
		for i, original := range sent {
			second.answer(second.expectResent(original), success)
			kit.Same(t, "outcome", <-outcomes[i], outcome{result: success})
		}
	})
}

func TestASilentPeerIsPassedOverUntilItSpeaks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, first, second := twoPeers(t)
		o := ask(t, n)
		original := first.expect(someCommand)
		second.answer(second.expectResent(original), success)
		kit.Same(t, "outcome", <-o, outcome{result: success, took: DefaultTimeout / 2})
		kit.Same(t, "state", n.Stats().Peers[0].State, Suspect)

		ask(t, n)
		second.answer(second.expect(someCommand), success)
		first.answer(first.expect(DeviceWatchdog), success)
		ask(t, n)
		first.expect(someCommand)
	})
}

func TestABusyPeersRequestIsOfferedOnceToTheOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, first, second := twoPeers(t)
		o := ask(t, n)
		original := first.expect(someCommand)
		first.answer(original, Result{Code: TooBusy})
		second.answer(second.expectResent(original), Result{Code: UnableToDeliver})
		kit.Same(t, "outcome", <-o, outcome{result: Result{Code: UnableToDeliver}})
	})
}

func TestALeavingPeerGetsNoMoreRequests(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, first, second := twoPeers(t)
		ask(t, n)
		original := first.expect(someCommand)
		first.send(theirRequest(base, DisconnectPeer, disconnectCause.Uint32(rebooting)).Encode())
		kit.Same(t, "result", first.expect(DisconnectPeer).Read().Result(), success)
		second.expectResent(original)
		first.expectEnd()
		kit.Same(t, "reason", n.Stats().Peers[0].Err, errLeft)
	})
}

func TestWrongAnswers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, first, _ := twoPeers(t)
		o := ask(t, n)
		request := first.expect(someCommand)
		otherCommand, otherEnd := *request, *request
		otherCommand.CommandCode++
		otherEnd.EndToEndID++
		first.answer(&otherCommand, success)
		first.answer(&otherEnd, success)
		kit.Same(t, "pending", n.Stats().Pending, 1)

		overrun := request.Answer(them, success).Encode()
		overrun[diam.HeaderLength+5] = 0xff
		first.send(overrun)
		_, faulty := errors.AsType[*Fault]((<-o).err)
		kit.Same(t, "a fault", faulty, true)
	})
}

func TestThePendingTableIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := newNode(t, Config{MaxPending: 1})
		waiting := ask(t, n)
		kit.Same(t, "one too many", <-ask(t, n), outcome{err: ErrBusy})
		n.Close()
		kit.Same(t, "the waiting one", <-waiting, outcome{err: ErrClosed})
		kit.Same(t, "after Close", <-ask(t, n), outcome{err: ErrClosed})
	})
}

func TestAPeerThatDoesNotReadFillsOnlyItsQueue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := newNode(t, Config{})
		f := connect(t, n).open()
		ballast := proxyInfo.Group(UserName.Octets(make([]byte, MaxMessage/2)))
		for range maxQueued / MaxMessage {
			ask(t, n, ballast)
		}
		kit.Same(t, "with the queue full", <-ask(t, n, ballast), outcome{err: ErrBusy})
		kit.Same(t, "within the bound", n.Stats().Queued <= maxQueued/2, true)

		for echoed := theirRequest(S6a, someCommand, ballast).Encode(); n.Ready(); {
			f.send(echoed)
		}
		kit.Same(t, "reason", n.Stats().Peers[0].Err, errStalled)
	})
}

func TestCloseTakesLeave(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, first, second := twoPeers(t)
		began := time.Now()
		go n.Close()
		first.answer(first.expect(DisconnectPeer), success)
		first.expectEnd()
		kit.Same(t, "wait for a peer that answers", time.Since(began), 0)
		second.expect(DisconnectPeer)
		second.expectEnd()
		kit.Same(t, "wait for one that does not", time.Since(began), farewell)
	})
}
