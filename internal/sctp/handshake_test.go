package sctp

import (
	"errors"
	"slices"
	"testing"
	"time"

	"reveille/internal/sctp/packet"
)

func TestDialGivesUpOnSilence(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		b.near.losing(always)
		if _, err := b.dial(); !errors.Is(err, ErrUnreachable) {
			b.t.Errorf("Dial = %v", err)
		}
	})
}

func TestInitsCrowdNobodyOutAndCookiesExpire(t *testing.T) {
	onBench(t, Options{MaxHalfOpen: 4}, func(b *bench) {
		var begun []*puppet
		for port := range uint16(100) {
			begun = append(begun, b.begin(1+port))
		}
		begun[0].complete()
		begun[0].say(packet.New(packet.TypeAbort, 0))

		time.Sleep(cookieLife + time.Second)
		if answer := begun[99].echoCookie(); len(answer) == 0 || !answer.First().IsStaleCookie() {
			b.t.Errorf("a stale cookie is answered with %x", answer)
		}
		b.dropped.expectOne(b.t, HalfOpenExpired)
	})
}

func TestACookieIsGoodOnlyUnchangedAndOnItsOwnFlow(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		p := b.begin(1)
		elsewhere := *p
		elsewhere.header.Source++
		answers := elsewhere.echoCookie()
		for i := range p.cookie {
			p.cookie[i] ^= 1
			answers = append(answers, p.echoCookie()...)
			p.cookie[i] ^= 1
		}
		if len(answers) > 0 || len(b.waiting) > 0 {
			b.t.Errorf("the answers are %x, with %d associations", answers, len(b.waiting))
		}
		p.complete()
	})
}

// A peer sends that pair to an address that it has yet to confirm (RFC 9260 5.4).
func TestCookieEchoWithAHeartbeatGetsBothAnswers(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		p := b.begin(1)
		beat := packet.Heartbeat([]byte("nonce"))
		want := packet.New(packet.TypeCookieAck, 0).Add(packet.TypeHeartbeatAck, 0, beat.First().Value())
		if got := p.say(slices.Concat(packet.New(packet.TypeCookieEcho, 0, p.cookie), beat, beat)); !slices.Equal(got, want) {
			b.t.Errorf("the answer is %x, want %x", got, want)
		}
	})
}

func TestDialBeginsAgainAfterAStaleCookie(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		start, sent := time.Now(), 0
		b.far.losing(func() bool { sent++; return sent > 1 && time.Since(start) <= cookieLife })
		client, server := b.connect()
		exchange(b.t, client, server, message(0, 60))
		b.dropped.expectOne(b.t, HalfOpenExpired)
	})
}

func TestBacklogIsBounded(t *testing.T) {
	onBench(t, Options{MaxHalfOpen: 1}, func(b *bench) {
		b.begin(1).echoCookie()
		p := b.begin(2)
		p.expect(p.echoCookie(), packet.TypeAbort)
		b.dropped.expectOne(b.t, HalfOpenLimit)
	})
}

func TestOnlyACompletedHandshakeReplacesAnAssociation(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		before := b.begin(1)
		old := before.complete()
		before.expect(before.echoCookie(), packet.TypeCookieAck) // a repeat

		after := b.begin(1)
		after.say(packet.New(packet.TypeCookieEcho, 0, before.cookie))
		before.say(data(0, whole, message(0, 60)))
		expect(b.t, old, message(0, 60))

		renewed := after.complete()
		expectEnd(b.t, old, ErrRestarted)
		before.echoCookie() // a late copy does not undo that
		after.say(data(0, whole, message(0, 61)))
		expect(b.t, renewed, message(0, 61))
	})
}
