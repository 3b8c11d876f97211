package store

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"reveille/internal/aka"
	"reveille/internal/lte"
)

var (
	sim = lte.MustIMSI("001010123456780")
	// goldenReservations are what testdata/sqn-v1.hex holds.
	goldenReservations = []Reservation{{Everyone, 0, 0x1000}, {sim, 0x100000, 0x101000}}
)

func openSQNs(t *testing.T, d *Dir, want ...Reservation) *SQNFile {
	t.Helper()
	s, err := d.OpenSQNs()
	must(t, err)
	t.Cleanup(func() { s.Close() })
	if !slices.Equal(s.Earlier(), want) {
		t.Fatalf("Earlier = %v, want %v", s.Earlier(), want)
	}
	return s
}

func TestSQNFormat(t *testing.T) {
	d := open(t, t.TempDir())
	must(t, openSQNs(t, d).Reserve(goldenReservations))
	if got := d.read(t, sqnName); !bytes.Equal(got, golden(t, "sqn-v1")) {
		t.Errorf("the format has changed: %x", got)
	}
	openSQNs(t, d, goldenReservations...)
}

// A crash in Reserve leaves any part of the new records under the old header.
func TestCrashWhileReservingLosesNothingEarlier(t *testing.T) {
	d := open(t, t.TempDir())
	next := Reservation{sim, 0x200000, 0x201000}
	for _, written := range []int{1, recordSize - 1, recordSize} {
		torn := append(golden(t, "sqn-v1"), encodeRecords([]Reservation{next})[:written]...)
		must(t, os.WriteFile(d.file(sqnName), torn, fileMode))
		must(t, openSQNs(t, d, goldenReservations...).Reserve([]Reservation{next}))
		openSQNs(t, d, append(slices.Clone(goldenReservations), next)...)
	}
}

func TestReserveCarriesOnAfterAFailure(t *testing.T) {
	d := open(t, t.TempDir())
	s := openSQNs(t, d)
	writable := s.file
	readOnly, err := os.Open(d.file(sqnName))
	must(t, err)
	defer readOnly.Close()
	if s.file = readOnly; s.Reserve([]Reservation{{sim, 1, 2}}) == nil {
		t.Fatal("Reserve reports a write that failed as durable")
	}
	s.file = writable
	must(t, s.Reserve(goldenReservations))
	openSQNs(t, d, goldenReservations...)
}

func TestRestartsDoNotGrowTheFile(t *testing.T) {
	d := open(t, t.TempDir())
	var want []Reservation
	for run := range aka.SEQ(5) {
		shared := Reservation{Everyone, 0, 10 * (run + 1)}
		must(t, openSQNs(t, d, want...).Reserve([]Reservation{shared, {sim, 100 + run, 101 + run}}))
		want = []Reservation{shared, {sim, 100, 101 + run}}
	}
	openSQNs(t, d, want...)
	if got := len(d.read(t, sqnName)); got != sqnHeader.size()+2*recordSize {
		t.Errorf("the file has %d bytes", got)
	}
}

func FuzzSQNFile(f *testing.F) {
	f.Add(golden(f, "sqn-v1"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if list, err := decodeSQNs(file); err == nil && !bytes.HasPrefix(file[sqnHeader.size():], encodeRecords(list)) {
			t.Errorf("read %v, which the file does not hold", list)
		}
	})
}

func FuzzCompactKeepsEveryNumber(f *testing.F) {
	f.Add([]byte{0, 0, 9, 1, 5, 3, 1, 8, 4, 2, 20, 1, 1, 12, 7})
	f.Fuzz(func(t *testing.T, script []byte) {
		var list []Reservation
		for step := range slices.Chunk(script[:min(len(script)/3, 20)*3], 3) {
			r := Reservation{lte.IMSI(step[0] % 3), aka.SEQ(step[1] % 32), aka.SEQ(step[1]%32 + step[2]%16 + 1)}
			if r.IMSI == Everyone {
				r.From = 0
			}
			list = append(list, r)
		}
		kept := compact(list)
		for imsi := range lte.IMSI(3) {
			for seq := range aka.SEQ(48) {
				covers := func(r Reservation) bool { return (r.IMSI == Everyone || r.IMSI == imsi) && r.From <= seq && seq < r.To }
				if slices.ContainsFunc(list, covers) != slices.ContainsFunc(kept, covers) {
					t.Fatalf("%v became %v", list, kept)
				}
			}
		}
	})
}

func TestSQNFileNeedsNoRoomToBeOpened(t *testing.T) {
	d := open(t, t.TempDir())
	must(t, openSQNs(t, d).Reserve([]Reservation{{Everyone, 0, 10}, {Everyone, 0, 20}}))
	must(t, os.Mkdir(d.file(sqnName+".new"), dirMode)) // so it cannot be tidied
	must(t, openSQNs(t, d, Reservation{Everyone, 0, 20}).Reserve([]Reservation{{Everyone, 0, 30}}))
	openSQNs(t, d, Reservation{Everyone, 0, 30})
}

func TestSQNsOfAnotherDirectoryAreTakenOverOnce(t *testing.T) {
	d, other := open(t, t.TempDir()), open(t, t.TempDir())
	must(t, openSQNs(t, d).Reserve([]Reservation{{Everyone, 0, 10}, {sim, 100, 110}}))
	must(t, openSQNs(t, other).Reserve([]Reservation{{Everyone, 0, 20}, {sim, 200, 210}}))
	for range 2 {
		s, err := d.OpenSQNs(other.path, filepath.Join(other.path, "absent"))
		must(t, err)
		must(t, s.Close())
		openSQNs(t, d, Reservation{Everyone, 0, 20}, Reservation{sim, 100, 110}, Reservation{sim, 200, 210})
	}
}
