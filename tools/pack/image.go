package main

import (
	"encoding/binary"
	"errors"
	"os"
)

// imageUser is the Dockerfile's USER.
const imageUser = 65532

// From linux/capability.h.
const (
	capNetAdmin      = 12
	capNetRaw        = 13
	fileCapabilities = 0x02000000 // VFS_CAP_REVISION_2, without the effective flag
)

func (r release) image(arch, roots string) (err error) {
	if roots == "" {
		if roots, err = hostRoots(); err != nil {
			return err
		}
	}
	mme, err := r.build(platform{"linux", arch})
	if err != nil {
		return err
	}
	t := newTree()
	t.add("usr/bin/mme", 0o755, mme).PAXRecords = permitting(1<<capNetRaw | 1<<capNetAdmin)
	t.include("etc/reveille/mme.yaml", "deploy/image/mme.yaml")
	t.include("etc/ssl/certs/ca-certificates.crt", roots)
	t.include("usr/share/doc/reveille/LICENSE", "LICENSE")
	t.directory("tmp", 0o1777)
	store := t.directory("var/lib/reveille", 0o700) // a new volume takes its owner
	store.Uid, store.Gid = imageUser, imageUser
	archive, err := t.tar(r.date)
	if err != nil {
		return err
	}
	return r.write("rootfs.tar", archive)
}

// permitting is what `setcap ...+p` writes. A container's user gets
// capabilities in no other way, and then only those that the container has.
func permitting(capabilities uint32) map[string]string {
	var value [20]byte
	binary.LittleEndian.PutUint32(value[0:], fileCapabilities)
	binary.LittleEndian.PutUint32(value[4:], capabilities)
	return map[string]string{"SCHILY.xattr.security.capability": string(value[:])}
}

// hostRoots finds the certificates by which a webhook or Redis will be trusted.
func hostRoots() (string, error) {
	for _, name := range []string{"/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem"} {
		if _, err := os.Stat(name); err == nil {
			return name, nil
		}
	}
	return "", errors.New("this host has no CA certificates in a usual place; name a PEM file in ROOTS")
}
