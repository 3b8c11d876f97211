package packet

import "net/netip"

const (
	initFixedSize = 16
	// maxAddrs bounds what one INIT can make us remember.
	maxAddrs = 8
	// maxUnknown bounds what it can make us quote.
	maxUnknown = 64
)

// Parameters of INIT and INIT ACK.
const (
	ipv4Address           = 5
	ipv6Address           = 6
	stateCookie           = 7
	unrecognisedParameter = 8
	cookiePreservative    = 9
	addressTypes          = 12
)

// Init is an INIT or an INIT ACK (3.3.2, 3.3.3).
type Init struct {
	Tag               Tag
	Window            uint32
	Outbound, Inbound uint16 // numbers of streams
	TSN               TSN

	// Cookie is the state cookie of an INIT ACK.
	Cookie []byte
	// Addrs are the sender's further addresses.
	Addrs []netip.Addr
	// Unknown are the parameters of an INIT that its INIT ACK must quote (3.2.2).
	Unknown [][]byte
}

// Init reads an INIT or INIT ACK of a parsed packet, and reports whether its
// mandatory fields are valid. Other parameters offer extensions, which are
// declined by not offering them in return.
func (c Chunk) Init() (Init, bool) {
	v := c.Value()
	in := Init{
		Tag: Tag(be.Uint32(v)), Window: be.Uint32(v[4:]),
		Outbound: be.Uint16(v[8:]), Inbound: be.Uint16(v[10:]), TSN: TSN(be.Uint32(v[12:])),
	}
	in.readParameters(v[initFixedSize:])
	hasCookie := in.Cookie != nil
	return in, in.Tag != 0 && in.Outbound != 0 && in.Inbound != 0 && hasCookie == (c.Type() == TypeInitAck)
}

func (in *Init) readParameters(b []byte) {
	quoted := 0
	for param, rest := cut(b); param != nil; param, rest = cut(rest) {
		switch value := param[tlvHeaderSize:]; be.Uint16(param) {
		case stateCookie:
			in.Cookie = value
		case ipv4Address, ipv6Address:
			if addr, ok := netip.AddrFromSlice(value); ok && len(in.Addrs) < maxAddrs {
				in.Addrs = append(in.Addrs, addr)
			}
		case unrecognisedParameter, cookiePreservative, addressTypes:
		default:
			action := Type(param[0]) // its top bits mean what a chunk's do (3.2.1)
			if action.Reportable() && quoted+len(param) <= maxUnknown {
				in.Unknown, quoted = append(in.Unknown, param), quoted+len(param)
			}
			if !action.Skippable() {
				return
			}
		}
	}
}

// Chunks returns an INIT or, if there is a cookie, an INIT ACK.
func (in Init) Chunks() Chunks {
	v := be.AppendUint32(nil, uint32(in.Tag))
	v = be.AppendUint32(v, in.Window)
	v = be.AppendUint16(v, in.Outbound)
	v = be.AppendUint16(v, in.Inbound)
	v = be.AppendUint32(v, uint32(in.TSN))
	for _, addr := range in.Addrs {
		kind := uint16(ipv6Address)
		if addr.Is4() {
			kind = ipv4Address
		}
		v = appendTLV(v, kind, addr.AsSlice())
	}
	if in.Cookie == nil {
		return New(TypeInit, 0, v)
	}
	for _, param := range in.Unknown {
		v = appendTLV(v, unrecognisedParameter, param)
	}
	return New(TypeInitAck, 0, appendTLV(v, stateCookie, in.Cookie))
}
