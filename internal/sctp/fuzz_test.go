package sctp

import (
	"encoding/binary"
	"slices"
	"testing"
	"time"

	"reveille/internal/sctp/packet"
)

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
