package api

// Drain is how far a member of a pool has come in handing its UEs over.
type Drain struct {
	UEs   int  `json:"ues"`
	Calls int  `json:"calls"` // voice and emergency, which it waits for
	Empty bool `json:"empty"`
}

// Reload is what a reload has put in force.
type Reload struct {
	Rules       int      `json:"rules"`
	Subscribers int      `json:"subscribers"`
	Withdrawn   int      `json:"withdrawn"`
	NeedRestart []string `json:"need_restart,omitzero"`
}

// Done says that an order has been taken.
type Done struct {
	Message string `json:"message"`
}
