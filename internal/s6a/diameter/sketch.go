package diameter

import (
	"fmt"

	"github.com/fiorix/go-diameter/v4/diam"
)

// Sketch returns an S6a request within one realm that is only to be shown, never sent.
func Sketch(command Command, id uint32, from Identity, avps ...AVP) *Message {
	return &Message{
		Header: diam.Header{
			CommandFlags: diam.RequestFlag | diam.ProxiableFlag, CommandCode: uint32(command),
			ApplicationID: uint32(S6a), HopByHopID: id, EndToEndID: id,
		},
		AVPs: append([]AVP{
			SessionID.Text(fmt.Sprintf("%s;0;%d", from.Host, id)), noSessionState,
			OriginHost.Text(from.Host), OriginRealm.Text(from.Realm), DestinationRealm.Text(from.Realm),
		}, avps...),
	}
}
