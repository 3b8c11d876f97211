package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"maps"
	"os"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/store/record"
)

// halfSynced returns a log of four UEs, of which the first two have been synced,
// and where each ends.
func halfSynced(t *testing.T) (content []byte, ends []int) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		r := start(t, open(t, t.TempDir()), roomy)
		for n := range 4 {
			s := phone(n)
			r.put(s)
			r.flush()
			if ends = append(ends, int(r.Stats().Size)); n == 1 {
				time.Sleep(syncEvery)
				synctest.Wait()
			}
		}
		content = r.dir.read(t, logName)
	})
	return content, ends
}

func TestTornTailIsRecovered(t *testing.T) {
	whole, ends := halfSynced(t)
	d := withLog(t, whole)
	for length := ends[1]; length < ends[3]; length += 7 {
		kept := phones(0, 2)
		if length >= ends[2] {
			kept = phones(0, 3)
		}
		must(t, os.WriteFile(d.file(logName), whole[:length], fileMode))
		expectContexts(t, d, stale, kept...)
	}

	other, _ := halfSynced(t)
	hole := slices.Clone(whole)
	clear(hole[ends[1]+20 : ends[2]])
	for name, content := range map[string][]byte{
		"zeros":                    slices.Concat(whole[:ends[1]], make([]byte, 4096)),
		"a hole before whole data": hole,
		"another file's blocks":    slices.Concat(whole[:ends[1]], other[ends[1]:]),
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t, withLog(t, content), roomy)
			if torn := r.Found().Torn; torn != int64(len(content)-ends[1]) {
				t.Errorf("%d octets were torn", torn)
			}
			r.put(phone(4)) // which ends just where the fourth began
			r.flush()
			expectContexts(t, r.crash(), stale, phone(0), phone(1), phone(4))
		})
	}
}

func expectRefusal(t *testing.T, d *Dir, content []byte, want error, mentions ...string) {
	t.Helper()
	must(t, os.WriteFile(d.file(logName), content, fileMode))
	_, err := load(t, d, roomy)
	expectError(t, err, want, append(mentions, d.file(logName), "move it away", "attach again")...)
	if !bytes.Equal(d.read(t, logName), content) {
		t.Fatal("the file was changed")
	}
}

func TestDamagedLogIsRefusedAndLeftAlone(t *testing.T) {
	whole, ends := halfSynced(t)
	d := withLog(t, whole)
	for at := 0; at < ends[1]; at += 1 + at/100 {
		flipped, want := slices.Clone(whole), ErrDamaged
		if flipped[at] ^= 0x10; at/4 == 2 { // the version
			want = ErrNewer
		}
		expectRefusal(t, d, flipped, want)
		expectRefusal(t, d, whole[:at], ErrDamaged)
	}
}

// sealed returns a log of one frame, with a valid checksum.
func sealed(kind frameKind, content []byte) []byte {
	var f framer
	start := f.begin(kind, 1)
	f.frames = append(f.frames, content...)
	f.end(start)
	salt(0).seal(f.frames)
	return append(new(logFile).describe(logHeader, 0), f.frames...)
}

func TestSoundFramesThatCannotBeReadAreRefused(t *testing.T) {
	d := open(t, t.TempDir())
	expectRefusal(t, d, sealed(radioFrame+1, nil), ErrNewer, "run that release")
	expectRefusal(t, d, sealed(contextFrame, []byte{0, 0, record.Version + 1}), ErrNewer, "run that release")
	expectRefusal(t, d, sealed(contextFrame, []byte{0, 0, record.Version, 1, 99}), ErrDamaged)
	expectRefusal(t, d, sealed(contextFrame, []byte{7, 0, record.Version}), ErrDamaged, "radio capability")
}

// The golden log holds phone 0, then phone 1, which is deleted again.
func TestGoldenLogOpens(t *testing.T) {
	want := phone(0)
	want.Radio = ctx.Share([]byte("radio"))
	d := withLog(t, golden(t, "contexts-v1"))
	expectContexts(t, d, stale, want)
	must(t, os.WriteFile(d.file(markName), golden(t, "clean-stop-v1"), fileMode))
	expectContexts(t, d, fresh, want)
}

// FuzzContextLog mends the checksums, or little would get past them.
func FuzzContextLog(f *testing.F) {
	f.Add(golden(f, "contexts-v1")[logHeader.size():])
	d, err := Open(f.TempDir())
	if err != nil {
		f.Fatal(err)
	}
	defer d.Close()
	f.Fuzz(func(t *testing.T, frames []byte) {
		content := append(new(logFile).describe(logHeader, 0), frames...)
		for rest := content[logHeader.size():]; len(rest) >= contentAt; {
			length := int(binary.BigEndian.Uint32(rest))
			if length < contentAt || length > len(rest) {
				break
			}
			salt(0).seal(rest[:length])
			rest = rest[length:]
		}
		must(t, os.WriteFile(d.file(logName), content, fileMode))
		r, err := load(t, d, roomy)
		if err != nil && !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrNewer) {
			t.Fatal(err)
		}
		if err == nil && slices.ContainsFunc(slices.Collect(maps.Values(r.ues)), func(s ctx.Stored) bool { return !s.Stale }) {
			t.Error("a context is trusted without a clean stop")
		}
	})
}
