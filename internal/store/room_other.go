//go:build !linux

package store

import "os"

// setAside needs Linux's fallocate.
func setAside(*os.File, int64) {}
