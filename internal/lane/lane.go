// Package lane splits state that every event writes, so that two cores seldom
// need the same lock or cache line.
//
// eNodeBs are dealt to the lanes in turn, and a UE follows its eNodeB. Any
// goroutine may use any lane: the choice affects speed alone. It does not depend
// on the processor, so that a simulation can be replayed.
package lane

// Count is the number of lanes.
const Count = 16

// Lane is a number below Count.
type Lane uint8

// Of deals the nth of anything to a lane.
func Of(n uint32) Lane { return Lane(n % Count) }
