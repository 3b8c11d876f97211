// Package pool shares UE contexts between MMEs through Redis, and settles which
// member holds each. docs/pool.md states what that guarantees.
//
// Nothing on the way of a service request waits for Redis. The MME names the UEs
// that have changed, and one goroutine reads them back and writes them in
// batches. Each write is also a claim, which a script judges (lua/write.lua), so
// the same path stores a UE, takes it from another member, learns that it is
// lost, and catches up after an outage.
//
// Under the prefix mme:PLMN-GROUP: the keys are
//
//	format        the version of this layout
//	members       the set of MME codes
//	member:CODE   a lease, and how to reach its holder
//	ue:IMSI       a line of owner, epoch and S-TMSIs; then the record, without keys, unless it has detached
//	stmsis        S-TMSI to IMSI
//	held:CODE     the IMSIs that the member has
//	given:CODE    those that it owns, but has yet to load
//	notices:CODE  IMSIs that it must claim again, to learn where it stands
//	heeded:CODE   those that its last write did claim, in case the answer is lost
package pool
