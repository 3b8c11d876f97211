//go:build linux

package main

import (
	"encoding/xml"
	"strings"
	"testing"
)

func TestBenchmarksAreJudgedByTheirMedians(t *testing.T) {
	results := parse(`goos: linux
BenchmarkCycle     	  100	      9000 ns/op	     512 B/op	       1 allocs/op
BenchmarkCycle     	  100	      6000 ns/op	     512 B/op	       2 allocs/op
BenchmarkCycle     	  100	      5000 ns/op	     512 B/op	       1 allocs/op
BenchmarkCycle-2   	  100	      4000.5 ns/op	 7 MB/s     0 B/op	      10 allocs/op
PASS`)
	if results["Cycle"] != (result{6000, 2}) || results["Cycle-2"] != (result{4000.5, 10}) {
		t.Error(results)
	}
	enough := func(times float64) bool { return times >= 1.7 }
	if r := ratio(results, "Cycle", "Cycle-2", "", "", enough); r.verdict != met(false) || !strings.HasPrefix(r.value, "1.50 times") {
		t.Error(r)
	}
	if r := ratio(results, "Cycle", "Absent", "", "", enough); r.verdict != unmeasured {
		t.Error(r)
	}
}

func TestThePlotKeepsEveryPointWithinItsAxes(t *testing.T) {
	var picture struct {
		Points []struct {
			X float64 `xml:"cx,attr"`
			Y float64 `xml:"cy,attr"`
		} `xml:"g>circle"`
	}
	if err := xml.Unmarshal([]byte(plot([]point{{1000, 0, 0}, {5000, 0.1, 1}, {10_000, 40, 1000}})), &picture); err != nil || len(picture.Points) != 6 {
		t.Fatal(picture, err)
	}
	for _, p := range picture.Points {
		if !(p.X >= left && p.X <= right && p.Y >= top && p.Y <= bottom) {
			t.Errorf("%v is outside", p)
		}
	}
}
