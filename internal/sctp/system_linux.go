package sctp

import "syscall"

// growBuffers asks for buffers of size bytes. With CAP_NET_ADMIN it gets them,
// and otherwise what net.core.rmem_max and wmem_max allow.
func growBuffers(d descriptor, size int) {
	if d.set(syscall.SOL_SOCKET, syscall.SO_RCVBUFFORCE, size) != nil {
		_ = d.set(syscall.SOL_SOCKET, syscall.SO_RCVBUF, size)
	}
	if d.set(syscall.SOL_SOCKET, syscall.SO_SNDBUFFORCE, size) != nil {
		_ = d.set(syscall.SOL_SOCKET, syscall.SO_SNDBUF, size)
	}
}
