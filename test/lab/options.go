package lab

import (
	"os"
	"path/filepath"
	"testing"

	"go.yaml.in/yaml/v3"

	"reveille/internal/lab/gateway"
	"reveille/internal/settings"
	"reveille/internal/sim"
	"reveille/test/kit"
)

// Option changes how a Lab is built.
type Option func(*plan)

type plan struct {
	snippets []string
	gateway  []func(*gateway.Config)
	cell     []func(*sim.Cell)
}

// Config adds to the configuration file. Of two values for a key, the later counts.
func Config(snippet string) Option {
	return func(p *plan) { p.snippets = append(p.snippets, snippet) }
}

// GatewayConfig changes Lab.SGW.
func GatewayConfig(change func(*gateway.Config)) Option {
	return func(p *plan) { p.gateway = append(p.gateway, change) }
}

// FirstCell changes Lab.ENB.
func FirstCell(changes ...func(*sim.Cell)) Option {
	return func(p *plan) { p.cell = append(p.cell, changes...) }
}

func newPlan(options []Option) *plan {
	p := &plan{snippets: []string{"mme: {tacs: [7, 8, 9]}", "gateway: {pcscf: [192.0.2.60]}"}}
	for _, option := range options {
		option(p)
	}
	return p
}

// settings goes by way of a file, so that a snippet is checked as a user's is.
func (p *plan) settings(tb testing.TB) *settings.Config {
	tb.Helper()
	sections := map[string]map[string]yaml.Node{}
	for _, snippet := range p.snippets {
		var more map[string]map[string]yaml.Node
		must(tb, yaml.Unmarshal([]byte(snippet), &more))
		for name, keys := range more {
			if sections[name] == nil {
				sections[name] = map[string]yaml.Node{}
			}
			for key, value := range keys {
				sections[name][key] = value
			}
		}
	}
	text, err := yaml.Marshal(sections)
	must(tb, err)
	dir := tb.TempDir()
	path := filepath.Join(dir, "mme.yaml")
	must(tb, os.WriteFile(path, text, 0o600))
	config, err := settings.Load(path, []string{"HOME=" + dir})
	must(tb, err)
	return config
}

func (p *plan) gatewayConfig(s *settings.Config) gateway.Config {
	config := gateway.ConfigOf(s)
	for _, change := range p.gateway {
		change(&config)
	}
	return config
}

var must = kit.Must
