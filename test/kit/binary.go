package kit

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
)

// binaryVariable hands the binary on to the copies of a test that testbed starts.
const binaryVariable = "REVEILLE_BINARY"

// RunWithBinary is the TestMain of a package that runs mme.
func RunWithBinary(m *testing.M) {
	if os.Getenv(binaryVariable) == "" {
		dir, err := os.MkdirTemp("", "reveille-binary-")
		if err == nil {
			defer os.RemoveAll(dir)
			err = build(dir)
		}
		if err != nil {
			panic(err)
		}
	}
	m.Run()
}

// Binary is the path of the mme that RunWithBinary has built.
func Binary() string {
	watchSources()
	return os.Getenv(binaryVariable)
}

func build(dir string) error {
	binary := filepath.Join(dir, "mme")
	out, err := exec.Command("go", "build", fmt.Sprint("-race=", detectRaces()), "-o", binary, "reveille/cmd/mme").CombinedOutput()
	if err != nil {
		return fmt.Errorf("go build: %w\n%s", err, out)
	}
	if err := os.Chmod(dir, 0o755); err != nil { // other users run it too
		return err
	}
	return os.Setenv(binaryVariable, binary)
}

// detectRaces follows the test's own build, unless the binary is to run in a guest.
func detectRaces() bool {
	info, _ := debug.ReadBuildInfo()
	has := func(key, value string) bool {
		return slices.ContainsFunc(info.Settings, func(s debug.BuildSetting) bool { return s.Key == key && strings.Contains(s.Value, value) })
	}
	return has("-race", "true") && !has("-tags", "peers")
}

// watchSources lists the binary's sources, so that go test drops a cached result
// when one changes. It sees only what is opened while tests run.
var watchSources = sync.OnceFunc(func() {
	for _, dir := range []string{"cmd", "config", "internal"} {
		_ = filepath.WalkDir(filepath.Join("..", "..", dir), func(string, fs.DirEntry, error) error { return nil })
	}
})
