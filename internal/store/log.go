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
)

// syncEvery bounds what a power cut loses.
const syncEvery = time.Second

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

// DistrustContexts has the log read as after a crash from now on, and reports whether
// there is one.
func (d *Dir) DistrustContexts() (found bool, _ error) {
	for _, name := range []string{markName, draftName} {
		if err := os.Remove(d.file(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return false, err
		}
	}
	_, absent := os.Stat(d.file(logName))
	return absent == nil, syncDir(d.path)
}

func (l *Log) prepare(source Source) error {
	if _, err := l.dir.DistrustContexts(); err != nil {
		return err
	}
	f := l.current.Load()
	if f == nil {
		return l.rewrite(source, nil)
	}
	// Whole frames may lie beyond a torn one, and must not come back after new ones.
	return errors.Join(f.file.Chmod(fileMode), f.file.Truncate(f.size.Load()), f.file.Sync())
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
