//go:build ship

package ship

import (
	"debug/elf"
	"debug/macho"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"reveille/test/kit"
)

func TestDist(t *testing.T) {
	t.Parallel()
	dist := filepath.Join(t.TempDir(), "dist")
	run(t, "make", "dist", "VERSION=v1.2.3-rc1", "OUT="+filepath.Dir(dist))
	if sums := run(t, "env", "--chdir", dist, "sha256sum", "--check", "--strict", "SHA256SUMS"); strings.Count(sums, ": OK") != 5 {
		t.Errorf("expected three archives and two packages:\n%s", sums)
	}
	unpack := func(platform string) (binary string) {
		name := filepath.Join(dist, "reveille-1.2.3-rc1-"+platform)
		run(t, "tar", "-xf", name+".tar.gz", "-C", dist)
		return filepath.Join(name, "mme")
	}
	for platform, machine := range map[string]elf.Machine{"linux-amd64": elf.EM_X86_64, "linux-arm64": elf.EM_AARCH64} {
		file, err := elf.Open(unpack(platform))
		if err != nil {
			t.Fatal(err)
		}
		if file.Machine != machine || slices.ContainsFunc(file.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
			t.Errorf("%s is not a static binary for %v", platform, machine)
		}
		file.Close()
	}
	if file, err := macho.Open(unpack("darwin-arm64")); err != nil || file.Cpu != macho.CpuArm64 {
		t.Errorf("darwin-arm64 is not for that: %v", err)
	}
	kit.ExpectPhrases(t, run(t, unpack("linux-"+runtime.GOARCH), "version"), "Reveille v1.2.3-rc1")

	deb := filepath.Join(dist, "reveille_1.2.3-rc1_"+runtime.GOARCH+".deb")
	text := run(t, "unshare", "--mount", "--net", "test/ship/testdata/install", deb, t.TempDir())
	kit.ExpectPhrases(t, text, "Version: 1.2.3~rc1", demoDone, "offered: bad-mac", "purged")
}

// TestInstallFromAClone sees only what is committed.
func TestInstallFromAClone(t *testing.T) {
	t.Parallel()
	origin, clone := run(t, "git", "rev-parse", "--show-toplevel"), t.TempDir()
	run(t, "git", "clone", "--quiet", "--depth", "1", "file://"+origin, clone)
	run(t, "make", "-C", clone, "build")
	installed := filepath.Join(t.TempDir(), "mme")
	run(t, "mv", filepath.Join(clone, "bin", "mme"), installed)
	run(t, "rm", "-rf", clone)
	kit.ExpectPhrases(t, run(t, "env", "--chdir", "/", installed, "demo"), demoDone)
}
