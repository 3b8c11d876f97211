package store

import (
	"bytes"
	"errors"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

func TestRoomIsSetAsideForSQNs(t *testing.T) {
	const subscribers, blockSize = 10_000, 512
	d := open(t, t.TempDir())
	s := openSQNs(t, d)
	if err := unix.Fallocate(int(s.file.Fd()), unix.FALLOC_FL_KEEP_SIZE, 0, 1); errors.Is(err, errors.ErrUnsupported) {
		t.Skip("this file system sets no room aside")
	}
	s.SetAside(subscribers)
	var stat syscall.Stat_t
	if must(t, syscall.Stat(d.file(sqnName), &stat)); stat.Blocks*blockSize < subscribers*recordSize {
		t.Errorf("the file has %d blocks", stat.Blocks)
	}
	if must(t, s.Reserve(goldenReservations)); !bytes.Equal(d.read(t, sqnName), golden(t, "sqn-v1")) {
		t.Error("the room shows in the file")
	}
}
