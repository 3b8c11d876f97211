package lte

import (
	"errors"
	"fmt"
	"strings"
)

// APN is an access point name in dotted form.
type APN string

const (
	maxAPNOctets   = 100 // TS 23.003 9.1
	maxLabelOctets = 63
)

// ParseAPN checks a name that a person wrote against TS 23.003 9.1.
func ParseAPN(s string) (APN, error) {
	if len(s) >= maxAPNOctets {
		return "", fmt.Errorf("APN is longer than %d characters", maxAPNOctets-1)
	}
	for label := range strings.SplitSeq(s, ".") {
		if label == "" || len(label) > maxLabelOctets || strings.ContainsFunc(label, notInLabel) {
			return "", fmt.Errorf("APN %q is not letters, digits and hyphens between dots", s)
		}
	}
	return APN(s), nil
}

func notInLabel(r rune) bool {
	return r != '-' && (r < '0' || r > '9') && (r < 'a' || r > 'z') && (r < 'A' || r > 'Z')
}

// DecodeAPN reads the length-prefixed labels that NAS and GTP carry. The
// result is a peer's text: it can hold any character.
func DecodeAPN(b []byte) (APN, error) {
	if len(b) > maxAPNOctets {
		return "", fmt.Errorf("APN is longer than %d octets", maxAPNOctets)
	}
	name, whole := ReadLabels(b)
	if !whole {
		return "", errors.New("APN label runs past the end")
	}
	return APN(name), nil
}

// ReadLabels puts dots between length-prefixed labels, and reports whether the last is whole.
func ReadLabels(b []byte) (name string, whole bool) {
	var labels []string
	for len(b) > 0 {
		n := int(b[0])
		if n >= len(b) {
			return "", false
		}
		labels, b = append(labels, string(b[1:1+n])), b[1+n:]
	}
	return strings.Join(labels, "."), true
}

// AppendLabels appends the name as length-prefixed labels.
func (a APN) AppendLabels(dst []byte) []byte {
	if a == "" {
		return dst
	}
	for label := range strings.SplitSeq(string(a), ".") {
		dst = append(append(dst, byte(len(label))), label...)
	}
	return dst
}

// Is reports whether two names are the same network, ignoring letter case and
// an operator identifier (TS 23.003 9.1).
func (a APN) Is(other APN) bool {
	return strings.EqualFold(string(a.Network()), string(other.Network()))
}

// Network returns the name without a trailing ".mncNNN.mccNNN.gprs".
func (a APN) Network() APN {
	at := len(a) - len(".mncNNN.mccNNN.gprs")
	if at > 0 && strings.EqualFold(string(a[at:at+4]), ".mnc") && strings.EqualFold(string(a[len(a)-5:]), ".gprs") {
		return a[:at]
	}
	return a
}
