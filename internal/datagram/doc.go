// Package datagram moves many datagrams with one system call.
//
// A Socket reads whatever has arrived at once. What its handlers send meanwhile,
// on any socket that shares its Batch, leaves together when they have all run.
// Nothing waits for a timer or for another goroutine, so a lone message is not
// delayed, and the busier the process, the less each message costs.
package datagram
