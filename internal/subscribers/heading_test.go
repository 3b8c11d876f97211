package subscribers

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	uf "reveille/internal/userfile"
)

const (
	aKey   = "00112233445566778899aabbccddeeff"
	anOPc  = "63bfa50ee6523365ff14c1f45f88737d"
	anIMSI = "001010123456780"
	plain  = "ue,mil," + anIMSI + "," + aKey + ",opc," + anOPc + ",8000,20,9,dynamic\n"

	reordered = "imsi;ICCID;OP/OPc;Key;OP_Type;Auth;AMF;SQN;QCI;IP_alloc;Notes\n"
	itsRow    = anIMSI + ";8901;" + anOPc + ";" + aKey + ";opc;mil;8000;20;9;dynamic"
)

func TestColumnsFollowTheirHeading(t *testing.T) {
	want := must(Parse("sims.csv", []byte(plain))).sorted[0]
	for _, text := range []string{
		reordered + itsRow,
		reordered + itsRow + ";",
		reordered + itsRow + ";in the drawer",
		"# " + reordered + itsRow,
		"Order 20300131180000, first batch\n" + reordered + itsRow,
		"# Name,Auth,IMSI,OP/OPc,OP_Type,Key,AMF,SQN,QCI,IP_alloc\n" + strings.NewReplacer(aKey, anOPc, anOPc, aKey).Replace(plain),
		"# As ever, the columns are Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF,SQN,QCI,IP_alloc\n" + plain,
	} {
		got := must(Parse("sims.csv", []byte(text))).sorted[0]
		if got.IMSI != want.IMSI || got.K != want.K || got.OPc != want.OPc || got.SQN != want.SQN {
			t.Errorf("%q: %+v", text, got)
		}
	}
}

func TestRowsThatDoNotFitTheirHeading(t *testing.T) {
	for text, want := range map[string]string{
		anIMSI + "\n" + plain:                                             "sims.csv:1: the row has 1 columns",
		reordered + itsRow + ";a;b":                                       "sims.csv:2: the row has 12 columns, and the heading has 11",
		reordered + strings.TrimSuffix(itsRow, ";dynamic"):                "sims.csv:2: the row has 9 columns, and the heading has 11",
		reordered + strings.Replace(itsRow, anIMSI, "1.01012E+12", 1):     `sims.csv:2: IMSI: "1.01012E+12" is not valid`,
		reordered + strings.Replace(itsRow, anIMSI, "1010123456780", 1):   "a spreadsheet drops leading zeros",
		reordered + itsRow + "\n\n" + itsRow:                              "sims.csv:4: ",
		strings.Replace(reordered, "Notes", "KEY", 1) + itsRow:            "sims.csv:1: two columns are called Key",
		strings.Replace(reordered, "OP/OPc", "Operator code", 1) + itsRow: "sims.csv:1: IMSI is column 1",
	} {
		if _, err := Parse("sims.csv", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFileSizeIsLimited(t *testing.T) {
	const yaml = "subscribers: []\n"
	for name, c := range map[string]struct {
		text  string
		limit int
	}{"sims.csv": {plain, len(plain)}, "sims.yaml": {yaml, yamlCost * len(yaml)}} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte(c.text), 0o600); err != nil {
			t.Fatal(err)
		}
		must(LoadWithin(path, c.limit))
		if _, err := LoadWithin(path, c.limit-1); !errors.Is(err, uf.ErrTooLarge) || !strings.Contains(err.Error(), "limits.subscriber_file") {
			t.Errorf("%s: %v", name, err)
		}
	}
}
