//go:build ship

package ship

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const patience = 3 * time.Minute

var (
	// image also names whatever else this run makes in Docker.
	image = fmt.Sprintf("reveille-test-%d", os.Getpid())
	// out holds what `make image` wrote.
	out string
)

func TestMain(m *testing.M) {
	if err := withImage(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func withImage(m *testing.M) (err error) {
	if err := os.Chdir("../.."); err != nil {
		return err
	}
	if out, err = os.MkdirTemp("", image); err != nil {
		return err
	}
	defer os.RemoveAll(out)
	if _, err := try("make", "image", "IMAGE="+image, "OUT="+out); err != nil {
		return err
	}
	m.Run()
	_, err = try("docker", "rmi", image)
	return err
}

// try returns all that a command wrote, which its error holds too.
func try(command ...string) (string, error) {
	text, err := exec.Command(command[0], command[1:]...).CombinedOutput()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, text)
	}
	return string(text), err
}

// run returns the standard output of a command, which must succeed.
func run(t *testing.T, command ...string) string {
	t.Helper()
	var complaints strings.Builder
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stderr = &complaints
	text, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", strings.Join(command, " "), err, text, &complaints)
	}
	return strings.TrimSpace(string(text))
}

func eventually(t *testing.T, check func() error) {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(500 * time.Millisecond) {
		err := check()
		if err == nil {
			return
		} else if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}

// write makes a file that a container's user can read, and returns its path.
func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}
