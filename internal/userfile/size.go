package userfile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// The units of a Size.
const (
	KiB = 1 << 10
	MiB = 1 << 20
	GiB = 1 << 30
)

var (
	sizeForm  = regexp.MustCompile(`^(\d{1,9}) ?([kmg])ib?$`)
	sizeUnits = map[string]int{"k": KiB, "m": MiB, "g": GiB}
)

// Size is a number of bytes with its unit, from least to most. It leaves out kB
// and MB, which mean two things.
func Size(least, most int) Word[int] {
	return Word[int]{
		Want: fmt.Sprintf("a size from %s to %s, with its unit (KiB, MiB or GiB)", FormatSize(least), FormatSize(most)),
		Parse: func(s string) (int, bool) {
			parts := sizeForm.FindStringSubmatch(strings.ToLower(s))
			if parts == nil {
				return 0, false
			}
			n, _ := strconv.Atoi(parts[1]) // nine digits fit
			unit := sizeUnits[parts[2]]
			return n * unit, n <= most/unit && n*unit >= least
		},
		Format: FormatSize,
	}
}

// FormatSize writes a size in the largest unit that divides it.
func FormatSize(n int) string {
	switch {
	case n%GiB == 0:
		return fmt.Sprintf("%dGiB", n/GiB)
	case n%MiB == 0:
		return fmt.Sprintf("%dMiB", n/MiB)
	case n%KiB == 0:
		return fmt.Sprintf("%dKiB", n/KiB)
	}
	return fmt.Sprintf("%d bytes", n)
}
