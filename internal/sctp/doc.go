// Package sctp carries whole messages over SCTP associations (RFC 9260), by
// way of the kernel or, where the kernel has none, in user space.
//
// # Buffers
//
// The Data of a received message belongs to the Conn, which overwrites it in
// the next Receive, or when Serve's handler returns. The Data of a sent message
// stays the caller's: Send has finished with it when it returns.
//
// # Goroutines
//
// One goroutine at a time calls Receive or Serve. Any may call the other methods,
// and none of those waits for the peer. The owner of a Conn closes it, even
// after an error.
package sctp
