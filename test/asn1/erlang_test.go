//go:build asn1

package asn1

import (
	"cmp"
	"encoding/hex"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"reveille/internal/pcap"
	"reveille/test/kit"
	"reveille/test/lab"
)

// decoder is the compiled ASN.1.
type decoder struct {
	dir   string
	names map[string]string // of IEs, by id
}

var ieConstant = regexp.MustCompile(`(?m)^id-(\S+)\s+ProtocolIE-ID ::= (\d+)`)

func compile(t *testing.T) *decoder {
	t.Helper()
	source, err := filepath.Abs(os.Getenv("S1AP_ASN1"))
	must(t, err)
	constants, err := os.ReadFile(filepath.Join(source, "S1AP-Constants.asn"))
	if err != nil {
		t.Fatalf("set S1AP_ASN1 to the directory of TS 36.413's ASN.1: %v", err)
	}
	d := &decoder{dir: t.TempDir(), names: map[string]string{}}
	for _, constant := range ieConstant.FindAllStringSubmatch(string(constants), -1) {
		d.names[constant[2]] = constant[1]
	}
	modules, err := filepath.Glob(filepath.Join(source, "S1AP-*.asn"))
	must(t, err)
	d.write(t, "S1AP.set.asn", modules)
	d.run(t, "erlc", "-bper", "+maps", "+noobj", "S1AP.set.asn")
	d.run(t, "erlc", "+no_copt", "+no_ssa_opt", "S1AP.erl") // optimising takes longer than all the rest
	return d
}

func (d *decoder) write(t *testing.T, name string, lines []string) {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(d.dir, name), []byte(strings.Join(lines, "\n")+"\n"), 0o600))
}

func (d *decoder) run(t *testing.T, program string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir = d.dir
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s, which Debian's erlang-asn1 brings: %v\n%s", program, err, out)
	}
	return string(out)
}

// message is a PDU's values by name. Those that recur are joined by commas.
type message struct {
	name   string
	values map[string]string
}

type flow []message

// read decodes all the S1AP of a call flow. Each PDU must encode to the same
// octets again.
func (d *decoder) read(t *testing.T, l *lab.Lab) (f flow) {
	t.Helper()
	var pdus []string
	for _, r := range l.Records() {
		if r.Protocol == pcap.S1AP {
			f, pdus = append(f, message{r.Name, map[string]string{}}), append(pdus, hex.EncodeToString(r.Data))
		}
	}
	d.write(t, "pdus", pdus)
	script, err := filepath.Abs("testdata/decode.escript")
	must(t, err)
	lines := strings.Split(strings.TrimSpace(d.run(t, "escript", script, ".", "pdus")), "\n")
	if len(lines) != len(f) {
		t.Fatalf("%d PDUs gave:\n%s", len(f), strings.Join(lines, "\n"))
	}
	for i, m := range f {
		for pair := range strings.FieldsSeq(lines[i]) {
			path, value, _ := strings.Cut(pair, "=")
			id, _, _ := strings.Cut(path, ".")
			name := cmp.Or(d.names[id], id) + path[len(id):]
			m.values[name] = strings.TrimPrefix(m.values[name]+","+value, ",")
		}
		if m.values["error"] != "" || m.values["canonical"] != "true" {
			t.Errorf("%s %s: %s", m.name, pdus[i], lines[i])
		}
	}
	return f
}

// expect compares the last message of a name with pairs of NAME=VALUE. An empty
// value stands for an IE that is absent.
func (f flow) expect(t *testing.T, name string, pairs ...string) {
	t.Helper()
	var last *message
	for i := range f {
		if f[i].name == name {
			last = &f[i]
		}
	}
	if last == nil {
		t.Fatalf("no %s was sent", name)
	}
	for _, pair := range pairs {
		if ie, want, _ := strings.Cut(pair, "="); last.values[ie] != want {
			t.Errorf("%s: %s is %q, want %q, in %v", name, ie, last.values[ie], want, last.values)
		}
	}
}

var must = kit.Must
