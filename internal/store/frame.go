package store

import (
	"encoding/binary"
	"hash/crc32"
	"sync/atomic"

	"reveille/internal/ctx"
	"reveille/internal/store/record"
)

// A frame of the context log is its whole length, a checksum, a kind, a key, and
// then its content.
const (
	checksumAt = 4
	kindAt     = 8
	keyAt      = 9
	contentAt  = 17

	maxFrame = 16 << 20 // far above any context, so that a wild length costs no memory
)

type frameKind uint8

const (
	// A context is the numbers of its two radio capabilities, then its record.
	contextFrame frameKind = 1 + iota
	// A base is a context that a rewrite copied while the UEs were being served.
	// It yields to any context or deletion of its key, before it or after.
	baseFrame
	deletionFrame
	// A radio capability has its number for a key.
	radioFrame
)

type frame []byte

func (f frame) kind() frameKind { return frameKind(f[kindAt]) }
func (f frame) key() uint64     { return binary.BigEndian.Uint64(f[keyAt:]) }
func (f frame) content() []byte { return f[contentAt:] }

// salt starts every checksum of one file. After a power cut a file's tail can show
// blocks that an earlier file left on the disk, and they must not pass for its own.
type salt uint32

func (s salt) checksum(f frame) uint32 {
	return crc32.Update(crc32.Update(uint32(s), castagnoli, f[:checksumAt]), castagnoli, f[kindAt:])
}

// seal fills in the checksums of a run of frames.
func (s salt) seal(frames []byte) {
	for len(frames) > 0 {
		f := frames[:binary.BigEndian.Uint32(frames)]
		binary.BigEndian.PutUint32(f[checksumAt:], s.checksum(f))
		frames = frames[len(f):]
	}
}

// radioNumber stands for a radio capability in one file. Zero is none.
type radioNumber uint64

// framer turns changes into frames, which are yet to be sealed.
type framer struct {
	frames    []byte
	radios    map[ctx.Shared]radioNumber // those that it has written
	lastRadio *atomic.Uint64             // shared by all that write to a file
}

func newFramer(lastRadio *atomic.Uint64) framer {
	return framer{radios: map[ctx.Shared]radioNumber{}, lastRadio: lastRadio}
}

func (f *framer) context(kind frameKind, s *ctx.Stored) {
	radio, forPaging := f.radio(s.Radio), f.radio(s.RadioForPaging)
	start := f.begin(kind, uint64(s.StoreKey()))
	f.frames = binary.AppendUvarint(binary.AppendUvarint(f.frames, uint64(radio)), uint64(forPaging))
	f.frames = record.AppendWithoutRadio(f.frames, s)
	f.end(start)
}

func (f *framer) deletion(key ctx.StoreKey) { f.end(f.begin(deletionFrame, uint64(key))) }

// radio writes a capability if it is new: it runs to kilobytes, and every device
// of a model has the same.
func (f *framer) radio(capability ctx.Shared) radioNumber {
	number, known := f.radios[capability]
	if !known && capability != (ctx.Shared{}) {
		number = radioNumber(f.lastRadio.Add(1))
		f.radios[capability] = number
		start := f.begin(radioFrame, uint64(number))
		f.frames = capability.AppendTo(f.frames)
		f.end(start)
	}
	return number
}

func (f *framer) begin(kind frameKind, key uint64) (start int) {
	start = len(f.frames)
	f.frames = append(append(f.frames, make([]byte, kindAt)...), byte(kind))
	f.frames = binary.BigEndian.AppendUint64(f.frames, key)
	return start
}

func (f *framer) end(start int) {
	binary.BigEndian.PutUint32(f.frames[start:], uint32(len(f.frames)-start))
}
