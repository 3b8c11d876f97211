package congestion

import (
	"testing"
	"time"
)

func TestWaitsAreAveragedOverTurnsSinceTheLastLook(t *testing.T) {
	var w Waits
	w.Note(time.Second) // an eNodeB that floods
	for range 99 {
		w.Note(0)
	}
	if first, second := w.Mean(), w.Mean(); first != 10*time.Millisecond || second != 0 {
		t.Errorf("the means are %v and %v", first, second)
	}
}
