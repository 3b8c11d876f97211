package ctx

import (
	"time"

	"reveille/internal/lte"
)

// Claim is the grounds on which a member of a pool holds a UE.
type Claim struct {
	IMSI lte.IMSI
	// Epoch is when the UE was last authenticated. A UE changes members only by
	// authenticating, so the later epoch has it.
	Epoch time.Time
	// Heard is when the member last served the UE under those keys, if it has
	// them, and Serving says that it still does. They settle a tie.
	Heard   time.Time
	Serving bool
	// MovedTunnel is set once the member has told the SGW to turn to it.
	MovedTunnel bool
	// Digest and Sought stand for the record that goes with the claim, so that a UE
	// is not handed over with a change that its heir would miss.
	Digest uint64
	Sought bool
}
