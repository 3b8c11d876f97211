package ctx_test

import (
	"math"
	"testing"
	"time"

	"reveille/internal/ctx"
)

func TestInstant(t *testing.T) {
	var never ctx.Instant
	now := time.Date(2030, 5, 6, 7, 8, 9, 123_456_789, time.UTC)
	if ctx.At(time.Time{}) != never || !never.Time().IsZero() || never.After(now) || never.Sub(now) != math.MinInt64 {
		t.Error("the zero Instant is not the zero Time")
	}
	if at := ctx.At(now); !at.Time().Equal(now.Truncate(time.Microsecond)) || at.After(now) {
		t.Errorf("%v became %v", now, at.Time())
	}
	if later := ctx.At(now).Add(time.Minute); !later.After(now) || later.Sub(now) != time.Minute {
		t.Errorf("a minute became %v", later.Sub(now))
	}
}
