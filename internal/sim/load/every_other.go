//go:build !linux

package load

import "reveille/internal/clock"

var every = clock.System{}.Every
