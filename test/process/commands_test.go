package process

import (
	"encoding/hex"
	"encoding/json"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"reveille/test/capture"
)

func TestVersion(t *testing.T) {
	o := execute(t, nil, "version")
	o.expectSuccess(t)
	if !regexp.MustCompile(`^Reveille \d+\.\d+\.\d+\S*, commit \w+, go.*\n$`).MatchString(o.stdout) {
		t.Errorf("got %q", o.stdout)
	}
}

func TestDecode(t *testing.T) {
	var attach string
	for _, pdu := range capture.SRSRAN(t) {
		if attach == "" && strings.Contains(pdu.Name, "InitialUEMessage") {
			attach = hex.EncodeToString(pdu.Data)
		}
	}
	piped := func(cmd *exec.Cmd) { cmd.Stdin = strings.NewReader(attach + "\n") }
	for phrase, args := range map[string][]string{
		"congestion":     {"nas", "07", "4e16"},
		`"recovery": 5`:  {"gtpv2", "40010009000001000300010005"},
		"nas_messages":   {"s1ap", attach},
		"ATTACH REQUEST": {"s1ap", "-"},
	} {
		o := execute(t, piped, append([]string{"decode"}, args...)...)
		if o.expectSuccess(t, phrase); !json.Valid([]byte(o.stdout)) {
			t.Errorf("%v is not printed as JSON:\n%s", args, o.stdout)
		}
	}
}

func TestMistakesOnTheCommandLine(t *testing.T) {
	for line, phrase := range map[string]string{
		"decode s1ap 0011002d0000": "ends too soon",
		"decode nas 07z":           "not a hex digit",
		"decode ngap 00":           "choose from a21, diameter, gmm, gtpv2, nas, s1ap, sgsap",
		"decode nas":               "give a protocol and a message",
		"run --conf x":             "see mme run --help",
		"run mme.yaml":             "mme.yaml",
		"policy explain":           "with --imsi",
		"policy explain --rat nr":  "write e-utran, nb-iot or lte-m",
		"policy explian":           "explian",
		"rum":                      "run",
	} {
		t.Run(line, func(t *testing.T) { execute(t, nil, strings.Fields(line)...).expectFailure(t, phrase) })
	}
}
