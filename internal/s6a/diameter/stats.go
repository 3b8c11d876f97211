package diameter

import (
	"net/netip"
	"slices"
)

// State is the health of a connection, from the worst to the best.
type State uint8

// The states.
const (
	Down    State = iota
	Leaving       // either side has sent Disconnect-Peer
	Suspect       // silent for too long, so used only if there is no other
	Open
)

func (s State) usable() bool { return s >= Suspect }

func (s State) String() string { return [...]string{"down", "leaving", "suspect", "open"}[s] }

// Counters only ever grow.
type Counters struct {
	// Requests counts ours. Each ends as one of the next four, or at Close.
	Requests uint64
	Answered uint64 // with any result
	TimedOut uint64
	NoPeer   uint64
	Busy     uint64

	Resent      uint64 // sent again, with the T flag
	Served      uint64 // peers' requests that succeeded, but for the base protocol's
	Refused     uint64 // peers' requests that did not
	Malformed   uint64 // messages that could not be split into AVPs
	TooDeep     uint64 // those of them that passed Config.MaxNesting
	Unexpected  uint64 // answers that nothing waited for
	Connections uint64 // capabilities exchanges that succeeded
}

// Stats is a snapshot of a node.
type Stats struct {
	Counters
	Pending int // of at most Config.MaxPending
	Queued  int // octets that wait to be written
	Peers   []PeerStatus
}

// PeerStatus describes a peer that the node dials.
type PeerStatus struct {
	Addr  netip.AddrPort
	Host  string // as it last called itself
	State State
	Err   error // why it is down, once that is known
}

// Stats returns the figures as they stand.
func (n *Node) Stats() Stats {
	n.mu.Lock()
	defer n.mu.Unlock()
	s := Stats{Counters: n.count, Pending: len(n.pending)}
	for _, l := range n.links {
		s.Queued += l.queued
	}
	for _, p := range n.peers {
		status := PeerStatus{Addr: p.addr, Err: p.err}
		if p.link != nil {
			status.Host, status.State = p.link.host, p.link.state
		}
		s.Peers = append(s.Peers, status)
	}
	return s
}

// Ready reports whether any connection is open.
func (n *Node) Ready() bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.ContainsFunc(n.links, func(l *link) bool { return l.state == Open })
}
