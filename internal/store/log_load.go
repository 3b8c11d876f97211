package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"sync"

	"reveille/internal/ctx"
	"reveille/internal/store/record"
)

// Found is what an earlier run left.
type Found struct {
	// Log is false if there was none: whatever contexts there were are lost.
	Log      bool
	Clean    bool // that run stopped cleanly, so its COUNTs are final
	Contexts int
	Torn     int64 // the octets at the end that were never written whole
}

// contents is where a log's contexts are, between OpenContexts and Restore.
type contents struct {
	offsets []int64 // of each key's last word, in order
	radios  map[radioNumber]ctx.Shared
}

// OpenContexts checks the context log, and changes nothing. Restore comes next,
// and then Start.
func (d *Dir) OpenContexts(o LogOptions) (*Log, error) {
	l := newLog(d, o)
	file, err := os.OpenFile(d.file(logName), os.O_RDWR, fileMode)
	if errors.Is(err, fs.ErrNotExist) {
		return l, nil
	} else if err != nil {
		return nil, err
	}
	f := &logFile{file: file, limit: o.Limit}
	if err := l.survey(f); err != nil {
		file.Close()
		return nil, l.refusal(err)
	}
	l.current.Store(f)
	// A mark that cannot be read costs no more than authenticating every UE.
	mark, _ := os.ReadFile(d.file(markName))
	l.found.Clean = l.found.Torn == 0 && bytes.Equal(mark, f.describe(markHeader, f.size.Load()))
	return l, nil
}

// Found returns what OpenContexts found.
func (l *Log) Found() Found { return l.found }

func (l *Log) refusal(err error) error {
	return refusal(l.dir.file(logName), err, "every UE will have to attach again")
}

func (f *logFile) readHeader() error {
	info, err := f.file.Stat()
	if err != nil {
		return err
	}
	start := make([]byte, logHeader.size())
	n, err := f.file.ReadAt(start, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	payload, err := logHeader.open(start[:n])
	if err != nil {
		return err
	}
	f.salt, f.synced = salt(binary.BigEndian.Uint32(payload)), int64(binary.BigEndian.Uint64(payload[4:]))
	f.size.Store(info.Size())
	return nil
}

// survey reads the whole file, but decodes nothing: most of it may be outdated.
func (l *Log) survey(f *logFile) error {
	if err := f.readHeader(); err != nil {
		return err
	}
	const deleted = 0
	latest := map[ctx.StoreKey]int64{}
	l.contents.radios = map[radioNumber]ctx.Shared{0: {}}
	r, frames := f.readFrom(int64(logHeader.size())), 0
	for ; ; frames++ {
		offset := r.offset
		next, err := r.next()
		if errors.Is(err, errTorn) {
			break
		} else if err != nil {
			return err
		}
		switch key := ctx.StoreKey(next.key()); next.kind() {
		case contextFrame:
			latest[key] = offset
		case baseFrame:
			if _, overtaken := latest[key]; !overtaken {
				latest[key] = offset
			}
		case deletionFrame:
			latest[key] = deleted
		case radioFrame:
			number, capability := radioNumber(next.key()), ctx.Share(next.content())
			l.contents.radios[number], l.pending.radios[capability] = capability, number
			l.lastRadio.Store(max(l.lastRadio.Load(), uint64(number)))
		default:
			return fmt.Errorf("%w (it has a frame of kind %d)", ErrNewer, next.kind())
		}
	}
	if r.offset < f.synced {
		return fmt.Errorf("%w (at octet %d, of %d that were safely written)", ErrDamaged, r.offset, f.synced)
	}
	offsets := make([]int64, 0, len(latest))
	for _, offset := range latest {
		if offset != deleted {
			offsets = append(offsets, offset)
		}
	}
	slices.Sort(offsets)
	l.contents.offsets = offsets
	l.found = Found{Log: true, Contexts: len(offsets), Torn: f.size.Swap(r.offset) - r.offset}
	l.needed = r.offset / int64(max(frames, 1)) * int64(len(offsets))
	return nil
}

// Restore passes each context to take, from several goroutines at once. take may
// keep all that the context refers to. Unless the last stop was clean, all are Stale.
func (l *Log) Restore(take func(*ctx.Stored)) error {
	defer func() { l.contents = contents{} }()
	offsets := l.contents.offsets
	failures := make([]error, runtime.GOMAXPROCS(0))
	var readers sync.WaitGroup
	for i, share := range slices.Collect(slices.Chunk(offsets, len(offsets)/len(failures)+1)) {
		readers.Go(func() { failures[i] = l.restore(share, take) })
	}
	readers.Wait()
	for _, err := range failures {
		if err != nil {
			return l.refusal(err)
		}
	}
	return nil
}

func (l *Log) restore(offsets []int64, take func(*ctx.Stored)) error {
	var decoder record.Decoder
	var s ctx.Stored
	r := l.current.Load().readFrom(offsets[0])
	for _, offset := range offsets {
		if err := r.skipTo(offset); err != nil {
			return err
		}
		f, err := r.next()
		if err != nil {
			return err
		}
		switch err := l.contents.decode(&decoder, f.content(), &s); {
		case errors.Is(err, record.ErrNewer):
			return fmt.Errorf("%w (%w)", ErrNewer, err)
		case err != nil:
			return fmt.Errorf("%w (at octet %d: %w)", ErrDamaged, offset, err)
		}
		s.Stale = s.Stale || !l.found.Clean
		take(&s)
	}
	return nil
}

func (c *contents) decode(decoder *record.Decoder, b []byte, s *ctx.Stored) error {
	var radios [2]ctx.Shared
	for i := range radios {
		number, n := binary.Uvarint(b)
		capability, known := c.radios[radioNumber(number)]
		if n <= 0 || !known {
			return errors.New("a radio capability is missing")
		}
		radios[i], b = capability, b[n:]
	}
	err := decoder.Decode(b, s)
	s.Radio, s.RadioForPaging = radios[0], radios[1]
	return err
}
