// Package mme holds the procedures, one file each.
//
// It opens no socket and starts no goroutine. Its owner feeds it messages, and
// it runs each to completion on the calling goroutine without blocking. What it
// is given is only borrowed: whatever must outlive the call is copied.
//
// # One event at a time
//
// Every event (a message, an answer, a timer) locks one UE, and never a second.
// Work for another UE, or for the HSS, is put off with ue.later until the lock
// is released. The locks of eNodeBs, indexes and timers are leaves.
//
// # Handlers say what, settle says when
//
// A handler changes the UE and notes what is now wanted: a Modify Bearer, a
// user plane, a bearer procedure. Unlocking runs ue.settle, which takes
// whichever step has become possible. So the order in which answers arrive does
// not matter, and no handler needs to know what else is going on.
//
// # Strangers
//
// A message that has not passed its integrity check never touches a stored UE.
// It gets a new, empty one, which is thrown away with its connection unless it
// authenticates.
//
// # The store
//
// Settling ends with ue.keep, which writes the UE if something lasting has changed.
// A handler need only call ue.commit before a message that must not overtake that.
package mme
