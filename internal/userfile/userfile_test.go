package userfile

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"reveille/internal/lte"
)

func inUTF16(text string, order binary.AppendByteOrder) (b []byte) {
	for _, unit := range utf16.Encode([]rune("\uFEFF" + text)) {
		b = order.AppendUint16(b, unit)
	}
	return b
}

func TestTextUndoesWhatEditorsAdd(t *testing.T) {
	const want = "a: é\nb: 2\n"
	for name, content := range map[string][]byte{
		"byte-order mark": []byte("\uFEFF" + want),
		"Windows":         []byte("a: é\r\nb: 2\r\n\x1a"),
		"old Macintosh":   []byte("a: é\rb: 2\r"),
		"pasted":          []byte("a:\u00A0é\nb: \u200B2\n"),
		"UTF-16LE":        inUTF16(want, binary.LittleEndian),
		"UTF-16BE":        inUTF16(want, binary.BigEndian),
	} {
		if got := Text(content); got != want {
			t.Errorf("%s: %q", name, got)
		}
	}
}

func TestReadNamesTheFileAndTheCause(t *testing.T) {
	path := filepath.Join(t.TempDir(), "big")
	if err := os.WriteFile(path, make([]byte, MiB+1), 0o600); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		path:               "larger than the limit of 1MiB",
		path + "ger":       "cannot be read: no such file",
		filepath.Dir(path): "cannot be read: is a directory",
	} {
		if _, err := Read(path, MiB); err == nil || !strings.HasPrefix(err.Error(), path+": "+want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSyntaxErrors(t *testing.T) {
	for text, want := range map[string]string{
		"a:\n\tb: 1":          "f:2: indented with a tab",
		"a: 1\nb: *c":         `f:2: the alias "c" has no anchor`,
		"a: 1\n---\nb: 2":     "f:2: a second document",
		"a: 1\nb: \x00":       "f:2: holds a control character",
		"\n```yaml\na: 1":     "f:2: holds a Markdown fence",
		"a: 1\nb: c: d\ne: 1": "f:2: not valid YAML",
	} {
		if _, err := ParseYAML("f", text, new(Mistakes)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestAliasesCannotExpandWithoutEnd(t *testing.T) {
	var mistakes Mistakes
	many := func(item string) string { return "[" + strings.Repeat(item+",", 300) + "]" }
	root, err := ParseYAML("f", "- &a "+many("1")+"\n- "+many("*a"), &mistakes)
	if err != nil {
		t.Fatal(err)
	}
	for outer := range root.Items() {
		for inner := range outer.Items() {
			for leaf := range inner.Items() {
				leaf.IsNull()
			}
		}
	}
	if err := mistakes.Err(); err == nil || !strings.Contains(err.Error(), "expand to too much") {
		t.Errorf("got %v", err)
	}
}

func TestMistakesAreOrderedAndBounded(t *testing.T) {
	var m Mistakes
	for line := 30; line > 0; line-- {
		m.Add(Place{"f", line}, "key", "wrong")
	}
	lines := strings.Split(m.Err().Error(), "\n")
	if len(lines) != maxMistakes+1 || lines[0] != "f:11: key: wrong" || lines[maxMistakes] != "and 10 more" {
		t.Errorf("got %q", lines)
	}
}

func TestQuoteHidesWhatCouldBeAKey(t *testing.T) {
	for text, want := range map[string]string{
		"001010123456780":                    `"001010123456780"`,
		"k=00112233445566778899aabbccddeeff": `"k=(hidden)"`,
		"00 11 22 33 44 55 66 77 88":         `"(hidden)"`,
		"redis:redis://:sesame@192.0.2.9":    `"(hidden)@192.0.2.9"`,
		"two\nlines":                         `"two\nlines"`,
	} {
		if got := Quote(text); got != want {
			t.Errorf("Quote(%q) = %s", text, got)
		}
	}
}

func expectWord[T comparable](t *testing.T, w Word[T], valid map[string]T, invalid ...string) {
	t.Helper()
	for text, want := range valid {
		got, ok := w.Parse(text)
		if again, _ := w.Parse(w.Format(got)); !ok || got != want || again != want {
			t.Errorf("%q is read as %v (%t), and then as %v; want %v", text, got, ok, again, want)
		}
	}
	for _, text := range invalid {
		if got, ok := w.Parse(text); ok {
			t.Errorf("%q is read as %v", text, got)
		}
	}
}

func TestWords(t *testing.T) {
	expectWord(t, Number[uint8](1, 255), map[string]uint8{"08": 8, "010": 10, "0x1A": 26}, "0", "257", "-1", "1.0", "1e2", "")
	expectWord(t, Bool, map[string]bool{"Yes": true, "off": false}, "maybe")
	expectWord(t, Duration(0, 9*Day), map[string]time.Duration{"0": 0, "1.5 s": 1500 * time.Millisecond, "1h30m": 90 * time.Minute, "2d": 2 * Day},
		"5", "-1s", "10d", "1.5d")
	expectWord(t, bitRate, map[string]lte.BitRate{"1.5Mbps": 1500 * lte.Kbps, "10 Gbit/s": 10 * lte.Gbps},
		"1000", "1.000Mbps", "1MBps", "0.5kbps", "11Gbps", "99999999999Gbps")
}

func TestEndpoints(t *testing.T) {
	for text, want := range map[string]string{
		"192.0.2.1": "192.0.2.1:9", "::1": "[::1]:9", ":80": "0.0.0.0:80", "[::ffff:192.0.2.1]:80": "192.0.2.1:80",
	} {
		if got, ok := Listener(9).Parse(text); !ok || got.String() != want {
			t.Errorf("%q is read as %v (%t)", text, got, ok)
		}
	}
	expectWord(t, Peer(9), nil, "0.0.0.0", "192.0.2.1:0", "192.0.2.1:65536", "224.0.0.1", "localhost:80")
}
