package sgsap

import (
	"encoding/binary"
	"strings"

	"reveille/internal/lte"
)

// The low half of a mobile identity's first octet (TS 24.008 10.5.1.4).
const (
	kindMask = 0x07
	kindIMSI = 0x01
	kindTMSI = 0x04
	oddCount = 0x08
	filler   = 0x0f
)

func putIMSI(i lte.IMSI) []byte {
	if i == 0 {
		return nil
	}
	return lte.AppendMobileIdentity(nil, kindIMSI, i.String())
}

func getIMSI(b []byte) (lte.IMSI, bool) {
	digits, count := lte.MobileIdentityDigits(b), 2*len(b)-1
	if b[0]&oddCount == 0 {
		count--
	}
	if len(digits) < count {
		return 0, false
	}
	i, err := lte.ParseIMSI(digits[:count])
	return i, err == nil && b[0]&kindMask == kindIMSI
}

func putIdentity(id *Identity) []byte {
	if id.IMSI != 0 {
		return putIMSI(id.IMSI)
	}
	return binary.BigEndian.AppendUint32([]byte{filler<<4 | kindTMSI}, uint32(id.TMSI))
}

func getIdentity(b []byte) (*Identity, bool) {
	if b[0]&kindMask == kindTMSI && len(b) == 5 {
		return &Identity{TMSI: TMSI(binary.BigEndian.Uint32(b[1:]))}, true
	}
	i, ok := getIMSI(b)
	return &Identity{IMSI: i}, ok
}

// putIMEISV gives an IMEI, which has no software version, the 99 that is reserved (TS 23.003 6.2.2).
func putIMEISV(id lte.IMEI) []byte {
	if len(id) == 15 {
		id = id[:14] + "99"
	}
	return lte.TBCD.Append(nil, string(id))
}

func getIMEISV(b []byte) (lte.IMEI, bool) {
	digits := lte.TBCD.Read(b)
	return lte.IMEI(digits), len(digits) == 2*len(b) && strings.Trim(digits, "0123456789") == ""
}

func putName(n Name) []byte {
	if n == "" {
		return nil
	}
	return lte.APN(n).AppendLabels(nil)
}

func getName(b []byte) (Name, bool) {
	name, whole := lte.ReadLabels(b)
	return Name(name), whole && name != ""
}

// getVLRName also takes the dotted text that VLRs of early releases send (9.4.22).
func getVLRName(b []byte) (Name, bool) {
	if name, ok := getName(b); ok {
		return name, true
	}
	return Name(b), len(b) < maxValue
}
