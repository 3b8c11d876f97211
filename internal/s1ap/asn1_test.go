package s1ap

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"reveille/test/kit"
)

// modules is the text of TS 36.413's ASN.1, which is not ours to distribute.
type modules string

func loadModules(t *testing.T) modules {
	t.Helper()
	files, _ := filepath.Glob(filepath.Join(os.Getenv("S1AP_ASN1"), "S1AP-*.asn"))
	if len(files) == 0 {
		t.Skip("the ASN.1 is not in $S1AP_ASN1")
	}
	var text []byte
	for _, name := range files {
		b, err := os.ReadFile(name)
		kit.Must(t, err)
		text = append(text, b...)
	}
	text = regexp.MustCompile(`(?m)--.*?(--|$)`).ReplaceAll(text, nil)
	spelt := strings.NewReplacer("E-RAB", "ERAB", "S1cdma2000tunnelling", "S1CDMA2000Tunnelling", "::=", " ::= ").Replace(string(text))
	return modules(strings.Join(strings.Fields(spelt), " "))
}

// between returns the text after start, up to the next end.
func (m modules) between(start, end string) string {
	_, rest, _ := strings.Cut(string(m), " "+start)
	text, _, _ := strings.Cut(rest, end)
	return strings.TrimSpace(text)
}

func (m modules) number(name, kind string) int {
	n, _ := strconv.Atoi(m.between(name+" "+kind+" ::= ", " "))
	return n
}

var (
	ieClause  = regexp.MustCompile(`ID (id-\S+) CRITICALITY (\w+) TYPE .*?PRESENCE (\w+)`)
	procedure = regexp.MustCompile(`INITIATING MESSAGE (\S+) (?:SUCCESSFUL OUTCOME (\S+) )?(?:UNSUCCESSFUL OUTCOME (\S+) )?` +
		`PROCEDURE CODE (id-\S+) CRITICALITY (\w+)`)
)

func TestHeadersFollowTheASN1(t *testing.T) {
	asn1 := loadModules(t)
	want := map[string]Header{}
	criticalities := map[string]Criticality{"reject": Reject, "ignore": Ignore}
	for _, p := range procedure.FindAllStringSubmatch(string(asn1), -1) {
		for outcome := range outcomes {
			want[p[1+outcome]] = Header{Procedure(asn1.number(p[4], "ProcedureCode")), outcome, criticalities[p[5]]}
		}
	}
	for _, s := range complete {
		if name := Name(s.Message); HeaderOf(s.Message) != want[name] {
			t.Errorf("%s has %v, want %v", name, HeaderOf(s.Message), want[name])
		}
	}
}

func TestIEsFollowTheASN1(t *testing.T) {
	asn1 := loadModules(t)
	for _, s := range complete {
		name, d := Name(s.Message), takeApart(t, s.Message)
		set := strings.Trim(strings.TrimPrefix(asn1.between(name+" ::= SEQUENCE {", "}"), "protocolIEs ProtocolIE-Container"), "{ ")
		sent := d.ies
		for _, clause := range ieClause.FindAllStringSubmatch(asn1.between(set+" S1AP-PROTOCOL-IES", "..."), -1) {
			id, criticality, required := IEID(asn1.number(clause[1], "ProtocolIE-ID")), clause[2], clause[3] == "mandatory"
			if len(sent) == 0 || sent[0].id != id {
				// These four come only from an MME with inter-system handover or IAB.
				if required || criticality == "reject" && !slices.Contains([]IEID{135, 136, 139, 301}, id) {
					t.Errorf("%s lacks %s", name, clause[1])
				}
				continue
			}
			if sent[0].criticality.String() != criticality {
				t.Errorf("%s: IE %s has criticality %s", name, id, sent[0].criticality)
			}
			sent = sent[1:]

			m, err := Decode(d.without(id).pdu())
			if fatal := required && (criticality == "reject" || id == idMMEUEID || id == idENBUEID); fatal != (err != nil) {
				t.Errorf("%s without IE %s: %v", name, id, err)
			} else if !required && !slices.Equal(encode(t, m), d.without(id).pdu()) {
				t.Errorf("%s cannot be sent without IE %s", name, id)
			}
		}
		if len(sent) > 0 {
			t.Errorf("%s: IE %s is out of place", name, sent[0].id)
		}
	}
}
