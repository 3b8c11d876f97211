package nas

import (
	"fmt"
	"math"

	"reveille/internal/lte"
)

// RadioCapabilityID stands for a set of radio capabilities, in lower-case hex
// digits (TS 24.501 9.11.3.68).
type RadioCapabilityID string

var radioCapabilityID = &coding[RadioCapabilityID]{
	min: 1, max: math.MaxUint8,
	check: func(id RadioCapabilityID) error {
		if !allIn(string(id), lte.TBCD) {
			return fmt.Errorf("%q is not lower-case hex digits", id)
		}
		return nil
	},
	put: func(dst []byte, id RadioCapabilityID) []byte { return lte.TBCD.Append(dst, string(id)) },
	get: func(b []byte) (RadioCapabilityID, error) {
		// An ID of 14 or 20 digits has no filler, though it may end in f (TS 23.003 29.2).
		digits := lte.TBCD.Read(b)
		if len(digits) == 13 || len(digits) == 19 {
			digits += "f"
		}
		return RadioCapabilityID(digits), nil
	},
}
