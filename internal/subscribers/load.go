package subscribers

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"reveille/config"
	uf "reveille/internal/userfile"
)

const (
	defaultLimit = 128 * uf.MiB
	// yamlCost is how much less YAML may hold, since its parser keeps the whole tree.
	yamlCost = 16
)

// Load reads a subscriber file; with an empty path, it returns the built-in test
// SIMs. Its error has one line for each mistake, and never holds a key.
func Load(path string) (*Set, error) { return LoadWithin(path, defaultLimit) }

// LoadWithin is Load under the user's limits.subscriber_file.
func LoadWithin(path string, limit int) (*Set, error) {
	if path == "" {
		return Parse("built-in.yaml", []byte(config.Subscribers))
	}
	content, err := uf.Read(path, limit)
	if errors.Is(err, uf.ErrTooLarge) {
		err = fmt.Errorf("%w, or raise limits.subscriber_file", err)
	}
	if err != nil {
		return nil, err
	}
	return parse(path, content, limit)
}

// Parse is Load for the content of a file with that name.
func Parse(name string, content []byte) (*Set, error) { return parse(name, content, defaultLimit) }

func parse(name string, content []byte, limit int) (*Set, error) {
	text, read := uf.Text(content), readYAML
	if isCSV(name, text) {
		read = readCSV
	} else if len(text) > limit/yamlCost {
		return nil, fmt.Errorf("%s: %w of %s for YAML; use IMSI ranges or CSV, or raise limits.subscriber_file", name, uf.ErrTooLarge, uf.FormatSize(limit/yamlCost))
	}
	var mistakes uf.Mistakes
	list, err := read(name, text, &mistakes)
	if err != nil {
		return nil, err
	}
	if len(list) == 0 && mistakes.Count() == 0 && !yamlKey.MatchString(text) {
		return nil, fmt.Errorf("%s: holds no subscribers; add one, or to have none write \"subscribers: []\" in a YAML file", name)
	}
	return newSet(list, name, &mistakes)
}

var yamlKey = regexp.MustCompile(`(?m)^[ {]*["']?(subscribers|profiles)["']? *:`)

// isCSV goes by the name where that tells, else by the content.
func isCSV(name, text string) bool {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".csv", ".tsv":
		return true
	case ".yaml", ".yml", ".json":
		return false
	}
	return !yamlKey.MatchString(text[:min(len(text), uf.MiB)])
}
