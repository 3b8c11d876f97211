package settings

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"strings"

	"reveille/config"
	"reveille/internal/policy"
	uf "reveille/internal/userfile"
)

// Load returns the defaults, overridden by the file at path unless that is
// empty, and then by environ, which has the form of os.Environ. Its error has
// one line for each mistake.
func Load(path string, environ []string) (*Config, error) {
	l := newLoader(environ)
	if err := l.read(path, environ); err != nil {
		return nil, err
	}
	if l.mistakes.Count() == 0 { // a value that was refused would mislead these
		l.derive()
		l.crossCheck()
	}
	if err := l.mistakes.Err(); err != nil {
		return nil, err
	}
	if l.Store.Dir = cmp.Or(l.Store.Dir, l.userStateDir()); l.Store.Dir == "" {
		return nil, errors.New("store.dir: this user has no state directory, for neither XDG_STATE_HOME nor HOME is an absolute path; " +
			"set store.dir, or MME_STORE_DIR, to a directory that this user may write")
	}
	return &l.Config, nil
}

// Default returns the built-in configuration, without a state directory.
func Default() *Config {
	l := newLoader(nil)
	l.derive()
	return &l.Config
}

// loader is a Config on its way, with where each of its values came from.
type loader struct {
	Config
	env      map[string]string
	given    map[string]uf.Place // the keys that the user set
	mistakes uf.Mistakes
}

func newLoader(environ []string) *loader {
	l := &loader{Config: Config{Policy: &policy.Rules{}}, env: map[string]string{}, given: map[string]uf.Place{}}
	for _, pair := range environ {
		name, value, _ := strings.Cut(pair, "=")
		l.env[name] = value
	}
	if err := errors.Join(l.readFile("defaults", config.MME), l.mistakes.Err()); err != nil {
		panic(err) // built in, so every test meets it
	}
	clear(l.given)
	return l
}

// read fails only if the file cannot be parsed at all. Anything less goes to l.mistakes.
func (l *loader) read(path string, environ []string) error {
	if path != "" {
		content, err := uf.Read(path, configFileLimit(environ))
		if errors.Is(err, uf.ErrTooLarge) {
			err = fmt.Errorf("%w, or raise %s in the environment", err, variable("limits.config_file"))
		}
		if err != nil {
			return err
		}
		if err := l.readFile(path, uf.Text(content)); err != nil {
			return err
		}
	}
	l.readEnvironment()
	return nil
}

func (l *loader) readFile(path, text string) error {
	root, err := uf.ParseYAML(path, text, &l.mistakes)
	if err != nil {
		return err
	}
	maps.Copy(l.given, root.ReadFields(l.keys()))
	l.anchor("subscribers.file", &l.Subscribers.File, filepath.Dir(path))
	l.anchor("store.dir", &l.Store.Dir, filepath.Dir(path))
	l.anchorHTTP(filepath.Dir(path))
	return nil
}

// anchor makes a path in a file mean the same from every working directory.
func (l *loader) anchor(key string, path *string, dir string) {
	switch rest, inHome := strings.CutPrefix(*path, "~/"); {
	case inHome && !filepath.IsAbs(l.env["HOME"]):
		l.fail("~ stands for HOME, which is not set; write the whole path", key)
	case inHome:
		*path = filepath.Join(l.env["HOME"], rest)
	case *path != "" && !filepath.IsAbs(*path):
		*path = filepath.Join(dir, *path)
	}
}

// userStateDir follows the XDG base directory specification.
func (l *loader) userStateDir() string {
	if state := l.env["XDG_STATE_HOME"]; filepath.IsAbs(state) {
		return filepath.Join(state, "reveille")
	}
	if home := l.env["HOME"]; filepath.IsAbs(home) {
		return filepath.Join(home, ".local", "state", "reveille")
	}
	return ""
}

// blame picks the first of some keys that the user set.
func (l *loader) blame(keys []string) (uf.Place, string) {
	for _, key := range keys {
		if at, ok := l.given[key]; ok {
			return at, key
		}
	}
	return uf.Place{Source: "defaults"}, keys[0]
}

func (l *loader) fail(message string, keys ...string) {
	at, key := l.blame(keys)
	l.mistakes.Add(at, key, "%s", message)
}

func (l *loader) warn(message string, keys ...string) {
	at, key := l.blame(keys)
	l.Warnings = append(l.Warnings, fmt.Sprintf("%s: %s: %s", at, key, message))
}

func (l *loader) isGiven(key string) bool {
	_, ok := l.given[key]
	return ok
}

// String returns every key with its value, as a file that Load accepts.
func (c *Config) String() string {
	var out strings.Builder
	var open []string
	for _, f := range c.keys() {
		path := strings.Split(f.Key, ".")
		last := len(path) - 1
		for depth, section := range path[:last] {
			if depth >= len(open) || open[depth] != section {
				fmt.Fprintf(&out, "%*s%s:\n", 2*depth, "", section)
				open = path[:depth+1]
			}
		}
		fmt.Fprintf(&out, "%*s%s: %s\n", 2*last, "", path[last], cmp.Or(f.Show(), `""`))
	}
	return out.String()
}
