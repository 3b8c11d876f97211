package main

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"path"
	"runtime"
	"slices"
	"strings"
)

// shells are those with completion, and where Debian's builds of them look for it.
var shells = map[string]string{
	"bash": "usr/share/bash-completion/completions/mme",
	"zsh":  "usr/share/zsh/vendor-completions/_mme",
	"fish": "usr/share/fish/vendor_completions.d/mme.fish",
}

// completions are the scripts, by shell.
type completions map[string][]byte

func (r release) dist(platforms []string) (err error) {
	scripts := completions{}
	for shell := range shells {
		if scripts[shell], err = r.goFor(platform{runtime.GOOS, runtime.GOARCH}, "run", "./cmd/mme", "completion", shell); err != nil {
			return err
		}
	}
	products := map[string][]byte{}
	for _, text := range platforms {
		system, arch, ok := strings.Cut(text, "/")
		if !ok {
			return fmt.Errorf("%q is not a platform, such as linux/amd64", text)
		}
		mme, err := r.build(platform{system, arch})
		if err != nil {
			return err
		}
		name := fmt.Sprintf("reveille-%s-%s-%s", r.version, system, arch)
		if products[name+".tar.gz"], err = r.archive(name, mme, scripts); err != nil {
			return err
		}
		if system == "linux" {
			if products[fmt.Sprintf("reveille_%s_%s.deb", r.version, arch)], err = r.deb(arch, mme, scripts); err != nil {
				return err
			}
		}
	}
	return r.publish(products)
}

func (r release) archive(top string, mme []byte, scripts completions) ([]byte, error) {
	t := newTree()
	t.add(path.Join(top, "mme"), 0o755, mme)
	for shell, script := range scripts {
		t.add(path.Join(top, "completions", "mme."+shell), 0o644, script)
	}
	t.includeManual(top)
	return t.tarGz(r.date)
}

// includeManual keeps the checkout's layout, so that the pages' links hold, except
// those into the source.
func (t *tree) includeManual(top string) {
	for _, name := range []string{"README.md", "LICENSE", "docs", "config", "deploy", "internal/admin/openapi.yaml"} {
		t.include(path.Join(top, name), name)
	}
	maps.DeleteFunc(t.files, func(name string, _ *file) bool { return path.Ext(name) == ".go" })
}

func (r release) publish(products map[string][]byte) error {
	var sums []byte
	for _, name := range slices.Sorted(maps.Keys(products)) {
		if err := r.write(name, products[name]); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(products[name]), name)
	}
	return r.write("SHA256SUMS", sums)
}
