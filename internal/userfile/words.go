package userfile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

type integer interface {
	~int | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Number is a whole number from least to most: decimal, or hex after 0x.
func Number[T integer](least, most T) Word[T] {
	return Word[T]{
		Want: fmt.Sprintf("a whole number from %d to %d", uint64(least), uint64(most)),
		Parse: func(s string) (T, bool) {
			base := 10
			if digits, hex := strings.CutPrefix(strings.ToLower(s), "0x"); hex {
				s, base = digits, 16
			}
			n, err := strconv.ParseUint(s, base, 64)
			return T(n), err == nil && n >= uint64(least) && n <= uint64(most)
		},
		Format: func(n T) string { return strconv.FormatUint(uint64(n), 10) },
	}
}

// Bool is true or false, in any of the usual spellings.
var Bool = Word[bool]{
	Want: "true or false",
	Parse: func(s string) (bool, bool) {
		switch strings.ToLower(s) {
		case "true", "yes", "on", "1":
			return true, true
		case "false", "no", "off", "0":
			return false, true
		}
		return false, false
	},
	Format: strconv.FormatBool,
}

// Choice is one of some values, named as they print, in either letter case.
func Choice[T any](values ...T) Word[T] {
	return Named(func(value T) string { return fmt.Sprint(value) }, values...)
}

// Named is Choice with names of its own.
func Named[T any](name func(T) string, values ...T) Word[T] {
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = name(value)
	}
	last := len(names) - 1
	return Word[T]{
		Want: strings.Join(names[:last], ", ") + " or " + names[last],
		Parse: func(s string) (none T, _ bool) {
			for i, name := range names {
				if strings.EqualFold(s, name) {
					return values[i], true
				}
			}
			return none, false
		},
		Format: name,
	}
}

// Pattern is text that a regular expression matches as a whole.
func Pattern[T ~string](expression, want string) Word[T] {
	pattern := regexp.MustCompile(`^(?:` + expression + `)$`)
	return Word[T]{
		Want:   want,
		Parse:  func(s string) (T, bool) { return T(s), pattern.MatchString(s) },
		Format: func(s T) string { return string(s) },
	}
}

// Optional also takes empty text, for the zero value.
func Optional[T comparable](w Word[T]) Word[T] {
	var zero T
	optional := w
	optional.Parse = func(s string) (T, bool) {
		if s == "" {
			return zero, true
		}
		return w.Parse(s)
	}
	optional.Format = func(value T) string {
		if value == zero {
			return ""
		}
		return w.Format(value)
	}
	return optional
}

// Day is the longest unit of a Duration.
const Day = 24 * time.Hour

// Duration is a time with its unit, from least to most.
func Duration(least, most time.Duration) Word[time.Duration] {
	return Word[time.Duration]{
		Want: fmt.Sprintf("a time from %s to %s, with its unit (ms, s, m, h or d)", FormatDuration(least), FormatDuration(most)),
		Parse: func(s string) (time.Duration, bool) {
			d, ok := parseDuration(strings.ReplaceAll(s, " ", ""))
			return d, ok && d >= least && d <= most
		},
		Format: FormatDuration,
	}
}

func parseDuration(s string) (time.Duration, bool) {
	if days, ok := strings.CutSuffix(s, "d"); ok {
		n, err := strconv.ParseUint(days, 10, 16)
		return time.Duration(n) * Day, err == nil
	}
	d, err := time.ParseDuration(s)
	return d, err == nil
}

// FormatDuration writes a time in the longest unit that divides it.
func FormatDuration(d time.Duration) string {
	switch {
	case d == 0:
		return "0"
	case d%Day == 0:
		return fmt.Sprintf("%dd", d/Day)
	case d%time.Hour == 0:
		return fmt.Sprintf("%dh", d/time.Hour)
	case d%time.Minute == 0:
		return fmt.Sprintf("%dm", d/time.Minute)
	}
	return d.String()
}

// Moment needs a zone with a time of day. A date alone is its start in UTC.
var Moment = Word[time.Time]{
	Want: "a date such as 2030-01-31, or a time such as 2030-01-31T18:00:00Z",
	Parse: func(s string) (time.Time, bool) {
		t, err := time.Parse(time.RFC3339, s)
		if err != nil {
			t, err = time.Parse(time.DateOnly, s)
		}
		return t.UTC(), err == nil && t.Year() >= 1970 && t.UTC().Year() <= 9999
	},
	Format: func(t time.Time) string { return t.Format(time.RFC3339) },
}
