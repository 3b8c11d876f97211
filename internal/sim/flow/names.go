package flow

import (
	"sync"

	"reveille/internal/gtpu"
	"reveille/internal/nas"
	"reveille/internal/s102"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sgs/sgsap"
)

// Names lists what a message can be called. The list is shared.
var Names = sync.OnceValue(func() []string {
	names := []string{ServiceRequest}
	for n := range 256 {
		names = append(names, nas.MessageType(n).String(), gtpv2.Type(n).String(), GTPUName(gtpu.Type(n)), sgsap.Type(n).String(), s102.Type(n).String())
	}
	for _, m := range s1ap.Messages() {
		names = append(names, S1APName(m))
	}
	return names
})

// Names for what has no message type.
const (
	ServiceRequest = "SERVICE REQUEST"
	Unreadable     = "unreadable"
)

// S1APName is a message's name with spaces, such as "E-RAB Setup Request".
func S1APName(m s1ap.Message) string {
	return s1ap.Spaced(s1ap.Name(m))
}

// GTPUName is a type's name, kept apart from S1AP's Error Indication.
func GTPUName(t gtpu.Type) string {
	if t == gtpu.ErrorIndication {
		return "GTP-U " + t.String()
	}
	return t.String()
}
