package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
)

const (
	logName   = "contexts"
	draftName = logName + ".new"
	markName  = "clean-stop"
)

// Both payloads are a log's salt and a length. In the log that is how much of it
// has been synced: a fault before there is damage, and one after is a torn tail.
// In the mark of a clean stop it is the log's final length.
var (
	logHeader  = header{magic: "RVL-CTXS", version: 1, payload: 12}
	markHeader = header{magic: "RVL-STOP", version: 1, payload: 12}
)

// ErrTooLarge means that the context log has reached its limit.
var ErrTooLarge = errors.New("the context log has reached limits.store_size")

// logFile is one generation of the context log. After a failure it takes nothing
// more, so it always holds the contexts as they were at some moment.
type logFile struct {
	file    *os.File
	salt    salt
	limit   int64
	size    atomic.Int64
	failure atomic.Pointer[error]

	syncing sync.Mutex
	synced  int64
}

func createLogFile(path string, limit int64) (*logFile, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_TRUNC, fileMode)
	if err != nil {
		return nil, err
	}
	f := &logFile{file: file, salt: salt(rand.Uint32()), limit: limit}
	f.size.Store(int64(logHeader.size()))
	return f, nil
}

func (f *logFile) describe(h header, length int64) []byte {
	return h.seal(binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint32(nil, uint32(f.salt)), uint64(length)))
}

func (f *logFile) fail(err error) {
	if e, ok := errors.AsType[*fs.PathError](err); ok { // its path may be the draft's, long renamed
		err = fmt.Errorf("%s in %s: %w", e.Op, filepath.Dir(e.Path), e.Err)
	}
	if err != nil {
		f.failure.CompareAndSwap(nil, new(err))
	}
}

func (f *logFile) err() error {
	if failure := f.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

// append is for one goroutine at a time.
func (f *logFile) append(frames []byte) {
	size := f.size.Load()
	switch {
	case len(frames) == 0 || f.err() != nil:
	case size+int64(len(frames)) > f.limit:
		f.fail(ErrTooLarge)
	default:
		f.salt.seal(frames)
		_, err := f.file.WriteAt(frames, size)
		if f.fail(err); err == nil {
			f.size.Add(int64(len(frames)))
		}
	}
}

// sync makes what has been appended durable, and only then lets the header say so.
// The header lies within one sector, which a disk writes whole or not at all.
//
// A failed fsync is never tried again: the kernel may have dropped the pages, and
// would then report success.
func (f *logFile) sync() {
	f.syncing.Lock()
	defer f.syncing.Unlock()
	size := f.size.Load()
	if size <= f.synced {
		return
	}
	err := f.file.Sync()
	if f.synced = size; err == nil {
		_, err = f.file.WriteAt(f.describe(logHeader, size), 0)
	} else {
		f.synced = math.MaxInt64
	}
	f.fail(err)
}
