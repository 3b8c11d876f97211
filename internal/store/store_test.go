package store

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"reveille/test/kit"
)

func open(t *testing.T, path string) *Dir {
	t.Helper()
	d, err := Open(path)
	must(t, err)
	t.Cleanup(func() { d.Close() })
	return d
}

var must = kit.Must

func (d *Dir) read(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(d.file(name))
	must(t, err)
	return content
}

// golden returns a file as a release wrote it. Never change one: add a version.
func golden(tb testing.TB, name string) []byte {
	tb.Helper()
	var digits strings.Builder
	for line := range strings.Lines(kit.Load(tb, filepath.Join("testdata", name+".hex"))) {
		line, _, _ = strings.Cut(line, "#")
		digits.WriteString(line)
	}
	return kit.Unhex[[]byte](digits.String())
}

func expectError(t *testing.T, err, want error, mentions ...string) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got %v, want %v", err, want)
	}
	for _, text := range mentions {
		if !strings.Contains(err.Error(), text) {
			t.Errorf("%q does not mention %q", err, text)
		}
	}
}

func TestSecondDaemonIsRefusedUntilTheFirstDies(t *testing.T) {
	const variable = "STORE_TEST_HOLD"
	if path := os.Getenv(variable); path != "" {
		open(t, path)
		fmt.Println("held")
		_, _ = io.ReadAll(os.Stdin)
		return
	}
	path := t.TempDir()
	first := exec.CommandContext(t.Context(), os.Args[0], "-test.run", "^"+t.Name()+"$")
	first.Env = append(os.Environ(), variable+"="+path)
	_, err := first.StdinPipe()
	must(t, err)
	output, err := first.StdoutPipe()
	must(t, err)
	must(t, first.Start())
	_, err = bufio.NewReader(output).ReadString('\n')
	must(t, err)

	_, err = Open(path)
	expectError(t, err, ErrLocked, path, "its own store.dir")

	must(t, first.Process.Kill())
	_ = first.Wait()
	must(t, open(t, path).Close())
	open(t, path)
}

func TestStateIsPrivate(t *testing.T) {
	d := open(t, filepath.Join(t.TempDir(), "state", "reveille"))
	must(t, d.Replace("file", nil))
	for _, path := range []string{d.path, d.file("file")} {
		if info, err := os.Stat(path); err != nil || info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s is open to others (%v)", path, err)
		}
	}
}

func TestCopiedFilesAreMadePrivate(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, sqnName), nil, 0o644))
	if info, err := os.Stat(open(t, dir).file(sqnName)); err != nil || info.Mode().Perm() != fileMode {
		t.Errorf("%v, %v", info, err)
	}
}

func TestUnusableDirectoryNamesTheKey(t *testing.T) {
	if _, err := Open(filepath.Join(os.Args[0], "state")); err == nil || !strings.Contains(err.Error(), "set store.dir") {
		t.Errorf("Open below a file = %v", err)
	}
}

func TestReplaceIgnoresAnAbandonedDraft(t *testing.T) {
	d := open(t, t.TempDir())
	must(t, os.WriteFile(d.file("file.new"), []byte("left by a crash"), fileMode))
	must(t, d.Replace("file", []byte("new")))
	if got := d.read(t, "file"); string(got) != "new" {
		t.Errorf("the file holds %q", got)
	}
}

func TestRestartCounters(t *testing.T) {
	d := open(t, t.TempDir())
	expect := func(node Node, want uint8) {
		t.Helper()
		if got, err := d.CountRestart(node); got != want || err != nil {
			t.Errorf("%s: CountRestart = %d, %v; want %d", node, got, err, want)
		}
	}
	expect(MME, 1)
	expect(MME, 2)
	expect(Gateway, 1)
	if got := d.read(t, "restart-mme"); !bytes.Equal(got, golden(t, "restart-v1")) {
		t.Errorf("the format has changed: %x", got)
	}
	must(t, d.Replace("restart-mme", restartHeader.seal([]byte{255})))
	expect(MME, 0)
}

func TestUntrustedFilesAreRefusedAndKept(t *testing.T) {
	const versionOctet = 11
	d := open(t, t.TempDir())
	for _, kind := range []struct {
		name, golden string
		open         func() error
	}{
		{"restart-mme", "restart-v1", func() error { _, err := d.CountRestart(MME); return err }},
		{sqnName, "sqn-v1", func() error { _, err := d.OpenSQNs(); return err }},
	} {
		refuses := func(content []byte, want error, remedy string) {
			t.Helper()
			must(t, os.WriteFile(d.file(kind.name), content, fileMode))
			expectError(t, kind.open(), want, d.file(kind.name), remedy)
			if !bytes.Equal(d.read(t, kind.name), content) {
				t.Fatalf("%s was changed", kind.name)
			}
		}
		sound := golden(t, kind.golden)
		for i := range sound {
			refuses(sound[:i], ErrDamaged, "move it away")
			changed := bytes.Clone(sound)
			if changed[i] ^= 2; versionOctet-4 < i && i <= versionOctet {
				refuses(changed, ErrNewer, "run that release")
			} else {
				refuses(changed, ErrDamaged, "move it away")
			}
		}
	}
}
