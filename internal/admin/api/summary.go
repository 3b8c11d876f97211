package api

import "time"

// Summary is the MME's counters since it started. Two of them give rates.
type Summary struct {
	Time         time.Time         `json:"time"`
	Name         string            `json:"name"`
	NotReady     string            `json:"not_ready,omitzero"`
	ENBs         int               `json:"enbs"`
	IdleUEs      int               `json:"idle_ues"`
	ConnectedUEs int               `json:"connected_ues"`
	Outcomes     []Outcome         `json:"outcomes"`
	Pagings      map[string]uint64 `json:"pagings"`
	Latency      Latency           `json:"latency"`
}

// Outcome counts the procedures of one kind that ended for one reason.
type Outcome struct {
	Procedure string `json:"procedure"`
	Result    string `json:"result"`
	Reason    string `json:"reason"`
	Text      string `json:"text,omitzero"`
	Clause    string `json:"clause,omitzero"`
	Count     uint64 `json:"count"`
}

// Latency is the histogram of accepted service requests.
type Latency struct {
	Count   uint64   `json:"count"`
	Seconds float64  `json:"seconds"`
	Buckets []Bucket `json:"buckets"`
}

// Bucket counts those that took at most Seconds.
type Bucket struct {
	Seconds float64 `json:"seconds"`
	Count   uint64  `json:"count"`
}
