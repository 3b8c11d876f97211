//go:build peers && linux

package testbed

import (
	"encoding/binary"
	"errors"
	"net"
	"testing"

	"golang.org/x/sys/unix"

	"reveille/test/kit"
	"reveille/test/tshark"
)

const snapLength = 1 << 16

// Record starts to record the frames on Tap. The function that it returns
// gives those since its last call, in order but without times. They wait in
// the kernel until then, so none that has passed can be missing.
func Record(tb testing.TB) func() tshark.Capture {
	tb.Helper()
	device, err := net.InterfaceByName(Tap)
	kit.Must(tb, err)
	fd, err := unix.Socket(unix.AF_PACKET, unix.SOCK_RAW|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	kit.Must(tb, err)
	tb.Cleanup(func() { unix.Close(fd) })
	everyProtocol := binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, unix.ETH_P_ALL))
	if err := errors.Join(
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, 64<<20),
		unix.Bind(fd, &unix.SockaddrLinklayer{Protocol: everyProtocol, Ifindex: device.Index}),
	); err != nil {
		tb.Fatal(err)
	}
	return func() tshark.Capture {
		return tshark.Capture{Path: kit.Save(tb, "tap.pcap", string(drain(fd))), Options: []string{"-o", "sctp.checksum:CRC-32C"}}
	}
}

// drain returns the waiting frames in the format of pcap-savefile(5).
func drain(fd int) (file []byte) {
	put := func(words ...uint32) {
		for _, word := range words {
			file = binary.BigEndian.AppendUint32(file, word)
		}
	}
	const magic, version, ethernet = 0xa1b2c3d4, 2<<16 | 4, 1
	put(magic, version, 0, 0, snapLength, ethernet)
	for frame := make([]byte, snapLength); ; {
		n, err := unix.Read(fd, frame)
		if err != nil {
			return file
		}
		put(0, 0, uint32(n), uint32(n))
		file = append(file, frame[:n]...)
	}
}
