// Package store keeps what must outlive the daemon, in a state directory that
// one process holds at a time. Every file carries a version and a checksum; one
// that cannot be trusted is reported and left as it is.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// The state names subscribers, so it is for the daemon's user alone.
const (
	dirMode  = 0o700
	fileMode = 0o600
)

// ErrLocked means that another process holds the directory.
var ErrLocked = errors.New("another mme is using it")

// Dir is an open state directory.
type Dir struct {
	path string
	lock *os.File
}

// Open creates the directory if need be and locks it. The lock ends with Close,
// or with the process, however that ends.
func Open(path string) (*Dir, error) {
	lock, err := takeLock(path)
	switch {
	case errors.Is(err, syscall.EWOULDBLOCK):
		return nil, fmt.Errorf("state directory %s: %w; stop that one, or give this one its own store.dir", path, ErrLocked)
	case err != nil:
		return nil, fmt.Errorf("state directory %s: %w; set store.dir to a directory that this user may write", path, err)
	}
	d := &Dir{path, lock}
	d.makePrivate()
	return d, nil
}

// makePrivate mends the modes of files that were copied in. One that belongs to
// another user, as in a volume that a group shares, stays as it is.
func (d *Dir) makePrivate() {
	for _, name := range []string{logName, markName, sqnName, MME.file(), Gateway.file()} {
		_ = os.Chmod(d.file(name), fileMode)
	}
}

func takeLock(dir string) (*os.File, error) {
	if err := makeDir(filepath.Clean(dir)); err != nil {
		return nil, err
	}
	f, err := os.OpenFile(filepath.Join(dir, "lock"), os.O_RDWR|os.O_CREATE, fileMode)
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// makeDir is os.MkdirAll with each new level made durable: a synced file is
// still lost if the entry for its directory is.
func makeDir(path string) error {
	parent := filepath.Dir(path)
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) || parent == path {
		return err
	}
	if err := makeDir(parent); err != nil {
		return err
	}
	if err := os.MkdirAll(path, dirMode); err != nil {
		return err
	}
	return syncDir(parent)
}

// Close releases the directory.
func (d *Dir) Close() error { return d.lock.Close() }

// Replace writes a file so that a crash at any point leaves the old content or
// the new, whole. When it returns nil, the new content is on the disk.
func (d *Dir) Replace(name string, content []byte) error {
	draft := d.file(name + ".new")
	f, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, fileMode)
	if err != nil {
		return err
	}
	if err := errors.Join(writeDurably(f, content, 0), f.Close()); err != nil {
		os.Remove(draft)
		return err
	}
	if err := os.Rename(draft, d.file(name)); err != nil {
		return err
	}
	return syncDir(d.path)
}

func (d *Dir) file(name string) string { return filepath.Join(d.path, name) }

func writeDurably(f *os.File, b []byte, offset int64) error {
	if _, err := f.WriteAt(b, offset); err != nil {
		return err
	}
	return f.Sync()
}

func syncDir(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	return dir.Sync()
}
