package main

import (
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// raiseCapabilities puts into effect those that the process is merely permitted.
// The image's binary holds its capabilities in that way, since Linux refuses to
// start one whose effective capabilities the container has dropped. A failure
// shows later, in the advice of whichever socket or device needed one.
func raiseCapabilities() {
	header := unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}
	var sets [2]unix.CapUserData // the first has the network's capabilities
	if unix.Capget(&header, &sets[0]) != nil || sets[0].Effective == sets[0].Permitted {
		return
	}
	sets[0].Effective = sets[0].Permitted
	_, _, _ = syscall.AllThreadsSyscall(syscall.SYS_CAPSET, uintptr(unsafe.Pointer(&header)), uintptr(unsafe.Pointer(&sets[0])), 0)
}
