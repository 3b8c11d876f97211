package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"reveille/internal/ctx"
)

const (
	// gatherFor is how long a change that nobody waits for may wait for company.
	gatherFor = 5 * time.Millisecond
	// syncEvery bounds what a power cut loses.
	syncEvery = time.Second
	// maxPending bounds the changes that pile up behind a slow disk.
	maxPending = 32 << 20
)

var errSlowDisk = errors.New("the disk does not keep up")

// LogOptions is what a Log needs.
type LogOptions struct {
	Limit int64 // of the file, in octets
	Log   *zap.Logger
}

// Log is the UE contexts on disk: a file that changes are appended to, and that
// is now and then written afresh from the MME's memory.
//
// Put, Delete and Flush never wait for the disk. If it is full, slow or faulty,
// the log falls behind: it drops changes until a rewrite has succeeded.
type Log struct {
	dir      *Dir
	limit    int64
	log      *zap.Logger
	found    Found
	contents contents

	mu        sync.Mutex
	pending   framer
	overrun   bool     // a change has been dropped from pending
	unwritten bool     // a change is pending, or being written
	waiting   []func() // for that
	closed    bool
	lastRadio atomic.Uint64

	writing sync.Mutex // taken before mu; held to append to a file, or to replace one
	current atomic.Pointer[logFile]
	draft   *logFile // during a rewrite
	spare   []byte

	source Source
	needed int64 // the size of the file, were nothing in it outdated

	changed, awaited, stop chan struct{}
	running                sync.WaitGroup

	writes, rewrites, failures, tooLarge atomic.Uint64
}

func newLog(d *Dir, o LogOptions) *Log {
	l := &Log{
		dir: d, limit: o.Limit, log: cmp.Or(o.Log, zap.NewNop()),
		changed: make(chan struct{}, 1), awaited: make(chan struct{}, 1), stop: make(chan struct{}),
	}
	l.pending = newFramer(&l.lastRadio)
	return l
}

// Start makes the log ready for changes. Nothing may be accepted or sent under a
// restored key before it returns: until then, a crash would pass for a clean stop.
func (l *Log) Start(source Source) error {
	if err := l.prepare(source); err != nil {
		return fmt.Errorf("opening the context log: %w", err)
	}
	l.source = source
	l.running.Go(l.write)
	l.running.Go(l.maintain)
	l.running.Go(func() {
		for l.pause(syncEvery) {
			l.current.Load().sync()
		}
	})
	return nil
}

func (l *Log) prepare(source Source) error {
	for _, name := range []string{markName, draftName} {
		if err := os.Remove(l.dir.file(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if err := syncDir(l.dir.path); err != nil {
		return err
	}
	f := l.current.Load()
	if f == nil {
		return l.rewrite(source, nil)
	}
	// Whole frames may lie beyond a torn one, and must not come back after new ones.
	return errors.Join(f.file.Chmod(fileMode), f.file.Truncate(f.size.Load()), f.file.Sync())
}

// Put stores a context in place of any other with its key. It only borrows s.
func (l *Log) Put(s *ctx.Stored) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.admit() {
		l.pending.context(contextFrame, s)
	}
}

// Delete removes a context.
func (l *Log) Delete(key ctx.StoreKey) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.admit() {
		l.pending.deletion(key)
	}
}

func (l *Log) admit() bool {
	if l.closed {
		return false
	}
	if len(l.pending.frames) == 0 {
		signal(l.changed)
	}
	l.unwritten = true
	l.overrun = l.overrun || len(l.pending.frames) > maxPending
	return !l.overrun
}

// Flush calls done once every earlier change has reached the kernel, and so would
// outlive the process, or has been dropped. It does not wait for an fsync.
func (l *Log) Flush(done func()) {
	l.mu.Lock()
	wait := l.unwritten && !l.overrun
	if wait {
		l.waiting = append(l.waiting, done)
	}
	l.mu.Unlock()
	if wait {
		signal(l.awaited)
	} else {
		done()
	}
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// pause reports whether the log still runs after a while.
func (l *Log) pause(d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-l.stop:
		return false
	}
}

// write runs until Close. Changes that arrive during one write share the next.
func (l *Log) write() {
	gather := time.NewTimer(gatherFor)
	defer gather.Stop()
	for {
		select {
		case <-l.changed:
			gather.Reset(gatherFor)
			continue
		case <-gather.C:
		case <-l.awaited:
		case <-l.stop:
			return
		}
		l.drain(nil)
	}
}

// drain writes what is pending. If it is given a draft, that gets all later
// changes too.
func (l *Log) drain(draft *logFile) {
	l.writing.Lock()
	l.mu.Lock()
	frames, overrun, waiting := l.pending.frames, l.overrun, l.waiting
	if draft != nil { // it has none of the radio capabilities
		l.pending = newFramer(&l.lastRadio)
	}
	l.pending.frames, l.overrun, l.waiting = l.spare[:0], false, nil
	l.mu.Unlock()
	if l.spare = frames; cap(frames) > maxPending/8 { // a burst's memory is given back
		l.spare = nil
	}

	for _, f := range [...]*logFile{l.current.Load(), l.draft} {
		if f == nil {
			continue
		}
		if overrun {
			f.fail(errSlowDisk)
		}
		f.append(frames)
	}
	if len(frames) > 0 {
		l.writes.Add(1)
	}
	l.draft = cmp.Or(draft, l.draft)

	l.mu.Lock()
	if l.unwritten = len(l.pending.frames) > 0; !l.unwritten {
		waiting, l.waiting = append(waiting, l.waiting...), nil
	}
	l.mu.Unlock()
	l.writing.Unlock()
	for _, done := range waiting {
		done()
	}
}

// Close stops the log. The MME must be closed by now, so that its COUNTs are
// final: they are all written, and the stop is marked as clean. After an error the
// next start finds the log as a crash would have left it.
func (l *Log) Close() error {
	defer func() {
		if f := l.current.Load(); f != nil {
			f.file.Close()
		}
	}()
	l.mu.Lock()
	l.closed = true
	l.mu.Unlock()
	if l.source == nil { // it never started, and has changed nothing
		return nil
	}
	close(l.stop)
	l.running.Wait()
	l.drain(nil)
	l.current.Load().sync()
	if err := l.rewrite(l.source, nil); err != nil {
		return err
	}
	f := l.current.Load()
	return l.dir.Replace(markName, f.describe(markHeader, f.size.Load()))
}

// LogStats is for metrics.
type LogStats struct {
	Size   int64
	Behind bool
	// Failures is how often it fell behind, or failed to rewrite itself, and
	// TooLarge how often that was for its limit.
	Writes, Rewrites, Failures, TooLarge uint64
}

// Stats may be called after Start.
func (l *Log) Stats() LogStats {
	f := l.current.Load()
	return LogStats{f.size.Load(), f.err() != nil, l.writes.Load(), l.rewrites.Load(), l.failures.Load(), l.tooLarge.Load()}
}
