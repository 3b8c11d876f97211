package settings

import (
	"net/netip"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"reveille/config"
	"reveille/internal/lte"
)

// load reads text as a file, and leaves its directory out of the error.
func load(t *testing.T, text string, environ ...string) (c *Config, mistakes string) {
	t.Helper()
	dir := t.TempDir() + string(filepath.Separator)
	if err := os.WriteFile(dir+"mme.yaml", []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	c, err := Load(dir+"mme.yaml", append([]string{"HOME=/home/lab"}, environ...))
	if err != nil {
		return nil, strings.ReplaceAll(err.Error(), dir, "")
	}
	return c, ""
}

func mustLoad(t *testing.T, text string, environ ...string) *Config {
	t.Helper()
	c, mistakes := load(t, text, environ...)
	if c == nil {
		t.Fatal(mistakes)
	}
	return c
}

func (c *Config) values() map[string]string {
	values := map[string]string{}
	for _, f := range c.keys() {
		values[f.Key] = f.Show()
	}
	return values
}

func expectValues(t *testing.T, c *Config, want map[string]string) {
	t.Helper()
	got := c.values()
	for key := range want {
		if got[key] != want[key] {
			t.Errorf("%s = %s, want %s", key, got[key], want[key])
		}
	}
}

func TestDefaultsSuitStockSRSRAN(t *testing.T) {
	c := mustLoad(t, "")
	expectValues(t, c, map[string]string{
		"mme.mcc": `"001"`, "mme.mnc": `"01"`, "mme.tacs": "[7]",
		"s1ap.listen": `"127.0.1.100:36412"`, "s1ap.transport": "auto", "gateway.user_plane": `"127.0.1.100:2152"`,
		"security.integrity": "[eia2, eia1, eia3]", "security.ciphering": "[eea2, eea1, eea3, eea0]",
		"s11.t3": "2s", "s11.n3": "3", "store.dir": "/home/lab/.local/state/reveille",
	})
	if !c.BuiltInGateway() || !c.BuiltInHSS() || c.Warnings != nil {
		t.Errorf("gateway %t, HSS %t, warnings %q", c.BuiltInGateway(), c.BuiltInHSS(), c.Warnings)
	}
	if c.Store.Dir = ""; !reflect.DeepEqual(c, Default()) {
		t.Errorf("Default differs from an empty file:\n%s", Default())
	}
}

// everyKey is a file that gives each key another value than its default.
func everyKey(tb testing.TB) string {
	tb.Helper()
	text, err := os.ReadFile("testdata/every-key.yaml")
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

func TestEveryKeyIsReadAndShown(t *testing.T) {
	if got := mustLoad(t, everyKey(t)).String(); got != everyKey(t) {
		t.Errorf("the effective values differ from the file:\n%s", got)
	}
}

func TestEveryKeyHasATwinInTheEnvironment(t *testing.T) {
	want, defaults := mustLoad(t, everyKey(t)), Default().values()
	var environ []string
	for key, value := range want.values() {
		if excluded := strings.HasSuffix(key, ".builtin"); value == defaults[key] && !excluded { // by the peer that it names
			t.Errorf("testdata/every-key.yaml leaves %s at its default", key)
		}
		environ = append(environ, variable(key)+"="+strings.Trim(value, `"`))
	}
	expectValues(t, mustLoad(t, config.MME, environ...), want.values())
}

func TestEnvironmentForms(t *testing.T) {
	expectValues(t, mustLoad(t, "mme: {name: file, code: 2}",
		"MME_MME_NAME=", "MME_MME_CODE=3", "MME_MME_TACS=1,2", "MME_SECURITY_CIPHERING=eea0", "MME_S6A_CAUSES=5001: 7",
		"MME_EMERGENCY_AMBR=uplink: 2Mbps", "XDG_STATE_HOME=/state", "MME_ADDR=of a script", "MME_SERVICE_HOST=of Kubernetes",
	), map[string]string{
		"mme.name": "file", "mme.code": "3", "mme.tacs": "[1, 2]", "security.ciphering": "[eea0]", "s6a.causes": "{5001: 7}",
		"emergency.ambr": "{uplink: 2Mbps, downlink: 1Mbps}", "store.dir": "/state/reveille",
	})
}

func TestDigitsAreNotYAMLNumbers(t *testing.T) {
	for text, want := range map[string]string{`01`: "01", `"01"`: "01", `001`: "001", `08`: "08", `010`: "010", `00`: "00"} {
		c := mustLoad(t, "mme: {mcc: 001, tacs: [010], mnc: "+text+"}")
		if c.MME.PLMN != lte.MustPLMN("001", want) || c.MME.TACs[0] != 10 {
			t.Errorf("mnc: %s gives %s, and TAC 010 gives %d", text, c.MME.PLMN, c.MME.TACs[0])
		}
	}
}

func TestPathsStartAtTheFile(t *testing.T) {
	c := mustLoad(t, "subscribers: {file: sims.csv}\nstore: {dir: ~/state}")
	if _, err := os.Stat(strings.Replace(c.Subscribers.File, "sims.csv", "mme.yaml", 1)); err != nil || c.Store.Dir != "/home/lab/state" {
		t.Errorf("got %s and %s", c.Subscribers.File, c.Store.Dir)
	}
}

func TestOneAddressForS1AndS11GivesUpOnlyDataOverNAS(t *testing.T) {
	c := mustLoad(t, "s1ap: {listen: 127.0.0.2}")
	if c.IoT.ControlPlane || len(c.Warnings) != 1 || !strings.Contains(c.Warnings[0], "mme.yaml:1: s1ap.listen: S11-U") {
		t.Errorf("control plane %t, warnings %q", c.IoT.ControlPlane, c.Warnings)
	}
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		"s1ap: {listen: 0.0.0.0}":                          "set gateway.user_plane",
		"s11: {sgw: 192.0.2.1}":                            "set s11.listen",
		"s6a: {peer: 127.0.0.8}\nsubscribers: {file: sim}": "subscribers.file: is not used",
	} {
		if got := mustLoad(t, text).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestLookUps(t *testing.T) {
	c := mustLoad(t, `
mme: {tacs: [7, 8, 9], tai_lists: [[7, 8]]}
s11: {gateways: [{apn: ims, pgw: 127.0.0.5}, {tacs: [8], sgw: 127.0.0.6}]}`)
	for _, want := range []struct {
		apn      lte.APN
		tac      lte.TAC
		sgw, pgw string
	}{
		{"internet", 7, "127.0.0.3:2123", "127.0.0.3"},
		{"internet", 8, "127.0.0.6:2123", "127.0.0.6"},
		{"IMS", 8, "127.0.0.6:2123", "127.0.0.5"},
	} {
		if sgw, pgw := c.ChooseGateways(want.apn, want.tac); sgw.String() != want.sgw || pgw != netip.MustParseAddr(want.pgw) {
			t.Errorf("got %s and %s, want %v", sgw, pgw, want)
		}
	}
	if !slices.Equal(c.MME.TAIList(8), []lte.TAC{7, 8}) || !slices.Equal(c.MME.TAIList(9), []lte.TAC{9}) {
		t.Errorf("TAI lists %v and %v", c.MME.TAIList(8), c.MME.TAIList(9))
	}
}

func TestZoneOfATrackingArea(t *testing.T) {
	c := mustLoad(t, "mme: {tacs: [7, 8], time_zones: [{tacs: [8], zone: Asia/Kathmandu}]}")
	if c.MME.ZoneOf(7) != time.Local || c.MME.ZoneOf(8).String() != "Asia/Kathmandu" {
		t.Errorf("got %s and %s", c.MME.ZoneOf(7), c.MME.ZoneOf(8))
	}
}

func TestWebhookSecretsAreNeverShown(t *testing.T) {
	const address = "https://sesame:sesame@example.org/hook?token=sesame#sesame"
	c := mustLoad(t, "events: {webhook: '"+address+"'}")
	if shown := c.String(); c.Events.Webhook != address || !strings.Contains(shown, `"https://hidden@example.org/hook?hidden"`) {
		t.Errorf("%s is shown as %s", c.Events.Webhook, shown)
	}
	_, mistake := load(t, "events: {webhook: 'ftp://sesame@example.org'}")
	if text := c.String() + mistake; strings.Contains(text, "sesame") || !strings.Contains(mistake, "events.webhook") {
		t.Error(text)
	}
}

func TestExampleShowsEveryKey(t *testing.T) {
	uncommented := regexp.MustCompile(`(?m)^  # `).ReplaceAllString(config.MME, "  ")
	l := newLoader(nil)
	if err := l.readFile("example", uncommented); err != nil || l.mistakes.Err() != nil {
		t.Fatal(err, l.mistakes.Err())
	}
	for _, f := range l.keys() {
		if !l.isGiven(f.Key) {
			t.Errorf("config/mme.yaml lacks %s", f.Key)
		}
	}
}

func TestManualNamesEveryKeyWithItsDefault(t *testing.T) {
	manual, err := os.ReadFile("../../docs/configuration.md")
	if err != nil {
		t.Fatal(err)
	}
	defaults := newLoader(nil).values()
	for _, row := range regexp.MustCompile("(?m)^\\| `(\\w+\\.[\\w.]+)` \\| (?:`([^`]*)` \\|)?").FindAllStringSubmatch(string(manual), -1) {
		want, known := defaults[row[1]]
		if want = strings.Trim(want, `"`); want == "[]" || want == "{}" {
			want = ""
		}
		if !known || row[2] != want {
			t.Errorf("the manual gives %s the default %q, want %q (known: %t)", row[1], row[2], want, known)
		}
		delete(defaults, row[1])
	}
	for key := range defaults {
		t.Errorf("the manual lacks %s", key)
	}
}

func FuzzFile(f *testing.F) {
	f.Add(everyKey(f))
	f.Add("mme: &a {tacs: [1, 0x2], mnc: 001}\nlog: *a")
	f.Fuzz(func(t *testing.T, text string) {
		c, mistakes := load(t, text)
		if c == nil {
			if !strings.HasPrefix(mistakes, "mme.yaml") {
				t.Errorf("the mistake has no place: %s", mistakes)
			}
		} else if again := mustLoad(t, c.String()); again.String() != c.String() {
			t.Errorf("shown as\n%s\nand then as\n%s", c, again)
		}
	})
}

func FuzzEnvironment(f *testing.F) {
	keys := Default().keys()
	for i, key := range keys {
		f.Add(uint8(i), key.Show())
	}
	f.Fuzz(func(t *testing.T, i uint8, value string) {
		name := variable(keys[int(i)%len(keys)].Key)
		if _, err := Load("", []string{"HOME=/home/lab", name + "=" + value}); err != nil && !strings.HasPrefix(err.Error(), name) {
			t.Errorf("%s is not blamed: %v", name, err)
		}
	})
}
