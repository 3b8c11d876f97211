package sctp

import (
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"reveille/internal/sctp/packet"
)

func onBench(t *testing.T, o Options, test func(*bench)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { test(newBench(t, o)) })
}

func always() bool { return true }

// A delayed SACK would hold up a peer that has Nagle's algorithm on.
func TestDataIsAcknowledgedAtOnce(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		p := b.begin(1)
		c := p.complete()
		for n := range packet.TSN(5) {
			p.expect(p.say(data(n, whole, message(1, 60))), packet.TypeSack)
			expect(b.t, c, message(1, 60))
		}
	})
}

func TestMessagesComeOnceAndInOrderAcrossStreams(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		p := b.begin(1)
		c := p.complete()
		jumbo := message(1, 30_000)
		head, tail := jumbo, jumbo
		head.Data, tail.Data = jumbo.Data[:20_000], jumbo.Data[20_000:]
		chunks := []packet.Chunks{
			data(0, whole, message(0, 1)), data(1, packet.Beginning, head), data(2, packet.Ending, tail), data(3, whole, message(0, 2)),
		}
		for _, i := range []int{3, 2, 2, 0, 0, 1} {
			p.say(chunks[i])
		}
		expect(b.t, c, message(0, 1), jumbo, message(0, 2))
		p.say(chunks[1])
		p.say(data(4, whole, message(0, 3)))
		expect(b.t, c, message(0, 3))
	})
}

func TestLossIsRepaired(t *testing.T) {
	onBench(t, patient, func(b *bench) {
		for seed, w := range []*wire{b.near, b.far} {
			random := rand.New(rand.NewPCG(uint64(seed), 0))
			w.losing(func() bool { return random.IntN(20) == 0 })
		}
		client, server := b.connect()
		exchange(b.t, client, server, assorted()...)
		send(b.t, server, assorted()...)
		server.Close()
		expect(b.t, client, assorted()...)
	})
}

func TestIdlePeerIsKeptAndDeadPeerIsNot(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		client, server := b.connect()
		time.Sleep(time.Hour + time.Second)
		exchange(b.t, client, server, message(0, 60))

		b.far.losing(always)
		died := time.Now()
		expectEnd(b.t, server, ErrUnreachable)
		if took := time.Since(died); took < 20*time.Second || took > 25*time.Second {
			b.t.Errorf("given up after %v", took)
		}
		b.dropped.expectOne(b.t, PeerSilent)
	})
}

func TestDialGivesUpOnSilence(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		b.near.losing(always)
		if _, err := b.dial(); !errors.Is(err, ErrUnreachable) {
			b.t.Errorf("Dial = %v", err)
		}
	})
}

func TestCloseEndsWithinLinger(t *testing.T) {
	onBench(t, Options{Linger: 3 * time.Second}, func(b *bench) {
		b.begin(1).complete()
		start := time.Now()
		if b.Close(); time.Since(start) != 3*time.Second {
			b.t.Errorf("Close took %v", time.Since(start))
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

func TestFaultyPacketsAreCountedAndChangeNothing(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		p := b.begin(1)
		c := p.complete()
		abort := packet.Packet{Header: p.header, Chunks: packet.New(packet.TypeAbort, 0)}
		corrupt, wrongTag, wrongPort := abort.Marshal(), abort, abort
		corrupt[8]++
		wrongTag.Tag++
		wrongPort.Source++
		for reason, faulty := range map[Reason][]byte{
			BadChecksum: corrupt, Malformed: corrupt[:5], BadTag: wrongTag.Marshal(), OutOfTheBlue: wrongPort.Marshal(),
		} {
			if answers := p.sayRaw(faulty); answers != nil {
				b.t.Errorf("%s is answered with %x", reason, answers)
			}
			b.dropped.expectOne(b.t, reason)
		}
		p.expect(p.say(slices.Concat(packet.New(0x40|63, 0), abort.Chunks)), packet.TypeError)
		p.say(slices.Concat(packet.New(0x80|63, 0), data(0, whole, message(0, 60))))
		expect(b.t, c, message(0, 60))
	})
}

func TestHowAPeerEndsAnAssociation(t *testing.T) {
	for want, chunks := range map[error]packet.Chunks{
		ErrAborted:   packet.New(packet.TypeAbort, 0),
		ErrViolation: data(1, packet.Ending, message(0, 1)),
	} {
		onBench(t, Options{}, func(b *bench) {
			p := b.begin(1)
			c := p.complete()
			p.say(slices.Concat(data(0, whole, message(0, 60)), chunks))
			expect(b.t, c, message(0, 60))
			expectEnd(b.t, c, want)
			if err := c.Send(message(0, 1)); !errors.Is(err, want) {
				b.t.Errorf("Send = %v, want %v", err, want)
			}
		})
	}
}

// FuzzAssociation hands an established association any chunks, under the right
// tag and checksum, and then checks that a neighbour is still served.
func FuzzAssociation(f *testing.F) {
	u32 := func(n byte) []byte { return []byte{0, 0, 0, n} }
	f.Add([]byte(data(0, packet.Beginning, message(0, 9))), []byte(data(1, packet.Ending, message(0, 9))))
	f.Add([]byte(packet.New(packet.TypeSack, 0, u32(1), u32(200), []byte{0, 1, 0, 1}, []byte{0, 2, 0, 3}, u32(1))), []byte(packet.Heartbeat(u32(1))))
	f.Add([]byte(packet.New(packet.TypeShutdown, 0, u32(0))), []byte(packet.New(packet.TypeShutdownComplete, 0)))
	f.Add([]byte(packet.New(packet.TypeShutdownAck, 0)), []byte(newInit().Chunks()))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		onBench(t, Options{}, func(b *bench) {
			p, neighbour := b.begin(1), b.begin(2)
			c, next := p.complete(), neighbour.complete()
			go echoAll(c)
			send(b.t, c, message(1, 5000)) // something to acknowledge
			for _, chunks := range [][]byte{first, second} {
				p.say(relativeTo(c.(*association).ours.TSN, chunks))
				time.Sleep(time.Second)
			}
			neighbour.say(data(0, whole, message(0, 60)))
			expect(b.t, next, message(0, 60))
		})
	})
}

// relativeTo lets a fuzzer acknowledge TSNs that it could not guess.
func relativeTo(first packet.TSN, chunks packet.Chunks) packet.Chunks {
	chunks = slices.Clone(chunks)
	for c := range chunks.All() {
		if v := c.Value(); len(v) >= 4 && (c.Type() == packet.TypeSack || c.Type() == packet.TypeShutdown) {
			binary.BigEndian.PutUint32(v, binary.BigEndian.Uint32(v)+uint32(first))
		}
	}
	return chunks
}

// FuzzHandshake hands a listener any packet that has the right checksum.
func FuzzHandshake(f *testing.F) {
	f.Add(uint32(0), []byte(newInit().Chunks()))
	f.Add(uint32(1), []byte(packet.New(packet.TypeCookieEcho, 0, make([]byte, 16))))
	f.Fuzz(func(t *testing.T, tag uint32, chunks []byte) {
		onBench(t, Options{}, func(b *bench) {
			stranger := puppet{bench: b, header: packet.Header{Source: 1, Destination: s1apPort, Tag: packet.Tag(tag)}}
			if answers := stranger.say(chunks); len(answers) > 4*len(chunks) || len(b.waiting) > 0 {
				b.t.Errorf("a stranger gets the answer %x and %d associations", answers, len(b.waiting))
			}
			b.begin(1).complete()
		})
	})
}
