// Package pool runs two MMEs and a real Redis as separate hosts, each in a network
// namespace, and kills, cuts off and drains them. It needs the build tag "peers".
package pool
