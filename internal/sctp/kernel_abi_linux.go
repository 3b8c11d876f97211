package sctp

import (
	"encoding/binary"
	"errors"
	"math"
	"net/netip"
	"syscall"
	"time"
	"unsafe"

	"reveille/internal/datagram"
	"reveille/internal/sctp/engine"
)

// The sockets API of RFC 6458, as <linux/sctp.h> numbers it.
const (
	optRTOInfo        = 0
	optAssocInfo      = 1
	optInitMsg        = 2
	optNoDelay        = 3
	optPeerAddrParams = 9
	optEvents         = 11
	optStatus         = 14
	optRecvRcvInfo    = 32
	optBindxAdd       = 100

	cmsgSndInfo = 2
	sndInfoSize = 16
	rcvInfoSize = 28

	msgNotification  = 0x8000
	eventAssocChange = 0x8001

	heartbeatEnable  = 1 << 0
	sackDelayDisable = 1 << 6
)

// assocChange is the sac_state of an SCTP_ASSOC_CHANGE notification.
type assocChange uint16

const (
	commUp assocChange = iota
	commLost
	restart
	shutdownComplete
)

// The structures are written without padding, as the kernel packs them.
type (
	initMsg struct{ outbound, maxInbound, attempts, maxTimeout uint16 }
	rtoInfo struct{ _, initial, max, min uint32 }
	events  struct{ _, association bool }

	assocParams struct {
		_          uint32
		maxRetries uint16
		_          [14]byte
	}
	peerAddrParams struct {
		_          [132]byte // the association and the address: all of them
		heartbeat  uint32
		maxRetries uint16
		_          [8]byte
		flags      uint32
		_          [6]byte
	}
)

var native = binary.NativeEndian

func setOption(d descriptor, option int, value any) error {
	b, err := binary.Append(nil, native, value)
	if err != nil {
		return err
	}
	return d.do(func(fd int) error { return syscall.SetsockoptString(fd, syscall.IPPROTO_SCTP, option, string(b)) })
}

// tune sets what the associations of a socket inherit.
func tune(d descriptor, o Options) error {
	ms := func(d time.Duration) uint32 { return uint32(max(1, d.Milliseconds())) }
	// The kernel's default RTO grows to a minute, and is added to each
	// heartbeat interval: it would take many minutes to miss a dead peer.
	minRTO := ms(min(time.Second, o.Heartbeat))
	return setupError("setsockopt", errors.Join(
		d.do(func(fd int) error { // a message must fit the send buffer whole
			datagram.GrowBuffers(fd, max(o.MaxMessage, engine.Window))
			return nil
		}),
		setOption(d, optInitMsg, initMsg{maxStreams, math.MaxUint8, engine.MaxSilence, 16_000}),
		setOption(d, optRTOInfo, rtoInfo{initial: minRTO, min: minRTO, max: ms(min(engine.MaxRTO, o.Heartbeat))}),
		setOption(d, optAssocInfo, assocParams{maxRetries: engine.MaxSilence}),
		// Fewer retries for a path than for the association, so that another
		// path is tried. A delayed SACK would stall a peer that has Nagle on.
		setOption(d, optPeerAddrParams, peerAddrParams{
			heartbeat: ms(o.Heartbeat), maxRetries: engine.MaxSilence / 2, flags: heartbeatEnable | sackDelayDisable,
		}),
		setOption(d, optEvents, events{association: true}),
		setOption(d, optRecvRcvInfo, int32(1)),
		setOption(d, optNoDelay, int32(1)),
	))
}

// bindExtra adds an address to a bound socket, as sctp_bindx does.
func bindExtra(d descriptor, a netip.Addr) error {
	if a.Is4() {
		return setupError("bind", setOption(d, optBindxAdd, syscall.RawSockaddrInet4{Family: syscall.AF_INET, Addr: a.As4()}))
	}
	return setupError("bind", setOption(d, optBindxAdd,
		syscall.RawSockaddrInet6{Family: syscall.AF_INET6, Addr: a.As16(), Scope_id: datagram.ZoneIndex(a.Zone())}))
}

// outboundStreams is sstat_outstrms of struct sctp_status. An association that
// has already ended has no status, and is given the one stream that all have.
func outboundStreams(d descriptor) int {
	var status [176]byte
	size := uint32(len(status))
	_ = d.do(func(fd int) error {
		_, _, errno := syscall.Syscall6(syscall.SYS_GETSOCKOPT, uintptr(fd), syscall.IPPROTO_SCTP, optStatus,
			uintptr(unsafe.Pointer(&status)), uintptr(unsafe.Pointer(&size)), 0)
		return errno
	})
	return max(1, int(native.Uint16(status[18:])))
}

// sendBuffer is the size that the socket was granted.
func sendBuffer(d descriptor) (size int) {
	_ = d.do(func(fd int) (err error) { // fails only once it is closed, and then so does Send
		size, err = syscall.GetsockoptInt(fd, syscall.SOL_SOCKET, syscall.SO_SNDBUF)
		return err
	})
	return size
}

// pendingError takes the socket's error, if it has one.
func pendingError(fd int) error {
	errno, err := syscall.GetsockoptInt(fd, syscall.SOL_SOCKET, syscall.SO_ERROR)
	if err != nil || errno == 0 {
		return err
	}
	return syscall.Errno(errno)
}

// putSndInfo fills in struct sctp_sndinfo. The kernel copies a PPID to and
// from the wire as it is, so it alone is in network order.
func putSndInfo(info []byte, m Message) {
	native.PutUint16(info, uint16(m.Stream))
	binary.BigEndian.PutUint32(info[4:], uint32(m.PPID))
}

// withRcvInfo returns the message that struct sctp_rcvinfo describes.
func withRcvInfo(control, data []byte) Message {
	info := controlBody(control, rcvInfoSize)
	if info == nil {
		return Message{Data: data}
	}
	return Message{Stream: Stream(native.Uint16(info)), PPID: PPID(binary.BigEndian.Uint32(info[8:])), Data: data}
}

// readChange reads a notification. Any but a change of state counts as commUp.
func readChange(b []byte) assocChange {
	if len(b) < 10 || native.Uint16(b) != eventAssocChange {
		return commUp
	}
	return assocChange(native.Uint16(b[8:]))
}
