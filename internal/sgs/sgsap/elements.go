package sgsap

import (
	"encoding/binary"
	"reflect"
	"slices"

	"reveille/internal/lte"
)

const maxValue = 255

// header is an information element's tag (9.3) and the lengths that its value may have.
type header struct {
	tag         byte
	name        string
	least, most int
}

// format is how one kind of information element is coded. get is given a value of a proper length.
type format[T any] struct {
	header
	put func(T) []byte
	get func([]byte) (T, bool)
}

// element is a format tied to a field of a message.
type element struct {
	header
	mandatory bool
	field     any
	encode    func() []byte
	decode    func([]byte) bool
}

func (e element) isZero() bool { return reflect.ValueOf(e.field).Elem().IsZero() }

func (f format[T]) optional(field *T) element {
	return element{
		header: f.header, field: field,
		encode: func() []byte { return f.put(*field) },
		decode: func(b []byte) bool {
			value, ok := f.get(b)
			if ok {
				*field = value
			}
			return ok
		},
	}
}

func (f format[T]) mandatory(field *T) element {
	e := f.optional(field)
	e.mandatory = true
	return e
}

var (
	imsi           = format[lte.IMSI]{header{0x01, "IMSI", 4, 8}, putIMSI, getIMSI}
	vlrName        = format[Name]{header{0x02, "VLR name", 1, maxValue}, putName, getVLRName}
	mmeName        = format[Name]{header{0x09, "MME name", 55, 55}, putName, getName}
	identity       = format[*Identity]{header{0x0e, "mobile identity", 4, 8}, putIdentity, getIdentity}
	imeisv         = format[lte.IMEI]{header{0x15, "IMEISV", 8, 8}, putIMEISV, getIMEISV}
	emlpp          = anyOctet(0x06, "eMLPP priority")
	lcsIndicator   = anyOctet(0x1e, "LCS indicator")
	ssCode         = anyOctet(0x1f, "SS code")
	timeZone       = anyOctet(0x21, "UE time zone")
	cause          = code[Cause](0x08, "SGs cause", 0, 255)
	updateType     = code(0x0a, "EPS location update type", IMSIAttach, NormalUpdate)
	rejectCause    = code[RejectCause](0x0f, "reject cause", 0, 255)
	epsDetachType  = code(0x10, "EPS detach type", EPSDetachByNetwork, EPSNotAllowed)
	imsiDetachType = code(0x11, "non-EPS detach type", ExplicitDetach, ImplicitDetach)
	service        = code(0x20, "service indicator", CSCall, SMS)
	container      = octets(0x16, "NAS message container", 2, 251)
	mmInformation  = octets(0x17, "MM information", 1, maxValue)
	erroneous      = octets(0x1b, "erroneous message", 1, maxValue)
	cli            = octets(0x1c, "CLI", 1, 12)
	lcsClient      = octets(0x1d, "LCS client identity", 1, maxValue)
	classmark2     = octets(0x22, "classmark 2", 3, 3)

	tmsi = format[*TMSI]{
		header{0x03, "TMSI", 4, 4},
		func(t *TMSI) []byte { return binary.BigEndian.AppendUint32(nil, uint32(*t)) },
		func(b []byte) (*TMSI, bool) { return new(TMSI(binary.BigEndian.Uint32(b))), true },
	}
	lai = format[lte.LAI]{
		header{0x04, "location area identifier", lte.AreaLen, lte.AreaLen},
		func(v lte.LAI) []byte { return v.Append(nil) },
		func(b []byte) (lte.LAI, bool) { return lte.ReadLAI(b), true },
	}
	tmsiStatus = format[bool]{
		header{0x07, "TMSI status", 1, 1},
		func(bool) []byte { return []byte{0} },
		func(b []byte) (noValidTMSI, ok bool) { return b[0]&1 == 0, true },
	}
	tai = format[lte.TAI]{
		header{0x23, "tracking area identity", lte.AreaLen, lte.AreaLen},
		func(v lte.TAI) []byte { return v.Append(nil) },
		func(b []byte) (lte.TAI, bool) { return lte.ReadTAI(b), true },
	}
	ecgi = format[lte.ECGI]{
		header{0x24, "E-UTRAN cell global identity", lte.ECGILen, lte.ECGILen},
		func(v lte.ECGI) []byte { return v.Append(nil) },
		func(b []byte) (lte.ECGI, bool) { return lte.ReadECGI(b), true },
	}
	emmMode = format[EMMMode]{
		header{0x25, "UE EMM mode", 1, 1},
		func(m EMMMode) []byte { return []byte{byte(m - Idle)} },
		func(b []byte) (EMMMode, bool) { return Idle + EMMMode(b[0]), b[0] <= 1 },
	}
)

// code is one octet, of which the values outside a range are reserved.
func code[T ~uint8](tag byte, name string, first, last T) format[T] {
	valid := func(v T) bool { return v >= first && v <= last }
	return format[T]{
		header{tag, name, 1, 1},
		func(v T) []byte {
			if !valid(v) {
				return nil
			}
			return []byte{byte(v)}
		},
		func(b []byte) (T, bool) { return T(b[0]), valid(T(b[0])) },
	}
}

// anyOctet is one octet that the MME passes on, and of which zero is a value too.
func anyOctet(tag byte, name string) format[*uint8] {
	return format[*uint8]{
		header{tag, name, 1, 1},
		func(v *uint8) []byte { return []byte{*v} },
		func(b []byte) (*uint8, bool) { return new(b[0]), true },
	}
}

func octets(tag byte, name string, least, most int) format[lte.Octets] {
	return format[lte.Octets]{
		header{tag, name, least, most},
		func(v lte.Octets) []byte { return v },
		func(b []byte) (lte.Octets, bool) { return slices.Clone(b), true },
	}
}
