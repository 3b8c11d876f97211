package scenario

import (
	"fmt"
	"net/netip"
	"slices"
	"sync"

	"reveille/internal/sim/flow"
	"reveille/internal/sim/live"
)

const maxMessages = 200_000

// What the core's nodes are called.
const (
	nodeMME = live.MME
	nodeSGW = live.SGW
	nodeVLR = "VLR"
	nodeIWS = "IWS"
)

var coreNodes = []string{nodeMME, nodeSGW, nodeVLR, nodeIWS}

// recorder gathers the messages of every interface, from any goroutine.
type recorder struct {
	mu       sync.Mutex
	messages []flow.Message
	full     bool
}

func (r *recorder) add(m flow.Message) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.full = len(r.messages) == maxMessages; !r.full && !m.Supervision() {
		r.messages = append(r.messages, m)
	}
}

// between adds a message that crosses a real socket now.
func (r *recorder) between(m flow.Message, mme netip.Addr, peer flow.Node, toMME bool) {
	r.add(m.Between(flow.Node{Name: nodeMME, Addr: mme}, peer, !toMME))
}

// all returns the messages so far, which never change.
func (r *recorder) all() []flow.Message {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clip(r.messages)
}

func (r *recorder) overflow() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.full {
		return fmt.Errorf("more than %d messages have been sent; shorten the scenario", maxMessages)
	}
	return nil
}
