package store

import (
	"errors"
	"os"
	"time"

	"go.uber.org/zap"

	"reveille/internal/ctx"
)

const (
	// minGrowth keeps a small log from being rewritten all the time.
	minGrowth = 32 << 20
	// chunkSize is all the memory that a rewrite needs for its contexts.
	chunkSize = 256 << 10

	reviewEvery = time.Second / 4
	maxRetry    = 30 * time.Second
)

var errStopped = errors.New("the log is closing")

// Source goes through every context. It may hold a lock while it calls lend, which
// never blocks. After each it calls proceed, which may, and stops if that is false.
type Source func(lend func(*ctx.Stored), proceed func() bool)

// maintain rewrites the log whenever it is bloated or behind, until Close.
func (l *Log) maintain() {
	behind, failing := false, false
	for wait := reviewEvery; l.pause(wait); {
		f := l.current.Load()
		if err := f.err(); err != nil && !behind {
			behind = true
			l.count(err)
			l.log.Error("contexts are not being saved; service goes on, but a restart now would lose the latest UEs", zap.Error(err))
		}
		if !behind && !l.bloated(f) {
			continue
		}
		switch err := l.rewrite(l.source, l.stop); {
		case errors.Is(err, errStopped):
		case err != nil:
			if l.count(err); !behind && !failing {
				l.log.Warn("the context log cannot be compacted, and goes on growing", zap.Error(err))
			}
			wait, failing = min(2*wait, maxRetry), true
		default:
			if behind {
				l.log.Info("contexts are being saved again, and none is missing")
			}
			wait, behind, failing = reviewEvery, false, false
		}
	}
}

func (l *Log) count(failure error) {
	if l.failures.Add(1); errors.Is(failure, ErrTooLarge) {
		l.tooLarge.Add(1)
	}
}

// bloated lets a file double, so that rewriting at most doubles the work; or, near
// its limit, use half of the room that is left.
func (l *Log) bloated(f *logFile) bool {
	room := max(l.limit-l.needed, l.limit/16)
	return f.size.Load()-l.needed > min(max(l.needed, minGrowth), room/2)
}

// rewrite replaces the file with one of only the present contexts. Changes go to
// both meanwhile, so a crash at any point loses nothing.
func (l *Log) rewrite(source Source, stop <-chan struct{}) error {
	draft, err := createLogFile(l.dir.file(draftName), l.limit)
	if err != nil {
		return err
	}
	l.drain(draft)
	l.fill(draft, source, stop)
	if draft.err() == nil {
		draft.sync()
		draft.fail(draft.file.Sync()) // for the header
	}
	if err = draft.err(); err == nil {
		err = os.Rename(l.dir.file(draftName), l.dir.file(logName))
	}
	unused := draft
	if err == nil {
		draft.fail(syncDir(l.dir.path))
	}
	l.writing.Lock()
	if l.draft = nil; err == nil {
		unused = l.current.Swap(draft)
	}
	l.writing.Unlock()
	if unused != nil {
		unused.file.Close()
	}
	if err != nil {
		os.Remove(l.dir.file(draftName))
		return err
	}
	l.needed = draft.size.Load()
	l.rewrites.Add(1)
	return draft.err()
}

func (l *Log) fill(draft *logFile, source Source, stop <-chan struct{}) {
	chunk := newFramer(&l.lastRadio)
	write := func() bool {
		select {
		case <-stop:
			draft.fail(errStopped)
		default:
		}
		l.writing.Lock()
		defer l.writing.Unlock()
		draft.append(chunk.frames)
		chunk.frames = chunk.frames[:0]
		return draft.err() == nil
	}
	source(
		func(s *ctx.Stored) { chunk.context(baseFrame, s) },
		func() bool { return len(chunk.frames) < chunkSize || write() },
	)
	write()
}
