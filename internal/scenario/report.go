package scenario

import (
	"fmt"
	"io"
	"slices"
	"time"

	"reveille/internal/pcap"
	"reveille/internal/sim/flow"
)

// Draw returns the step and its call flow, in which the cells share a lifeline.
func (s Scene) Draw() string {
	const radio, wide, narrow = "eNodeB", 50, 46
	heading := s.Step
	if s.Line > 0 {
		heading = fmt.Sprintf("line %d: %s", s.Line, s.Step)
	}
	if len(s.Messages) == 0 {
		return heading + "\n"
	}
	if s.Messages[0].Protocol == gmm {
		return heading + "\n" + flow.NewLadder([]string{nodeMS, nodeNetwork}, wide).Draw(s.Messages)
	}
	nodes, gaps := []string{radio, nodeMME, nodeSGW}, []int{wide, narrow}
	messages := slices.Clone(s.Messages)
	for i := range messages {
		for _, node := range []*flow.Node{&messages[i].From, &messages[i].To} {
			if !slices.Contains(coreNodes, node.Name) {
				node.Name = radio
			} else if !slices.Contains(nodes, node.Name) {
				nodes, gaps = append(nodes, node.Name), append(gaps, len(radio)*2)
			}
		}
	}
	return heading + "\n" + flow.NewLadder(nodes, gaps...).Draw(messages)
}

// Verdict is one line, and a second that says why if the scenario failed.
func (r *Result) Verdict() string {
	took := r.Took.Round(time.Millisecond)
	if r.Err != nil {
		return fmt.Sprintf("FAIL %s (%v)\n     %v\n", r.Scenario.Name, took, r.Err)
	}
	return fmt.Sprintf("PASS %s (%v)\n", r.Scenario.Name, took)
}

// Failures counts the results that are no pass.
func Failures(results []*Result) (n int) {
	for _, r := range results {
		if r.Err != nil {
			n++
		}
	}
	return n
}

// WritePcap writes the messages of all the results as one capture.
func WritePcap(w io.Writer, results []*Result) error {
	var packets []pcap.Packet
	for _, r := range results {
		for _, scene := range r.Scenes {
			for _, m := range scene.Messages {
				if len(m.Data) > 0 { // in Iu mode, most cross as a name alone
					packets = append(packets, m.Packet())
				}
			}
		}
	}
	return pcap.Write(w, packets)
}
