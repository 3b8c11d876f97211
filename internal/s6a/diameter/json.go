package diameter

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/fiorix/go-diameter/v4/diam/datatype"
	"github.com/fiorix/go-diameter/v4/diam/dict"
)

// maxShownDepth is beyond any real message. Deeper groups are shown as hex.
const maxShownDepth = 8

// Name is the command's, such as "Update Location Answer".
func (m *Message) Name() string {
	name := fmt.Sprintf("Command %d", m.CommandCode)
	if command, err := dict.Default.FindCommand(m.ApplicationID, m.CommandCode); err == nil {
		name = strings.ReplaceAll(command.Name, "-", " ")
	}
	if m.IsRequest() {
		return name + " Request"
	}
	return name + " Answer"
}

// shown is one AVP, under its name or else its code. A list keeps their order and repeats.
type shown map[string]any

// JSON returns the message's name and its AVPs. It hides nothing.
func (m *Message) JSON() (json.RawMessage, error) {
	return json.Marshal(struct {
		Name string  `json:"message"`
		AVPs []shown `json:"avps"`
	}{m.Name(), m.show(m.AVPs, 0)})
}

func (m *Message) show(avps []AVP, depth int) []shown {
	list := make([]shown, len(avps))
	for i, a := range avps {
		data := a.Data.Serialize()
		name, kind := fmt.Sprintf("AVP %d", a.Code), datatype.OctetStringType
		if known, err := dict.Default.FindAVPWithVendor(m.ApplicationID, a.Code, a.VendorID); err == nil {
			name, kind = known.Name, known.Data.Type
		}
		list[i] = shown{name: hex.EncodeToString(data)}
		switch kind {
		case datatype.GroupedType:
			if members, whole := split(data); whole && depth < maxShownDepth {
				list[i][name] = m.show(members, depth+1)
			}
		case datatype.UTF8StringType, datatype.DiameterIdentityType:
			list[i][name] = string(data)
		case datatype.Unsigned32Type, datatype.Unsigned64Type, datatype.Integer32Type, datatype.EnumeratedType:
			if number, err := datatype.Decode(kind, data); err == nil {
				list[i][name] = number
			}
		}
	}
	return list
}
