package nas

import (
	"encoding/binary"
	"errors"
	"fmt"

	"reveille/internal/lte"
)

// Identity is a mobile identity (TS 24.008 10.5.1.4) or an EPS mobile identity
// (9.9.3.12). At most one field is set.
type Identity struct {
	IMSI lte.IMSI   `json:"imsi,omitzero"`
	IMEI lte.IMEI   `json:"imei,omitzero"` // an IMEISV if it has 16 digits
	GUTI *lte.GUTI  `json:"guti,omitzero"`
	TMSI *lte.MTMSI `json:"tmsi,omitzero"`
}

// IdentityType is the identity that the network asks for (TS 24.008 10.5.5.9).
type IdentityType uint8

// The identity types, which also mark a mobile identity.
const (
	IdentityIMSI   IdentityType = 1
	IdentityIMEI   IdentityType = 2
	IdentityIMEISV IdentityType = 3
	IdentityTMSI   IdentityType = 4
)

// The marks that are not asked for. An EPS mobile identity marks an IMEI as a
// mobile identity marks an IMEISV.
const (
	noIdentity IdentityType = 0
	epsIMEI    IdentityType = 3
	epsGUTI    IdentityType = 6
)

func (t IdentityType) String() string {
	return nameOf(t, "identity type", "", "IMSI", "IMEI", "IMEISV", "TMSI")
}

const (
	imeiDigits   = 15
	imeisvDigits = 16
	gutiLen      = 11
	tmsiLen      = 5
)

var identityType = code(func(t IdentityType) (IdentityType, bool) {
	if t < IdentityIMSI || t > IdentityTMSI {
		t = IdentityIMSI
	}
	return t, true
})

var epsIdentity = &coding[Identity]{
	min: 4, max: gutiLen,
	check: func(id Identity) error {
		switch {
		case id.GUTI != nil, id.IMSI != 0:
			return nil
		case id.IMEI == "":
			return errors.New("is empty")
		}
		return checkIMEI(id.IMEI, imeiDigits)
	},
	put: func(dst []byte, id Identity) []byte {
		switch {
		case id.GUTI != nil:
			return guti.put(dst, *id.GUTI)
		case id.IMSI != 0:
			return appendDigitIdentity(dst, IdentityIMSI, id.IMSI.String())
		}
		return appendDigitIdentity(dst, epsIMEI, string(id.IMEI))
	},
	get: func(b []byte) (id Identity, err error) {
		switch markOf(b) {
		case IdentityIMSI:
			id.IMSI, err = lte.ParseIMSI(lte.MobileIdentityDigits(b))
		case epsIMEI:
			id.IMEI, err = readIMEI(b, imeiDigits)
		case epsGUTI:
			id.GUTI = new(lte.GUTI)
			*id.GUTI, err = guti.decode(b)
		default:
			err = wrongIdentity(b)
		}
		return id, err
	},
}

var mobileIdentity = &coding[Identity]{
	min: 1, max: 9,
	check: func(id Identity) error {
		switch {
		case id.GUTI != nil:
			return errors.New("cannot be a GUTI")
		case id.IMEI == "":
			return nil
		case len(id.IMEI) == imeisvDigits:
			return checkIMEI(id.IMEI, imeisvDigits)
		}
		return checkIMEI(id.IMEI, imeiDigits)
	},
	put: func(dst []byte, id Identity) []byte {
		switch {
		case id.TMSI != nil:
			return mtmsi.put(dst, *id.TMSI)
		case id.IMSI != 0:
			return appendDigitIdentity(dst, IdentityIMSI, id.IMSI.String())
		case len(id.IMEI) == imeisvDigits:
			return imeisv.put(dst, id.IMEI)
		case id.IMEI != "":
			return appendDigitIdentity(dst, IdentityIMEI, string(id.IMEI))
		}
		return append(dst, byte(noIdentity), 0, 0)
	},
	get: func(b []byte) (id Identity, err error) {
		switch markOf(b) {
		case noIdentity:
		case IdentityIMSI:
			id.IMSI, err = lte.ParseIMSI(lte.MobileIdentityDigits(b))
		case IdentityIMEI:
			id.IMEI, err = readIMEI(b, imeiDigits)
		case IdentityIMEISV:
			id.IMEI, err = readIMEI(b, imeisvDigits)
		case IdentityTMSI:
			id.TMSI = new(lte.MTMSI)
			*id.TMSI, err = mtmsi.decode(b)
		default:
			err = wrongIdentity(b)
		}
		return id, err
	},
}

var guti = &coding[lte.GUTI]{
	min: gutiLen, max: gutiLen,
	put: func(dst []byte, g lte.GUTI) []byte {
		dst = append(append(dst, 0xf0|byte(epsGUTI)), g.PLMN[:]...)
		dst = append(binary.BigEndian.AppendUint16(dst, uint16(g.Group)), byte(g.Code))
		return binary.BigEndian.AppendUint32(dst, uint32(g.MTMSI))
	},
	get: func(b []byte) (lte.GUTI, error) {
		if markOf(b) != epsGUTI {
			return lte.GUTI{}, wrongIdentity(b)
		}
		mme := lte.GUMMEI{PLMN: lte.PLMN(b[1:]), Group: lte.MMEGroup(binary.BigEndian.Uint16(b[4:])), Code: lte.MMECode(b[6])}
		return lte.GUTI{GUMMEI: mme, MTMSI: lte.MTMSI(binary.BigEndian.Uint32(b[7:]))}, nil
	},
}

var mtmsi = &coding[lte.MTMSI]{
	min: tmsiLen, max: tmsiLen,
	put: func(dst []byte, t lte.MTMSI) []byte {
		return binary.BigEndian.AppendUint32(append(dst, 0xf0|byte(IdentityTMSI)), uint32(t))
	},
	get: func(b []byte) (lte.MTMSI, error) {
		if markOf(b) != IdentityTMSI {
			return 0, wrongIdentity(b)
		}
		return lte.MTMSI(binary.BigEndian.Uint32(b[1:])), nil
	},
}

var imeisv = &coding[lte.IMEI]{
	min: 9, max: 9,
	check: func(id lte.IMEI) error { return checkIMEI(id, imeisvDigits) },
	put:   func(dst []byte, id lte.IMEI) []byte { return appendDigitIdentity(dst, IdentityIMEISV, string(id)) },
	get: func(b []byte) (lte.IMEI, error) {
		if markOf(b) != IdentityIMEISV {
			return "", wrongIdentity(b)
		}
		return readIMEI(b, imeisvDigits)
	},
}

func markOf(b []byte) IdentityType { return IdentityType(b[0] & 7) }

func wrongIdentity(b []byte) error {
	return fmt.Errorf("type of identity %d does not belong here", uint8(markOf(b)))
}

func appendDigitIdentity(dst []byte, mark IdentityType, digits string) []byte {
	return lte.AppendMobileIdentity(dst, uint8(mark), digits)
}

func readIMEI(b []byte, digits int) (lte.IMEI, error) {
	id := lte.IMEI(lte.MobileIdentityDigits(b))
	return id, checkIMEI(id, digits)
}

func checkIMEI(id lte.IMEI, digits int) error {
	if len(id) != digits || !allIn(string(id), lte.TBCD[:10]) {
		return fmt.Errorf("IMEI %q is not %d digits", id, digits)
	}
	return nil
}
