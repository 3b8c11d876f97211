//go:build linux

// Command bench measures the daemon against its targets, and prints a table.
// docs/load.md says how each row is measured.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/vishvananda/netlink"

	"reveille/internal/sctp"
	"reveille/internal/sim/load"
)

// insideVariable tells the copy in the new network namespace that it is that.
const insideVariable = "BENCH_IN_NAMESPACE"

const (
	self          = "/proc/self/exe"
	daemonPackage = "reveille/cmd/mme"
)

// bench is one run.
type bench struct {
	sizes
	transport sctp.Transport
	dir       string // for binaries and the daemons' state
	plot      string
	profiles  string
	peak      float64 // cycles a second, once it is known
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx)
	if stop(); err != nil {
		if _, told := err.(*exec.ExitError); !told { //nolint:errorlint // only the copy's own status comes unwrapped
			fmt.Fprintln(os.Stderr, "bench:", err)
		}
		os.Exit(1)
	}
}

func run(ctx context.Context) (err error) {
	if role := os.Getenv(bareVariable); role != "" {
		return serveBare(ctx, role)
	}
	b := &bench{sizes: full}
	only := flag.String("rows", strings.Join(names(), ","), "the `ROWS` to measure")
	small := flag.Bool("quick", false, "small sizes and short runs, to see that it works")
	crowd := flag.Int("ues", 0, "the `NUMBER` of UEs for memory, attach and restart, in place of a million")
	transport := flag.String("transport", "", "raw, kernel or udp (default: as root raw, or kernel if there is SCTP; else udp)")
	flag.StringVar(&b.plot, "plot", "bin/latency.svg", "where the latency row draws its plot")
	flag.StringVar(&b.profiles, "profile", "", "save the daemon's CPU and heap profiles in this `DIRECTORY`")
	flag.Parse()
	wanted := strings.Split(*only, ",")
	for _, name := range append(wanted, flag.Args()...) {
		if !slices.Contains(names(), name) || flag.NArg() > 0 {
			return fmt.Errorf("give -rows some of %s", strings.Join(names(), ","))
		}
	}
	if *small {
		b.sizes = quick
	}
	if *crowd > 0 {
		b.many = *crowd
	}

	if os.Getenv(insideVariable) == "" {
		if inside := inNamespace(ctx); inside.Start() == nil {
			return inside.Wait()
		}
		fmt.Println("Without the privilege for a network namespace, this runs on the host's loopback, and by default on udp.")
		b.transport = sctp.UDP
	} else if b.transport, err = prepareNamespace(); err != nil {
		return err
	}
	load.UseOneCore()
	if *transport != "" {
		b.transport = sctp.Transport(*transport)
	}
	if b.dir, err = os.MkdirTemp("", "reveille-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	return b.measure(ctx, wanted)
}

func inNamespace(ctx context.Context) *exec.Cmd {
	cmd := exec.CommandContext(ctx, self, os.Args[1:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), insideVariable+"=1"), os.Stdout, os.Stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	return cmd
}

func prepareNamespace() (sctp.Transport, error) {
	lo, err := netlink.LinkByName("lo")
	if err == nil {
		err = netlink.LinkSetUp(lo)
	}
	if _, absent := os.Stat("/proc/net/sctp"); absent == nil {
		return sctp.Kernel, err
	}
	return sctp.Raw, err
}

// measure goes on after a group that fails, since the others take long to repeat.
func (b *bench) measure(ctx context.Context, wanted []string) (failures error) {
	var table []row
	for _, g := range groups {
		if !slices.Contains(wanted, g.name) || ctx.Err() != nil {
			continue
		}
		note("Measuring %s", g.name)
		rows, err := g.measure(b, ctx)
		if table = append(table, rows...); err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", g.name, err))
		}
	}
	fmt.Printf("\n%s; transport %s.\n\n%s", hardware(), b.transport, format(table))
	return errors.Join(failures, ctx.Err())
}

// build compiles the daemon as make build does, once.
func (b *bench) build(ctx context.Context) (string, error) {
	binary := filepath.Join(b.dir, "mme")
	if _, err := os.Stat(binary); err == nil {
		return binary, nil
	}
	_, err := output(ctx, "go", "build", "-trimpath", "-o", binary, daemonPackage)
	return binary, err
}

func output(ctx context.Context, program string, args ...string) ([]byte, error) {
	var complaints strings.Builder
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0"), &complaints
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s%s", cmd, err, out, &complaints)
	}
	return out, nil
}

func note(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }
