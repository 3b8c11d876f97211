package s1ap

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"

	"reveille/internal/lte"
)

// How S1AP travels on SCTP (TS 36.412 7).
const (
	Port = 36412
	PPID = 18
)

// Message is a pointer to one of this package's message structs.
type Message interface {
	// describe lists the IEs in the order of the ASN.1.
	describe(c *codec)
}

// UEMessage is a message that embeds [IDs].
type UEMessage interface {
	Message
	UE() IDs
}

// Header is the part of a PDU that can be read whatever the procedure.
type Header struct {
	Procedure   Procedure   `json:"procedure"`
	Outcome     Outcome     `json:"outcome"`
	Criticality Criticality `json:"criticality"`
}

// HeaderOf returns the header that m is sent with.
func HeaderOf(m Message) Header {
	if u, ok := m.(*Unknown); ok {
		return u.Header
	}
	return headers[reflect.TypeOf(m)]
}

// JSON returns m as an object whose first member, "message", is its name.
// Keys are hidden, as they are from every fmt verb.
func JSON(m Message) ([]byte, error) {
	ies, err := json.Marshal(m)
	if err != nil {
		return nil, err
	}
	out := fmt.Appendf(nil, `{"message":%q`, Name(m))
	if len(ies) > len("{}") {
		out = append(out, ',')
	}
	return append(out, ies[1:]...), nil
}

// NASPDUs returns the NAS messages that m carries, in order.
func NASPDUs(m Message) []lte.Octets {
	var pdus []lte.Octets
	switch m := m.(type) {
	case *InitialUEMessage:
		pdus = append(pdus, m.NAS)
	case *UplinkNASTransport:
		pdus = append(pdus, m.NAS)
	case *DownlinkNASTransport:
		pdus = append(pdus, m.NAS)
	case *NASNonDeliveryIndication:
		pdus = append(pdus, m.NAS)
	case *ERABReleaseCommand:
		pdus = append(pdus, m.NAS)
	case *InitialContextSetupRequest:
		for _, b := range m.Bearers {
			pdus = append(pdus, b.NAS)
		}
	case *ERABSetupRequest:
		for _, b := range m.Bearers {
			pdus = append(pdus, b.NAS)
		}
	case *ERABModifyRequest:
		for _, b := range m.Bearers {
			pdus = append(pdus, b.NAS)
		}
	}
	return slices.DeleteFunc(pdus, func(pdu lte.Octets) bool { return len(pdu) == 0 })
}

// Unknown is a message that this package has no struct for. [Unexpected]
// gives the reply to it.
type Unknown struct {
	Header
	Value lte.Octets `json:"value"` // the message, still encoded
}

// describe looks only for the UE, so that a refusal can name it.
func (*Unknown) describe(c *codec) { c.partialIDs(&c.findings.ids) }
