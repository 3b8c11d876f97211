package load

import (
	"errors"
	"fmt"
	"net/netip"
	"time"
)

// Kind is what a task is for.
type Kind uint8

// The kinds.
const (
	Attach    Kind = iota
	Wake           // a service request
	Page           // one that answers paging
	Emergency      // one with the emergency RRC cause
	kinds
)

func (k Kind) String() string { return [...]string{"attach", "wake", "page", "emergency"}[k] }

// Report is what happened in a phase, and since the one before.
type Report struct {
	Elapsed time.Duration `json:"-"`
	// CPU is what this whole process used meanwhile.
	CPU time.Duration `json:"-"`
	Of  [kinds]Tally  `json:"-"`
	// Unsent is the tasks of a fixed rate that found no idle UE, or no time.
	Unsent int `json:"unsent"`
	// Reattached is how often a UE found that it was no longer registered.
	Reattached     int `json:"reattached"`
	Retries        int `json:"retries"`
	Authenticated  int `json:"authenticated"`
	Resynchronised int `json:"resynchronised"` // challenges whose SQN was not fresh
	LinksLost      int `json:"associations_lost"`
	ContextLosses  int `json:"restart_counter_changes"`
	OverloadStarts int `json:"overload_starts"`
	// PagedBy counts the pages that were answered, by the MME's S1 address.
	PagedBy map[netip.AddrPort]int `json:"paged_by,omitempty"`
	// Setbacks counts why attempts went wrong.
	Setbacks map[string]int `json:"setbacks,omitempty"`
	Faults   Faults         `json:"faults"`
}

// Tally is the tasks of one kind. Each is served, refused or failed.
type Tally struct {
	Started int `json:"started"`
	Served  int `json:"served"`
	Refused int `json:"refused"`
	Failed  int `json:"failed"`
	// Latency runs from the planned start to the Initial Context Setup that served the UE.
	Latency Histogram `json:"latency_ms"`
}

// Faults are what no load excuses in an MME.
type Faults struct {
	WrongKeys    int `json:"wrong_keys"`
	RepeatedKeys int `json:"repeated_keys"`
	WrongTunnels int `json:"wrong_tunnels"`
	// BadMessages could not be decoded, failed their integrity check or came out of turn.
	BadMessages int `json:"bad_messages"`
	// ForeignRequests came on S11 from an MME that does not hold the session.
	ForeignRequests int `json:"foreign_requests"`
}

func (r *Report) setback(why string) {
	if r.Setbacks == nil {
		r.Setbacks = map[string]int{}
	}
	r.Setbacks[why]++
}

func (r *Report) pagedBy(mme netip.AddrPort) {
	if r.PagedBy == nil {
		r.PagedBy = map[netip.AddrPort]int{}
	}
	r.PagedBy[mme]++
}

func (r *Report) sum(count func(*Tally) int) (total int) {
	for i := range r.Of {
		total += count(&r.Of[i])
	}
	return total
}

// Started counts the tasks of all kinds.
func (r *Report) Started() int { return r.sum(func(t *Tally) int { return t.Started }) }

// Served counts the tasks of all kinds that were served.
func (r *Report) Served() int { return r.sum(func(t *Tally) int { return t.Served }) }

// Rate is the tasks served in a second.
func (r *Report) Rate() float64 { return float64(r.Served()) / max(r.Elapsed, 1).Seconds() }

// Cost is this process's CPU time for each task, in microseconds.
func (r *Report) Cost() float64 { return float64(r.CPU.Microseconds()) / float64(max(r.Started(), 1)) }

// Err is nil if every task was served, no UE had to attach again and the MME made no fault.
func (r *Report) Err() error {
	var all []error
	if started, served := r.Started(), r.Served(); served < started {
		all = append(all, fmt.Errorf("%d of %d requests were not served (%s)", started-served, started, r.setbacks()))
	}
	if r.Reattached > 0 {
		all = append(all, fmt.Errorf("%d UEs had to attach again (%s)", r.Reattached, r.setbacks()))
	}
	return errors.Join(append(all, r.Faults.Err())...)
}

// Err is nil if there is no fault.
func (f Faults) Err() error {
	if f == (Faults{}) {
		return nil
	}
	return fmt.Errorf("the MME is at fault: %s", list(f.counts()))
}

func (f Faults) counts() []count {
	return []count{
		{"wrong KeNBs", f.WrongKeys}, {"repeated KeNBs", f.RepeatedKeys}, {"wrong tunnels", f.WrongTunnels},
		{"bad messages", f.BadMessages}, {"requests for another MME's session", f.ForeignRequests},
	}
}
