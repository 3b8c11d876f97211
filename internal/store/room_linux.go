package store

import (
	"os"

	"golang.org/x/sys/unix"
)

// setAside allocates blocks for a file to grow into, and leaves its length alone. A file
// system that cannot is no worse off than before.
func setAside(f *os.File, size int64) {
	_ = unix.Fallocate(int(f.Fd()), unix.FALLOC_FL_KEEP_SIZE, 0, size)
}
