// Package load puts an MME, or a pool, under the load of many UEs. It plays
// their eNodeBs and, if asked, the SGW and the HSS, and checks every key and
// tunnel that it is given.
//
// Package sim has a UE that knows every procedure. This one knows only enough
// to attach, wake and be paged, so that a million fit in memory and a cycle
// costs less here than in the MME.
//
// A Crowd runs one phase at a time. A phase gives tasks to idle UEs, in turn. A
// task is one or more attempts, each on an S1 connection of its own, and ends
// with the UE idle again. One lock guards all of it.
package load
