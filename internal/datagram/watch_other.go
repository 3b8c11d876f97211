//go:build !linux

package datagram

// watch leaves the socket under Go's poller.
func watch(conn Conn) (socket, readable Conn, _ error) { return conn, conn, nil }
