//go:build !linux

package datagram

import "syscall"

// GrowBuffers asks for buffers of size bytes. If refused, the defaults serve.
func GrowBuffers(fd, size int) {
	_ = syscall.SetsockoptInt(fd, syscall.SOL_SOCKET, syscall.SO_RCVBUF, size)
	_ = syscall.SetsockoptInt(fd, syscall.SOL_SOCKET, syscall.SO_SNDBUF, size)
}
