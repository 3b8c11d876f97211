package store

import (
	"flag"
	"testing"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/test/kit"
)

var population = flag.Int("contexts", 100_000, "how many contexts the benchmarks of the log hold")

// crowd is a Source of phones, which takes no memory.
func crowd(lend func(*ctx.Stored), proceed func() bool) {
	s := phone(0)
	for n := 0; n < *population && proceed(); n++ {
		s.IMSI++
		lend(s)
	}
}

func startCrowd(b *testing.B) *Log {
	b.Helper()
	d, err := Open(b.TempDir())
	kit.Must(b, err)
	b.Cleanup(func() { d.Close() })
	l, err := d.OpenContexts(LogOptions{Limit: 1 << 40})
	kit.Must(b, err)
	kit.Must(b, l.Start(crowd))
	return l
}

// BenchmarkCommit has 64 UEs at a time wait for their writes, with syncs and
// rewrites going on.
func BenchmarkCommit(b *testing.B) {
	l, s, waiting := startCrowd(b), phone(0), make(chan struct{}, 64)
	done := func() { <-waiting }
	b.ReportAllocs()
	for n := 0; b.Loop(); n++ {
		waiting <- struct{}{}
		s.IMSI = sim + lte.IMSI(n%*population)
		l.Put(s)
		l.Flush(done)
	}
	if kit.Must(b, l.Close()); l.Stats().Failures > 0 {
		b.Error("the log fell behind")
	}
}

func BenchmarkLoad(b *testing.B) {
	written := startCrowd(b)
	kit.Must(b, written.Close())
	b.ReportAllocs()
	for b.Loop() {
		l, err := written.dir.OpenContexts(LogOptions{})
		kit.Must(b, err)
		kit.Must(b, l.Restore(func(*ctx.Stored) {}))
		kit.Must(b, l.Close())
	}
	b.ReportMetric(float64(written.Stats().Size)/float64(*population), "octets/UE")
}

func BenchmarkRewrite(b *testing.B) {
	l := startCrowd(b)
	kit.Must(b, l.Close())
	b.ReportAllocs()
	for b.Loop() {
		kit.Must(b, l.rewrite(crowd, nil))
	}
}
