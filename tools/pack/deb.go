package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// deb is a Debian package: an ar archive of a version, the control files and the data (deb(5)).
func (r release) deb(arch string, mme []byte, scripts completions) ([]byte, error) {
	data := newTree()
	data.add("usr/bin/mme", 0o755, mme)
	for shell, script := range scripts {
		data.add(shells[shell], 0o644, script)
	}
	data.include("etc/reveille/mme.yaml", "config/mme.yaml")
	data.include("lib/systemd/system/reveille.service", "deploy/systemd/reveille.service")
	data.includeManual("usr/share/doc/reveille")

	control := newTree()
	control.include("", "deploy/debian")
	if control.err != nil {
		return nil, control.err
	}
	fields := map[string]string{"VERSION": debianVersion(r.version), "ARCH": arch, "SIZE": strconv.FormatInt(data.size()/1024, 10)}
	filled := os.Expand(string(control.files["control"].content), func(name string) string { return fields[name] })
	control.add("control", 0o644, []byte(filled))

	controlTar, controlErr := control.tarGz(r.date)
	dataTar, dataErr := data.tarGz(r.date)
	ar := r.appendMember([]byte("!<arch>\n"), "debian-binary", []byte("2.0\n"))
	ar = r.appendMember(ar, "control.tar.gz", controlTar)
	return r.appendMember(ar, "data.tar.gz", dataTar), errors.Join(controlErr, dataErr)
}

func (r release) appendMember(ar []byte, name string, content []byte) []byte {
	ar = fmt.Appendf(ar, "%-16s%-12d0     0     100644  %-10d`\n", name, r.date.Unix(), len(content))
	if ar = append(ar, content...); len(content)%2 == 1 {
		ar = append(ar, '\n')
	}
	return ar
}

var laterCommits = regexp.MustCompile(`-(\d+)-(g[0-9a-f]+)$`)

// debianVersion makes dpkg sort 1.0.0-rc1 before 1.0.0, and git's 1.0.0-3-gabc after it.
func debianVersion(version string) string {
	return strings.ReplaceAll(laterCommits.ReplaceAllString(version, "+$1.$2"), "-", "~")
}
