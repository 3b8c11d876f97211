package userfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf16"
)

// ErrTooLarge is in the error for a file that is past its limit.
var ErrTooLarge = errors.New("larger than the limit")

// Read returns the content of a file of at most limit bytes.
func Read(path string, limit int) ([]byte, error) {
	content, err := readUpTo(path, limit)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	switch {
	case errors.Is(err, ErrTooLarge):
		return nil, fmt.Errorf("%s: %w of %s; check that it is the file you meant", path, err, FormatSize(limit))
	case err != nil:
		return nil, fmt.Errorf("%s: cannot be read: %w; check the path and its permissions", path, err)
	}
	return content, nil
}

func readUpTo(path string, limit int) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > int64(limit) {
		return nil, ErrTooLarge
	}
	content, err := io.ReadAll(io.LimitReader(f, int64(limit)+1)) // a pipe does not tell its size
	if len(content) > limit {
		return nil, ErrTooLarge
	}
	return content, err
}

// unreadable stands for bytes that are not UTF-8. They do no harm in a comment,
// and no value accepts them, so a code page is never guessed.
const unreadable = "\uFFFD"

var tidy = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\uFEFF", "", "\u200B", "", "\u00A0", " ")

// Text returns content as UTF-8 with LF line ends, without byte-order marks, the
// invisible characters of pasted text, or the end-of-file mark of DOS.
func Text(content []byte) string {
	text := string(content)
	switch {
	case bytes.HasPrefix(content, []byte{0xff, 0xfe}):
		text = fromUTF16(content, binary.LittleEndian)
	case bytes.HasPrefix(content, []byte{0xfe, 0xff}):
		text = fromUTF16(content, binary.BigEndian)
	}
	return strings.TrimSuffix(tidy.Replace(strings.ToValidUTF8(text, unreadable)), "\x1a")
}

func fromUTF16(content []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(content)/2)
	for i := range units {
		units[i] = order.Uint16(content[2*i:])
	}
	return string(utf16.Decode(units))
}

// CheckText refuses a file that is not text, or was pasted with its Markdown.
func CheckText(source, text string) error {
	if at := strings.IndexFunc(text, isControl); at >= 0 {
		return fmt.Errorf("%s: holds a control character; save the file as plain text in UTF-8", placeOf(source, text, at))
	}
	if at := strings.Index("\n"+text, "\n```"); at >= 0 {
		return fmt.Errorf("%s: holds a Markdown fence; remove the lines that begin with ```", placeOf(source, text, at))
	}
	return nil
}

func isControl(r rune) bool { return r < ' ' && r != '\n' && r != '\t' || r >= 0x7f && r < 0xa0 }

func placeOf(source, text string, offset int) Place {
	return Place{source, 1 + strings.Count(text[:offset], "\n")}
}
