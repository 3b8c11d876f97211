package store

import (
	"slices"

	"reveille/internal/aka"
	"reveille/internal/lte"
)

// Reservation is a run of sequence numbers that the HSS may have used.
type Reservation struct {
	IMSI     lte.IMSI // or Everyone
	From, To aka.SEQ  // To is the first that is not included
}

// Everyone stands in a Reservation for all subscribers, present and future.
// Such a reservation starts at zero.
const Everyone lte.IMSI = 0

// compact covers the same numbers with fewer records: it keeps the longest of
// Everyone's, drops what that includes, and joins a run to the one it continues.
func compact(list []Reservation) []Reservation {
	var floor aka.SEQ
	for _, r := range list {
		if r.IMSI == Everyone {
			floor = max(floor, r.To)
		}
	}
	var kept []Reservation
	if floor > 0 {
		kept = append(kept, Reservation{Everyone, 0, floor})
	}
	latest := map[lte.IMSI]int{}
	for _, r := range list {
		if i, ok := latest[r.IMSI]; ok && kept[i].To == r.From {
			kept[i].To = r.To
		} else if r.To > floor {
			latest[r.IMSI], kept = len(kept), append(kept, r)
		}
	}
	return kept
}

// merge adds to a compact list whatever of another it does not cover, as the newer.
func merge(list, more []Reservation) []Reservation {
	known := map[lte.IMSI][]Reservation{}
	for _, r := range list {
		known[r.IMSI] = append(known[r.IMSI], r)
	}
	for _, r := range more {
		if !slices.ContainsFunc(known[r.IMSI], func(k Reservation) bool { return k.From <= r.From && r.To <= k.To }) {
			list = append(list, r)
		}
	}
	return compact(list)
}
