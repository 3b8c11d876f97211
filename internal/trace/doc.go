// Package trace remembers what happened to UEs, within fixed bounds: a History
// of every UE's decisions, and a Tracer of the messages of those being followed.
//
// Neither keeps anything in a UE, so both work for one that was refused before
// it had a context. Their locks are leaves.
package trace
