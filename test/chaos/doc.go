// Package chaos is a seeded simulation of a bad day: a crowd of UEs in a test/lab
// network whose transports lose, delay, repeat and reorder what each can, and
// whose nodes restart.
//
// A seed chooses a plan (which actions and faults there are, and how many of each)
// and then every event. All runs on one goroutine and a fake clock, so a seed
// gives the same bytes at the same times on every run.
//
// A run is some storms, each followed by a calm. Watchers check every message as
// it passes (outcomes.go, keys.go), and the tables of all nodes are compared in
// each calm (tables.go). The first broken invariant ends the run, and prints the
// story of the UE concerned.
package chaos
