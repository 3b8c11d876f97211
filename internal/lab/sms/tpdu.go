package sms

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"

	"reveille/internal/lte"
	"reveille/internal/nas/gsm7"
)

// TS 23.040 9.2.3 and 9.1.2.5, and the coding schemes of TS 23.038 4.
const (
	tpDeliver, tpSubmit    = 0, 1
	noMoreMessages         = 0x04
	national, withCountry  = 0x81, 0x91
	septets, ucs2          = 0x00, 0x08
	maxUserData, maxDigits = 140, 20
)

// timeStamp is the start of 2000, as a Message has no time.
var timeStamp = []byte{0x00, 0x10, 0x10, 0, 0, 0, 0}

func encodeTPDU(m Message) ([]byte, error) {
	peer, count, err := encodeNumber(m.Peer)
	if err != nil {
		return nil, err
	}
	scheme, length, data := encodeText(m.Text)
	if len(data) > maxUserData {
		return nil, fmt.Errorf("the text takes %d octets, and a short message has room for %d", len(data), maxUserData)
	}
	address := append([]byte{byte(count)}, peer...)
	if m.Kind == Submit {
		return slices.Concat([]byte{tpSubmit, m.Reference}, address, []byte{0, scheme, byte(length)}, data), nil
	}
	return slices.Concat([]byte{tpDeliver | noMoreMessages}, address, []byte{0, scheme}, timeStamp, []byte{byte(length)}, data), nil
}

func (m *Message) readTPDU(r *reader) {
	first, want, times := r.octet(), byte(tpDeliver), len(timeStamp)
	if m.Kind == Submit {
		r.octet()                                                // the message reference
		want, times = tpSubmit, [...]int{0, 7, 1, 7}[first>>3&3] // by the validity period's format
	}
	if first&3 != want {
		r.fail(errors.New("only SMS-SUBMIT and SMS-DELIVER are supported"))
	}
	m.Peer = decodeNumber(r.take(1 + (int(r.octet())+1)/2))
	scheme := r.take(2)[1] // after the protocol identifier
	r.take(times)
	switch length := int(r.octet()); {
	case scheme&0xcc == ucs2:
		var units []uint16
		for pair := range slices.Chunk(r.take(length&^1), 2) {
			units = append(units, binary.BigEndian.Uint16(pair))
		}
		m.Text = string(utf16.Decode(units))
	case scheme&0xcc == 0x04, scheme&0xf4 == 0xf4: // eight-bit data
		m.Text = string(r.take(length))
	default:
		m.Text = unpack(r.take((7*length+7)/8), length)
	}
}

// encodeText uses the default alphabet if it can. The length is in septets then.
func encodeText(text string) (scheme byte, length int, data []byte) {
	runes := []rune(text)
	if slices.ContainsFunc(runes, func(r rune) bool { return !slices.Contains(gsm7.Alphabet, r) }) {
		for _, unit := range utf16.Encode(runes) {
			data = binary.BigEndian.AppendUint16(data, unit)
		}
		return ucs2, len(data), data
	}
	for _, r := range runes {
		data = append(data, byte(slices.Index(gsm7.Alphabet, r)))
	}
	return septets, len(runes), gsm7.Pack(nil, data)
}

func unpack(data []byte, length int) string {
	var text []rune
	for _, septet := range gsm7.Unpack(data, length) {
		text = append(text, gsm7.Alphabet[septet])
	}
	return string(text)
}

// encodeNumber returns the type of a number, followed by its digits.
func encodeNumber(number string) (b []byte, count int, err error) {
	rest, international := strings.CutPrefix(number, "+")
	if rest == "" || len(rest) > maxDigits || strings.Trim(rest, string(lte.Dialled[:0xf])) != "" {
		return nil, 0, fmt.Errorf("%q is not a telephone number", number)
	}
	if b = []byte{national}; international {
		b[0] = withCountry
	}
	return lte.Dialled.Append(b, rest), len(rest), nil
}

func decodeNumber(b []byte) string {
	if len(b) == 0 {
		return ""
	}
	number := strings.ReplaceAll(lte.Dialled.Read(b[1:]), "f", "")
	if b[0]&0x70 == withCountry&0x70 {
		return "+" + number
	}
	return number
}
