package sctp

import (
	"errors"
	"fmt"
	"syscall"

	"reveille/internal/sctp/engine"
)

// Why Listen or Dial failed. The error that wraps one says what to do.
var (
	ErrPortInUse     = errors.New("the port is in use")
	ErrNoPrivilege   = errors.New("not permitted")
	ErrNoSCTP        = errors.New("SCTP is not available")
	ErrNotLocal      = errors.New("the address is not one of this host's")
	ErrKernelHasSCTP = errors.New("the kernel has SCTP of its own")
	ErrRefused       = errors.New("the peer refused the association")
)

// Why an association ended.
var (
	ErrStalled     = errors.New("the peer is not reading")
	ErrAborted     = engine.ErrAborted
	ErrUnreachable = engine.ErrUnreachable
	ErrRestarted   = errors.New("the peer has restarted")
	ErrOversized   = engine.ErrOversized
	ErrViolation   = engine.ErrViolation
)

// ErrBadMessage is Send's answer to a message that is empty, too large or on
// a stream that the association lacks. The association carries on.
var ErrBadMessage = errors.New("the message cannot be sent")

// The ways in which a transport can be missing.
var (
	errNoKernelSCTP = fmt.Errorf("%w in this kernel", ErrNoSCTP)
	errNoRawSocket  = errors.New("cannot open a raw socket")
	errNoTransport  = fmt.Errorf("%w in this kernel, and a raw socket is %w", ErrNoSCTP, ErrNoPrivilege)
)

// advice is a remedy for each error. The first that matches is given.
type advice []struct {
	err    error
	remedy string
}

const (
	loadModule = "load the sctp module on a Linux host (modprobe sctp)"
	grantRaw   = "grant CAP_NET_RAW (setcap cap_net_raw+ep on the binary)"
	udpCaveat  = "which only peers that speak SCTP in UDP can reach"
)

var listenAdvice = advice{
	{errNoTransport, loadModule + "; or " + grantRaw + "; or set s1ap.transport to udp, " + udpCaveat},
	{errNoKernelSCTP, loadModule + ", or set s1ap.transport to raw or udp"},
	{errNoRawSocket, "on Linux, " + grantRaw + "; or set s1ap.transport to udp, " + udpCaveat},
	{ErrKernelHasSCTP, "it would abort every association of the raw transport, so set s1ap.transport to kernel"},
	{ErrPortInUse, "stop the program that holds it (another MME?), or change s1ap.listen"},
	{ErrNotLocal, "set s1ap.listen to one of them (ip address lists them), or to 0.0.0.0 for all"},
	{ErrNoPrivilege, "choose a port above 1023 in s1ap.listen, or grant CAP_NET_BIND_SERVICE"},
}

// Dial serves several interfaces, so its advice names no configuration key.
var dialAdvice = advice{
	{errNoTransport, loadModule + "; or " + grantRaw + "; or use the udp transport at both ends"},
	{errNoKernelSCTP, loadModule + ", or use the raw or udp transport"},
	{errNoRawSocket, "on Linux, " + grantRaw + "; or use the udp transport at both ends"},
	{ErrKernelHasSCTP, "it would abort every association of the raw transport, so use the kernel transport"},
	{ErrPortInUse, "choose another local port"},
	{ErrNotLocal, "choose another local address"},
	{ErrRefused, "check that it is running, and its address, port and transport"},
}

func advise(err error, remedies advice) error {
	for _, a := range remedies {
		if errors.Is(err, a.err) {
			return fmt.Errorf("%w: %s", err, a.remedy)
		}
	}
	return err
}

// setupError names the failure of a system call that sets up a socket.
func setupError(call string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, syscall.EADDRINUSE):
		return ErrPortInUse
	case errors.Is(err, syscall.EADDRNOTAVAIL):
		return ErrNotLocal
	case errors.Is(err, syscall.EACCES), errors.Is(err, syscall.EPERM):
		return ErrNoPrivilege
	case errors.Is(err, syscall.ECONNREFUSED):
		return ErrRefused
	case errors.Is(err, syscall.ETIMEDOUT):
		return ErrUnreachable
	}
	return fmt.Errorf("%s: %w", call, err)
}
