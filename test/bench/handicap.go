//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// rivals is how many busy processes a handicapped daemon shares its core with.
const rivals = 3

// handicap leaves the daemon a part of one core, until ctx ends. The generator
// costs nearly what the daemon does, so it could not otherwise offer much too much.
func (s *site) handicap(ctx context.Context) error {
	var allowed, core unix.CPUSet
	if err := unix.SchedGetaffinity(0, &allowed); err != nil {
		return err
	}
	for cpu := 0; core.Count() == 0; cpu++ {
		if allowed.IsSet(cpu) {
			core.Set(cpu)
		}
	}
	threads, err := os.ReadDir(fmt.Sprintf("/proc/%d/task", s.daemon.Process.Pid))
	for _, thread := range threads { // Go notices, and lowers GOMAXPROCS
		id, _ := strconv.Atoi(thread.Name())
		err = errors.Join(err, unix.SchedSetaffinity(id, &core))
	}
	for range rivals {
		rival := exec.CommandContext(ctx, "sh", "-c", "while :; do :; done")
		rival.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
		if err := rival.Start(); err != nil {
			return err
		}
		go func() { _ = rival.Wait() }() // it ends only by being killed
		err = errors.Join(err, unix.SchedSetaffinity(rival.Process.Pid, &core))
	}
	return err
}
