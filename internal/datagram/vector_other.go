//go:build !linux

package datagram

import "syscall"

// Vector stands in for recvmmsg and sendmmsg, with a call for each message.
type Vector struct{}

// Send sends slots in order, with the flags of sendmsg, and returns how many
// left. If none did, it says why.
func (*Vector) Send(fd uintptr, slots []Slot, flags int) (int, error) {
	return each(slots, func(s *Slot) error {
		var to syscall.Sockaddr
		if s.Peer.IsValid() {
			to = ToSockaddr(s.Peer)
		}
		return syscall.Sendmsg(int(fd), s.Data, s.Control, to, flags)
	})
}

func (*Vector) receive(fd uintptr, slots []Slot) (int, error) {
	return each(slots, func(s *Slot) error {
		size, controlSize, flags, from, err := syscall.Recvmsg(int(fd), s.Data[:cap(s.Data)], s.Control[:cap(s.Control)], 0)
		if err == nil {
			*s = Slot{s.Data[:size], s.Control[:controlSize], FromSockaddr(from), flags}
		}
		return err
	})
}

func each(slots []Slot, call func(*Slot) error) (int, error) {
	if err := call(&slots[0]); err != nil {
		return 0, err
	}
	n := 1
	for n < len(slots) && call(&slots[n]) == nil {
		n++
	}
	return n, nil
}
