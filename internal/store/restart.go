package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// Node is a GTP node that runs in this process and counts its own restarts.
type Node string

// The nodes.
const (
	MME     Node = "mme"
	Gateway Node = "gateway"
)

var restartHeader = header{magic: "RVL-RSTC", version: 1, payload: 1}

// CountRestart raises a node's restart counter, durably, and returns it. Peers
// learn from the change that the node has lost its sessions (TS 23.007 18).
// The first value is 1, and 255 is followed by 0.
func (d *Dir) CountRestart(node Node) (uint8, error) {
	name := node.file()
	last, err := lastRestart(d.file(name))
	if err != nil {
		return 0, err
	}
	if err := d.Replace(name, restartHeader.seal([]byte{last + 1})); err != nil {
		return 0, fmt.Errorf("saving the restart counter: %w", err)
	}
	return last + 1, nil
}

// Restarts returns a node's restart counter as it is, for a run that has kept the
// node's sessions. Without one, it is CountRestart.
func (d *Dir) Restarts(node Node) (uint8, error) {
	if _, err := os.Stat(d.file(node.file())); errors.Is(err, fs.ErrNotExist) {
		return d.CountRestart(node)
	}
	return lastRestart(d.file(node.file()))
}

func (n Node) file() string { return "restart-" + string(n) }

func lastRestart(path string) (uint8, error) {
	file, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	payload, err := restartHeader.open(file)
	if err != nil {
		return 0, refusal(path, err, "the counter then begins again, and a peer that sees it change drops every session")
	}
	return payload[0], nil
}
