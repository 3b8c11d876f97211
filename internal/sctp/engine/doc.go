// Package engine is the protocol of one established SCTP association (RFC 9260
// clauses 6 to 9), with no socket, goroutine, lock or timer of its own.
//
// Its owner gives it packets (Handle), messages (Send) and the time (Expire),
// in any order and as many as it has. Only then does it call Poll for the
// packets to send, so that acknowledgements and replies share them. Take gives
// the messages that have arrived, and Deadline says when Expire is next due.
//
// There is one path, which the owner may move, and no extension. Messages are
// delivered in the order in which they were sent, whatever their streams.
package engine
