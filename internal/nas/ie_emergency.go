package nas

import (
	"errors"
	"fmt"

	"reveille/internal/lte"
)

// EmergencyCategory is the services behind a number (TS 24.008 10.5.4.33).
type EmergencyCategory uint8

// The emergency services.
const (
	Police EmergencyCategory = 1 << iota
	Ambulance
	FireBrigade
	MarineGuard
	MountainRescue

	allEmergencyServices = MountainRescue<<1 - 1
)

// EmergencyNumber is a local emergency number (TS 24.008 10.5.3.13).
type EmergencyNumber struct {
	Number   string            `json:"number"`
	Category EmergencyCategory `json:"category"`
}

func checkEmergencyNumbers(list []EmergencyNumber) error {
	for _, n := range list {
		if n.Number == "" || !allIn(n.Number, lte.Dialled[:0xf]) {
			return fmt.Errorf("%q cannot be dialled", n.Number)
		}
	}
	return nil
}

var emergencyNumbers = &coding[[]EmergencyNumber]{
	min: 3, max: 48,
	check: checkEmergencyNumbers,
	put: func(dst []byte, list []EmergencyNumber) []byte {
		for _, n := range list {
			dst = append(dst, byte(1+(len(n.Number)+1)/2), byte(n.Category))
			dst = lte.Dialled.Append(dst, n.Number)
		}
		return dst
	},
	get: func(b []byte) (list []EmergencyNumber, _ error) {
		for len(b) > 0 {
			entry, rest, whole := lv.cut(b, 0)
			if !whole || len(entry) < 2 {
				return nil, errors.New("a number is cut short")
			}
			list = append(list, EmergencyNumber{lte.Dialled.Read(entry[1:]), EmergencyCategory(entry[0]) & allEmergencyServices})
			b = rest
		}
		return list, checkEmergencyNumbers(list)
	},
}
