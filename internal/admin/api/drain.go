package api

// Drain is how far a member of a pool has come in handing its UEs over.
type Drain struct {
	UEs   int  `json:"ues"`
	Calls int  `json:"calls"` // voice and emergency, which it waits for
	Empty bool `json:"empty"`
}
