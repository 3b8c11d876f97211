// Command pack makes what Reveille is shipped as. It needs only Go, and no
// privilege. The Makefile runs it from the top of the checkout.
//
//	pack [flags] image   the files of the container image, as rootfs.tar
//	pack [flags] dist    archives, Debian packages and their checksums
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

// release is what is being packed, and where to.
type release struct {
	version, ldflags, out string
	date                  time.Time // of every file, so that a commit always packs to the same bytes
}

type platform struct{ os, arch string }

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "pack:", err)
		os.Exit(1)
	}
}

func run() error {
	var r release
	flag.StringVar(&r.version, "version", "", "the release's version")
	flag.StringVar(&r.ldflags, "ldflags", "", "flags for the linker")
	flag.StringVar(&r.out, "out", "", "the `directory` to write to")
	date := flag.Int64("date", 0, "the files' time, in `seconds` since 1970")
	platforms := flag.String("platforms", "", "for dist, a list of OS/ARCH")
	arch := flag.String("arch", runtime.GOARCH, "the image's architecture")
	roots := flag.String("roots", "", "a PEM `file` of the certificates that the image trusts (default: this host's)")
	flag.Parse()
	r.version, r.date = strings.TrimPrefix(r.version, "v"), time.Unix(*date, 0)
	if err := os.MkdirAll(r.out, 0o755); err != nil {
		return fmt.Errorf("-out: %w", err)
	}
	switch flag.Arg(0) {
	case "image":
		return r.image(*arch, *roots)
	case "dist":
		return r.dist(strings.Fields(*platforms))
	}
	return errors.New("say image or dist")
}

// build returns the static binary for p.
func (r release) build(p platform) ([]byte, error) {
	dir, err := os.MkdirTemp("", "reveille-pack-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	binary := filepath.Join(dir, "mme")
	if _, err := r.goFor(p, "build", "-o", binary, "./cmd/mme"); err != nil {
		return nil, err
	}
	return os.ReadFile(binary)
}

// goFor runs a go command with the release's flags, and returns its output.
func (r release) goFor(p platform, verb string, args ...string) ([]byte, error) {
	cmd := exec.Command("go", append([]string{verb, "-trimpath", "-ldflags", "-s -w " + r.ldflags}, args...)...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.os, "GOARCH="+p.arch)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s for %s/%s: %w", verb, p.os, p.arch, err)
	}
	return out, nil
}

func (r release) write(name string, content []byte) error {
	path := filepath.Join(r.out, name)
	fmt.Println(path)
	return os.WriteFile(path, content, 0o644)
}
