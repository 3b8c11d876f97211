package store

import (
	"bytes"
	"errors"
	"os"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"reveille/internal/ctx"
)

func TestFlushedChangesSurviveACrashAsStale(t *testing.T) {
	r := start(t, open(t, t.TempDir()), roomy)
	if r.Found().Log {
		t.Error("an empty directory has a log")
	}
	moved := phone(1)
	moved.Location.TAI.TAC = 8
	r.put(phone(0), phone(1), phone(2), moved)
	r.delete(phone(2))
	r.flush()
	expectContexts(t, r.crash(), stale, phone(0), moved)
}

func TestUnawaitedChangesShareOneWrite(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := start(t, open(t, t.TempDir()), roomy)
		time.Sleep(time.Second)
		r.put(phones(0, 100)...)
		time.Sleep(gatherFor)
		synctest.Wait()
		expectContexts(t, r.crash(), stale, phones(0, 100)...)
		if n := r.Stats().Writes; n != 1 {
			t.Errorf("%d writes", n)
		}
	})
}

func TestCleanStopCountsOnce(t *testing.T) {
	d := open(t, t.TempDir())
	r := start(t, d, roomy)
	woken, doubted := phone(0), phone(1)
	doubted.Stale = true
	r.put(woken, doubted)
	woken.Security.Uplink += 1000
	r.remember(woken) // a wake is not written
	must(t, r.Close())
	for _, name := range []string{logName, markName} {
		if info, err := os.Stat(d.file(name)); err != nil || info.Mode() != fileMode {
			t.Errorf("%s: %v, %v", name, info, err)
		}
	}
	mark := d.read(t, markName)
	expectContexts(t, d, fresh, woken, doubted)
	expectContexts(t, d, fresh, woken, doubted) // a start that went no further

	r = start(t, d, roomy)
	expectContexts(t, r.crash(), stale, woken, doubted)

	must(t, r.Close())
	must(t, os.WriteFile(d.file(markName), mark, fileMode))
	expectContexts(t, d, stale, woken, doubted) // the mark is another stop's
}

func TestRadioCapabilityIsStoredOnce(t *testing.T) {
	d := open(t, t.TempDir())
	for life := range 2 {
		r := start(t, d, roomy)
		r.put(phones(10*life, 10*life+10)...)
		r.flush()
		d = r.crash()
	}
	other := phone(20)
	other.RadioForPaging = ctx.Share([]byte("paging"))
	r := start(t, d, roomy)
	r.put(other)
	r.flush()
	if n := bytes.Count(d.read(t, logName), capability); n != 1 {
		t.Errorf("it is there %d times", n)
	}
	expectContexts(t, r.crash(), stale, append(phones(0, 20), other)...)
}

func TestRewriteLosesNoChangeThatOvertakesIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const limit = 64 << 10
		r := start(t, open(t, t.TempDir()), limit)
		for r.Stats().Size < limit*3/4 {
			r.put(phones(0, 3)...)
			r.flush()
		}
		moved := phone(0)
		moved.Location.TAI.TAC = 8
		var midway *Dir
		r.memory.Lock()
		r.during = func(*ctx.Stored) {
			if midway == nil {
				r.put(moved, phone(3))
				r.delete(phone(1))
				r.flush()
				midway = r.crash()
			}
		}
		r.memory.Unlock()
		time.Sleep(reviewEvery)
		synctest.Wait()
		if s := r.Stats(); s.Size > limit/8 || s.Behind {
			t.Fatalf("not compacted: %+v", s)
		}
		r.put(phone(4))
		r.flush()
		expectContexts(t, midway, stale, moved, phone(2), phone(3))
		expectContexts(t, r.crash(), stale, moved, phone(2), phone(3), phone(4))
	})
}

func TestLogFallsBehindAndCatchesUp(t *testing.T) {
	for name, c := range map[string]struct {
		fail    func(r *run)
		mention string
	}{
		"a failed write": {func(r *run) { r.current.Load().file.Close() }, "closed"},
		"the limit": {func(r *run) {
			for range 1000 {
				r.Put(phone(0))
			}
		}, "limits.store_size"},
		"a slow disk": {func(r *run) {
			r.writing.Lock()
			defer r.writing.Unlock()
			const large = 1 << 20
			s := phone(0)
			s.AdditionalSecurity = ctx.Share(make([]byte, large))
			for range 2 * maxPending / large {
				r.Put(s)
			}
			if r.flush(); len(r.pending.frames) > maxPending+2*large {
				r.t.Errorf("%d octets are pending", len(r.pending.frames))
			}
		}, "keep up"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				d := open(t, t.TempDir())
				r := start(t, d, 64<<10)
				r.put(phone(0))
				r.flush()
				time.Sleep(syncEvery + gatherFor)
				must(t, os.Mkdir(d.file(draftName), dirMode)) // so that no rewrite succeeds
				c.fail(r)
				r.put(phone(1))
				r.flush()
				time.Sleep(5 * time.Minute)
				r.put(phone(2))
				r.flush()
				lines := r.lines.TakeAll()
				if len(lines) != 1 || !strings.Contains(lines[0].ContextMap()["error"].(string), c.mention) || !r.Stats().Behind {
					t.Fatalf("logged %v, with %+v", lines, r.Stats())
				}
				expectContexts(t, r.crash(), stale, phone(0))

				must(t, os.Remove(d.file(draftName)))
				time.Sleep(maxRetry)
				synctest.Wait()
				if r.lines.Len() != 1 || r.Stats().Behind {
					t.Fatalf("logged %v, with %+v", r.lines.All(), r.Stats())
				}
				expectContexts(t, r.crash(), stale, phones(0, 3)...)
			})
		})
	}
}

func TestStopThatCannotWriteEverythingIsNotClean(t *testing.T) {
	d := open(t, t.TempDir())
	r := start(t, d, 8<<10)
	r.put(phone(0))
	for _, s := range phones(1, 100) {
		r.remember(s)
	}
	expectError(t, r.Close(), ErrTooLarge)
	expectContexts(t, d, stale, phone(0))
	if _, err := os.Stat(d.file(draftName)); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the draft is left: %v", err)
	}
}

func TestConcurrentChangesAndRewrites(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := start(t, open(t, t.TempDir()), 256<<10)
		last := phones(0, 8)
		var ues sync.WaitGroup
		for _, s := range last {
			ues.Go(func() {
				for range 200 {
					s.ServedWithKeys++
					r.put(s)
					r.flush()
					time.Sleep(reviewEvery / 10)
				}
			})
		}
		ues.Wait()
		synctest.Wait()
		if s := r.Stats(); s.Rewrites < 3 || s.Failures > 0 {
			t.Errorf("%+v", s)
		}
		expectContexts(t, r.crash(), stale, last...)
	})
}
