package ctx

import "reveille/internal/s11/gtpv2"

// Stored is a UE as it is kept across a restart, or handed to another MME.
type Stored struct {
	UE
	// Stale says that the UE may have used later COUNTs than these, so its keys
	// must not be used again.
	Stale bool
	// Connected says that the SGW may hold an eNodeB's end of its bearers.
	Connected bool
	// Sought says that downlink data may be waiting for it at the SGW.
	Sought bool
	// SGWRestarts is the restart counter that its SGW had, if that is known.
	SGWRestarts gtpv2.Optional[uint8]
}
