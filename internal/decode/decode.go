// Package decode turns a message in hex into JSON for a person to read.
package decode

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"

	"reveille/internal/nas"
	"reveille/internal/s102"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/s6a/diameter"
	s6a "reveille/internal/s6a/message"
	"reveille/internal/sgs/sgsap"
)

// maxText is several times the hex of the longest message that the MME takes.
const maxText = 1 << 20

var protocols = map[string]func([]byte) (json.RawMessage, error){
	"s1ap":  describeS1AP,
	"nas":   nas.Describe,
	"gtpv2": describeGTPv2,
	"gmm":   nas.DescribeGMM,
	"sgsap": describeSGsAP,
	"a21":   describeA21,

	"diameter": describeDiameter,
}

// Protocols lists the names that Hex knows.
func Protocols() []string { return slices.Sorted(maps.Keys(protocols)) }

// Message returns compact JSON for a message of one of the Protocols.
func Message(protocol string, message []byte) (json.RawMessage, error) {
	return protocols[protocol](message)
}

// Hex returns indented JSON for the message that text spells out.
func Hex(protocol string, text io.Reader) ([]byte, error) {
	describe := protocols[strings.ToLower(protocol)]
	if describe == nil {
		return nil, fmt.Errorf("no protocol is called %q: choose from %s", protocol, strings.Join(Protocols(), ", "))
	}
	message, err := readHex(text)
	if err != nil {
		return nil, err
	}
	compact, err := describe(message)
	if err != nil {
		return nil, err
	}
	var indented bytes.Buffer
	err = json.Indent(&indented, compact, "", "  ")
	return indented.Bytes(), err
}

// readHex takes hex as logs and Wireshark print it.
func readHex(r io.Reader) ([]byte, error) {
	text, err := io.ReadAll(io.LimitReader(r, maxText+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxText {
		return nil, fmt.Errorf("the hex is longer than %d characters", maxText)
	}
	var digits strings.Builder
	for word := range strings.FieldsFuncSeq(strings.ToLower(string(text)), func(r rune) bool { return unicode.IsSpace(r) || r == ':' || r == ',' }) {
		digits.WriteString(strings.TrimPrefix(word, "0x"))
	}
	message, err := hex.DecodeString(digits.String())
	if bad, ok := errors.AsType[hex.InvalidByteError](err); ok {
		return nil, fmt.Errorf("%q is not a hex digit", string([]byte{byte(bad)}))
	}
	if err != nil {
		return nil, fmt.Errorf("%d hex digits make no whole number of octets", digits.Len())
	}
	if len(message) == 0 {
		return nil, errors.New("the message is empty")
	}
	return message, nil
}

// describeS1AP adds the NAS messages inside, each decoded or with the reason why not.
func describeS1AP(pdu []byte) (json.RawMessage, error) {
	m, err := s1ap.Decode(pdu)
	if err != nil {
		return nil, err
	}
	outer, err := s1ap.JSON(m)
	if err != nil {
		return nil, err
	}
	var inner []json.RawMessage
	for _, pdu := range s1ap.NASPDUs(m) {
		described, err := nas.Describe(pdu)
		if err != nil {
			if described, err = json.Marshal(map[string]string{"error": err.Error()}); err != nil {
				return nil, err
			}
		}
		inner = append(inner, described)
	}
	if inner == nil {
		return outer, nil
	}
	list, err := json.Marshal(inner)
	return fmt.Appendf(nil, `%s,"nas_messages":%s}`, outer[:len(outer)-1], list), err
}

// describeGTPv2 reads what an endpoint would: at most one piggybacked message (TS 29.274 5.5.1).
func describeGTPv2(datagram []byte) (json.RawMessage, error) {
	first, rest := gtpv2.Split(datagram)
	shown, err := readGTPv2(first)
	if err != nil {
		return nil, err
	}
	if rest != nil {
		if shown.Piggybacked, err = readGTPv2(rest); err != nil {
			return nil, fmt.Errorf("the piggybacked message: %w", err)
		}
	}
	return json.Marshal(shown)
}

type gtpv2Message struct {
	Name        string        `json:"message"`
	Header      gtpv2.Header  `json:"header"`
	IEs         gtpv2.Message `json:"ies"`
	Piggybacked *gtpv2Message `json:"piggybacked,omitempty"`
}

func readGTPv2(packet []byte) (*gtpv2Message, error) {
	header, m, err := new(gtpv2.Decoder).Decode(packet)
	if err != nil {
		return nil, err
	}
	return &gtpv2Message{Name: m.Type().String(), Header: header, IEs: m}, nil
}

func describeSGsAP(b []byte) (json.RawMessage, error) {
	m, err := sgsap.Decode(b)
	if err != nil {
		return nil, err
	}
	return json.Marshal(struct {
		Name string        `json:"message"`
		IEs  sgsap.Message `json:"ies"`
	}{sgsap.TypeOf(m).String(), m})
}

func describeA21(datagram []byte) (json.RawMessage, error) {
	m, err := s102.Decode(datagram)
	if err != nil {
		return nil, err
	}
	return json.Marshal(m)
}

func describeDiameter(b []byte) (json.RawMessage, error) {
	m, err := diameter.Decode(s6a.WithoutKeys(b))
	if err != nil {
		return nil, err
	}
	return m.JSON()
}
