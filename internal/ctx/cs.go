package ctx

import (
	"reveille/internal/lte"
	"reveille/internal/sgs/sgsap"
)

// CS is a UE's standing in the CS domain (TS 29.118 4.3).
type CS struct {
	// Associated is SGs-ASSOCIATED. Promised is what the UE was told, which
	// csfb.accept_combined lets differ.
	Associated, Promised bool
	SMSOnly              bool

	Alert         bool        // the VLR waits for the UE's next activity (NEAF)
	CallCancelled bool        // the VLR has withdrawn its last call
	Left          sgsap.Cause // how the last association ended, if by a detach

	LAI lte.LAI
	// VLRRestarts is how often the VLR had restarted when it accepted the UE.
	VLRRestarts uint32
}
