package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"time"
)

// file is an entry of an archive.
type file struct {
	tar.Header
	content []byte
}

// tree is the content of an archive. Its first error sticks.
type tree struct {
	files map[string]*file
	err   error
}

func newTree() *tree { return &tree{files: map[string]*file{}} }

// add makes a file, and the directories above it.
func (t *tree) add(name string, mode int64, content []byte) *file {
	if parent := path.Dir(name); parent != "." && t.files[parent] == nil {
		t.directory(parent, 0o755)
	}
	f := &file{tar.Header{Name: "./" + name, Mode: mode, Size: int64(len(content))}, content}
	t.files[name] = f
	return f
}

func (t *tree) directory(name string, mode int64) *file {
	f := t.add(name, mode, nil)
	f.Typeflag, f.Name = tar.TypeDir, f.Name+"/"
	return f
}

// include adds a file, or all of a directory, from this host.
func (t *tree) include(name, source string) {
	t.err = errors.Join(t.err, filepath.WalkDir(source, func(found string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(found)
		mode := int64(0o644)
		if bytes.HasPrefix(content, []byte("#!")) {
			mode = 0o755
		}
		t.add(path.Join(".", name, filepath.ToSlash(found[len(source):])), mode, content)
		return err
	}))
}

func (t *tree) size() (bytes int64) {
	for _, f := range t.files {
		bytes += f.Size
	}
	return bytes
}

func (t *tree) tar(date time.Time) ([]byte, error) {
	var out bytes.Buffer
	archive, err := tar.NewWriter(&out), t.err
	for _, name := range slices.Sorted(maps.Keys(t.files)) {
		f := t.files[name]
		f.ModTime = date
		err = errors.Join(err, archive.WriteHeader(&f.Header))
		_, failed := archive.Write(f.content)
		err = errors.Join(err, failed)
	}
	err = errors.Join(err, archive.Close())
	return out.Bytes(), err
}

func (t *tree) tarGz(date time.Time) ([]byte, error) {
	plain, err := t.tar(date)
	var out bytes.Buffer
	zip := gzip.NewWriter(&out)
	_, failed := zip.Write(plain)
	err = errors.Join(err, failed, zip.Close())
	return out.Bytes(), err
}
