package store

import (
	"cmp"
	"errors"
	"time"

	"reveille/internal/ctx"
)

const (
	// gatherFor is how long a change that nobody waits for may wait for company.
	gatherFor = 5 * time.Millisecond
	// maxPending bounds the changes that pile up behind a slow disk.
	maxPending = 32 << 20
)

var errSlowDisk = errors.New("the disk does not keep up")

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
