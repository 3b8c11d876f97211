//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"strings"

	"reveille/internal/s11"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
	"reveille/internal/sim/load"
	"reveille/internal/sim/loopback"
	"reveille/test/bench/bare"
)

// bareVariable makes a copy of this program the MME's side of the bare
// transport. It holds the transport and the address.
const bareVariable = "BENCH_BARE"

// baseline is cycles a second, and the microseconds of CPU that each costs the MME's side.
type baseline struct{ rate, cpu float64 }

func bareAddrs(mme netip.Addr) bare.Addrs {
	return bare.Addrs{
		S1: netip.AddrPortFrom(mme, s1ap.Port), S11: netip.AddrPortFrom(mme, s11.Port), SGW: netip.AddrPortFrom(mme.Next(), s11.Port),
	}
}

func serveBare(ctx context.Context, role string) error {
	transport, host, _ := strings.Cut(role, " ")
	mme, err := netip.ParseAddr(host)
	if err != nil {
		return err
	}
	return bare.Serve(ctx, sctp.Transport(transport), bareAddrs(mme), func() { fmt.Println() })
}

func (b *bench) bare(ctx context.Context) (baseline, error) {
	mme := loopback.ChooseHosts().MME
	server := exec.Command(self)
	server.Env, server.Stderr = append(os.Environ(), fmt.Sprintf("%s=%s %s", bareVariable, b.transport, mme)), os.Stderr
	ready, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		return baseline{}, err
	}
	defer func() { _, _ = server.Process.Kill(), server.Wait() }()
	if _, err := ready.Read(make([]byte, 1)); err != nil {
		return baseline{}, errors.New("the bare transport did not start")
	}
	before := cpuOf(server.Process)
	cycles, err := bare.Drive(ctx, b.transport, bareAddrs(mme), enbs, load.DefaultInFlight, b.window)
	used := cpuOf(server.Process) - before
	return baseline{float64(cycles) / b.window.Seconds(), float64(used.Microseconds()) / float64(cycles)}, err
}
