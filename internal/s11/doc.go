// Package s11 is a GTPv2-C endpoint (TS 29.274 7.6 and 7.7): it numbers and
// retransmits requests, matches their answers, absorbs duplicates and watches
// its peers. The MME and the built-in gateway each own one.
//
// An Endpoint has no socket inside. It writes to a Writer and is fed through
// Receive, so tests can join endpoints in memory on a fake clock; package
// datagram puts it on UDP.
//
// The owner may call any method that sends from any goroutine, with its own
// locks held: they never call the Handler, and are done with the message when
// they return. The Handler is called with no lock of the endpoint held, from
// Receive or from the clock, and what it is given is valid only until it returns.
package s11
