package subscribers

import (
	"encoding/hex"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/subscription"
	uf "reveille/internal/userfile"
)

// The keys are those of the first Milenage test set.
const (
	k   = "465b5ce8b199b49faa5f0a2ee238a6bc"
	op  = "cdc202d5123e20f62b6d676ac72cb318"
	opc = "cd63cb71954a9f4e48a5994e37a02baf"

	row      = "ue,mil,001010000000001," + k + ",op," + op + ",8000,000000001234,7,dynamic\n"
	fullFile = "../../config/subscribers-full.yaml"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func lookUp(set *Set, imsi string) *Subscriber { return set.Lookup(lte.MustIMSI(imsi)) }

func described(set *Set) string {
	var out strings.Builder
	_ = set.Describe(&out) // a Builder does not fail
	return out.String()
}

func TestBuiltInSIMsAreThoseOfSRSEPC(t *testing.T) {
	builtIn, theirs := must(Load("")), must(Load("testdata/user_db.csv"))
	for _, imsi := range []string{"001010123456780", "001010123456789"} {
		got, want := *lookUp(builtIn, imsi), *lookUp(theirs, imsi)
		if got.line = want.line; !reflect.DeepEqual(got, want) || got.Subscription.Profile("srsapn") == nil {
			t.Errorf("%s: got %+v, want %+v", imsi, got, want)
		}
	}
	if got := fmt.Sprint(theirs.Count(), theirs.StaticAddresses()); got != "3 [172.16.0.2]" {
		t.Errorf("the count and static addresses are %s", got)
	}
}

func TestCSVAsSpreadsheetsSaveIt(t *testing.T) {
	for name, text := range map[string]string{
		"plain":      row,
		"Windows":    "\uFEFF" + strings.ReplaceAll(row, "\n", "\r\n"),
		"semicolons": "sep=;\n" + strings.ReplaceAll(row, ",", ";"),
		"tabs":       strings.ReplaceAll(row, ",", "\t"),
		"quoted":     `"a, b","` + strings.ReplaceAll(strings.TrimSpace(row[3:]), ",", `","`) + `"`,
		"headed":     "Our SIMs,,\n" + strings.Join(columnNames, ",") + "\n,,,\n" + row,
		"padded":     strings.ToUpper(strings.ReplaceAll(strings.TrimSpace(row), ",", " , ")) + ",,",
		"as text":    strings.Replace(row, "001010000000001", `="001010000000001"`, 1),
		"code page":  "Andr\xe9" + row,
	} {
		set, err := Parse("user_db", []byte(text))
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		s := lookUp(set, "001010000000001")
		got := fmt.Sprintf("%s %x %x %s %s %d", s.Algorithm, s.K[:], s.OPc[:], s.AMF, s.SQN, s.Subscription.APNs[0].QoS.QCI)
		if got != "milenage "+k+" "+opc+" 8000 000000001234 7" {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestRanges(t *testing.T) {
	set := must(Load(fullFile))
	for imsi, want := range map[string]bool{
		"001010000099999": false, "001010000100000": true, "001010000149999": true, "001010000150000": false, "01010000100000": false,
	} {
		if got := lookUp(set, imsi) != nil; got != want {
			t.Errorf("%s is known: %t", imsi, got)
		}
	}
	if set.Count() != 50_002 {
		t.Errorf("Count = %d", set.Count())
	}
}

func TestEntryOverridesItsProfileAndLeavesItAlone(t *testing.T) {
	set := must(Parse("sims.yaml", []byte(`
subscribers:
  - {imsi: 001010000000001, profile: p, k: `+k+`, ambr: {uplink: 2Mbps}, sqn: 000000000100}
  - {imsi: 001010000000002, profile: p, k: `+op+`, opc: `+k+`}
profiles:
  p: {op: `+op+`, ambr: {uplink: 1Mbps, downlink: 3Mbps}}`)))
	first, second := lookUp(set, "001010000000001"), lookUp(set, "001010000000002")
	if hex.EncodeToString(first.OPc[:]) != opc || hex.EncodeToString(second.OPc[:]) != k {
		t.Error("OPc should come from the profile's OP and the entry's K, unless the entry has its own")
	}
	if first.SQN != 0x100 || second.SQN != firstSQN || second.AMF != aka.Separation {
		t.Errorf("got %+v and %+v", first, second)
	}
	if a, b := first.Subscription.AMBR, second.Subscription.AMBR; a != (lte.Rates{Up: 2 * lte.Mbps, Down: 3 * lte.Mbps}) || b.Up != lte.Mbps {
		t.Errorf("the AMBRs are %v and %v", a, b)
	}
}

func TestDescribe(t *testing.T) {
	if got := described(must(Load(fullFile))); got != string(must(os.ReadFile("testdata/full.txt"))) {
		t.Errorf("got:\n%s", got)
	}
}

func TestManualAndExampleNameEveryKey(t *testing.T) {
	manual, example := string(must(os.ReadFile("../../docs/subscribers.md"))), string(must(os.ReadFile(fullFile)))
	for _, f := range slices.Concat(entryKeys(new(Subscriber)), simKeys(new(profile)),
		subscriptionKeys(new(subscription.Subscription)), apnKeys(new(subscription.APN)), csgKeys(new(subscription.CSG)),
		monitorKeys(new(subscription.Monitor))) {
		if !strings.Contains(manual, "| `"+f.Key+"` |") || !strings.Contains(example, f.Key+":") {
			t.Errorf("%s is missing from one of them", f.Key)
		}
	}
}

func TestMistakesHaveAPlaceAndARemedyButNoKey(t *testing.T) {
	entries := func(list ...string) string {
		return "profiles: {p: {k: " + k + ", opc: " + opc + "}}\nsubscribers:\n- {" + strings.Join(list, "}\n- {") + "}"
	}
	const one, two = "profile: p, imsi: 001010000000001, ", "profile: p, imsi: 001010000000002, "
	changed := func(from, to string) string { return "# SIMs\n" + strings.Replace(row, from, to, 1) }
	for _, c := range []struct{ text, place, remedy string }{
		{"", "", "holds no subscribers"},
		{entries("profile: p"), ":3: subscribers", "imsi is missing"},
		{entries("imsi: 001010000000001"), ":3: subscribers", "k is missing"},
		{entries("imsi: 001010000000001, k: " + k), ":3: subscribers", "needs opc or op"},
		{entries("imsi: 001010000000001, profile: q"), ":3: subscribers.profile", "define it"},
		{entries(one + "op: " + op + ", opc: " + opc), ":3: subscribers", "keep the one"},
		{entries(one + "k: " + k[1:]), ":3: subscribers.k", "the 31 characters given"},
		{entries(one + "k:" + k), ":3: subscribers", "a space after the colon"},
		{entries(one + "amf: " + k), ":3: subscribers.amf", "up to 4 hex digits"},
		{entries(one + "ki: " + k), ":3: subscribers", "did you mean subscribers.k?"},
		{entries(one+"count: 5", two), ":4", "line 3 has it too"},
		{entries("profile: p, imsi: 999999999999999, count: 2"), ":3", "lower the count"},
		{entries(one + "count: 2, msisdn: 1"), ":3", "an entry of its own"},
		{entries(one + "count: 2, apns: [{name: a, ipv4: 10.0.0.1}]"), ":3", "an entry of its own"},
		{entries(one+`apns: [{name: a, ipv6: "fd00::1"}]`, two+`apns: [{name: a, ipv6: "fd00::2"}]`), ":4", "its IPv6 /64"},
		{entries(one + `apns: [{name: "*"}]`), ":3: subscribers.apns", "put a named one before"},
		{entries(one + "apns: [{name: a}, {name: A, qci: 8}]"), ":3: subscribers.apns", "remove one"},
		{entries(one + "apns: [{name: a, qci: 1}]"), ":3: subscribers.apns.qci", "without a guaranteed bit rate"},
		{entries(one + "apns: [{name: a, type: ipv6, ipv4: 10.0.0.1}]"), ":3: subscribers.apns", "set type to ipv4v6"},
		{entries(one + "csgs: [{id: 1, expires: 01/02/2030}]"), ":3: subscribers.csgs.expires", "such as 2030-01-31"},
		{entries(one + "monitor: [{event: location}]"), ":3: subscribers.monitor.event", "ue-reachability or availability"},
		{entries(one + "monitor: [{event: ue-reachability, max_reports: 0}]"), ":3: subscribers.monitor.max_reports", "from 1"},
		{entries(one + "monitor: [{event: ue-reachability, scef: 'http://a'}]"), ":3: subscribers.monitor.scef", "Diameter name"},
		{entries(one + "monitor: [{event: ue-reachability}, {event: ue-reachability, reference: 1}]"), ":3: subscribers.monitor", "give each its own"},

		{changed("001010000000001", "1010000000001"), ":2: IMSI", "drops leading zeros"},
		{changed("001010000000001", "3.1026E+14"), ":2: IMSI", "unless the column is text"},
		{changed(k, k+"0"), ":2: Key", "32 hex digits"},
		{changed(",op,", ","+op+","), ":2: OP_Type", "op or opc"},
		{changed("dynamic", "static"), ":2: IP_alloc", "dynamic, or an IPv4 address"},
		{changed(",dynamic", ""), ":2", "write these 10"},
		{row + row, ":2", "line 1 has it too"},
		{"Name,Algo,IMSI,OP/OPc,OP_Type,Key,AMF,SQN,QCI,IP_alloc\n" + row, ":1", "put the columns in the order"},
	} {
		_, err := Parse("sims", []byte(c.text))
		got := fmt.Sprint(err)
		if !strings.HasPrefix(got, "sims"+c.place+": ") || !strings.Contains(got, c.remedy) || strings.Contains(got, "\n") {
			t.Errorf("%q: got %q, want one mistake at %q with %q", c.text, got, c.place, c.remedy)
		}
		if strings.Contains(got, k[8:16]) || strings.Contains(got, op[8:16]) {
			t.Errorf("a key is shown: %s", got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(must(uf.Read(fullFile, uf.MiB)))
	f.Add(must(uf.Read("testdata/user_db.csv", uf.MiB)))
	f.Fuzz(func(t *testing.T, content []byte) {
		set, err := Parse("sims", content)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "sims:") {
				t.Errorf("the mistake has no place: %v", err)
			}
			return
		}
		text := described(set)
		for i := range set.sorted {
			if s := &set.sorted[i]; set.Lookup(s.IMSI) != s || set.Lookup(s.last()) != s || !strings.Contains(text, s.IMSI.String()) {
				t.Errorf("%s is lost", s.IMSI)
			}
		}
	})
}
