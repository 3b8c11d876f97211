//go:build planted

package chaos

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"reveille/test/kit"
)

// planted is faults of one line each. The code is found anywhere in its package and
// however it is spaced; if it has been rewritten, so must its row be.
var planted = []struct {
	name, pkg, code, faulty string
	breaks                  invariant
}{
	{"a replayed service request is accepted", "nas/security", "return 0, ErrMAC } c.spend(in) return in.count, nil", "return 0, ErrMAC }; return in.count, nil", freshKeys},
	{"stale keys are trusted after a crash", "mme", "if s.Stale { u.distrust() }", "", freshKeys},
	{"an accepted attach is not stored", "mme", "if u.State == ctx.Registered || u.accepted() {", "if u.State == ctx.Registered {", service},
	{"a notification is not acknowledged", "mme", "u.m.s11.Respond(in, u.SGW.TEID, ack)", "", oneAnswer},
	{"a superseded procedure has no outcome", "mme", "u.disown(policy.Superseded).command()", "u.procedure = nil; u.disown(policy.Superseded).command()", oneAnswer},
	{"the SGW is not told of a release", "mme", "u.gateway.release = u.gateway.release || u.gateway.connected", "", agreement},
	{"a lost release is not repeated", "mme", "g.release = g.release || g.connected && u.conn == nil", "", agreement},
	{"an old M-TMSI is kept", "mme", "u.m.byMTMSI.Remove(u.GUTI.MTMSI, u) u.GUTI, u.Offered,", "u.GUTI, u.Offered,", noLeak},
	{"a connected UE's idle timer runs on", "mme", "c, nil, a.lane u.stopTimer(&u.idleTimer)", "c, nil, a.lane", noLeak},
	{"a lost deletion is not repeated", "mme", "u.oweSession(owed)", "_ = owed", noLeak},
}

func TestPlantedFaultsAreCaught(t *testing.T) {
	verdict := regexp.MustCompile(`BROKEN: (.*)[\s\S]*?-first (\d+)`)
	for _, p := range planted {
		t.Run(p.name, func(t *testing.T) {
			overlay := plant(t, filepath.Join("..", "..", "internal", p.pkg), p.code, p.faulty)
			out, _ := exec.CommandContext(t.Context(), "go", "test", "-overlay", overlay, "-vet=off", "-failfast", "-run", "^TestChaos$", ".", "-seeds", "200").CombinedOutput()
			found := verdict.FindStringSubmatch(string(out))
			if found == nil {
				t.Fatalf("the fault was not caught:\n%s", out)
			}
			t.Logf("seed %s: %s", found[2], found[1])
			// The simulated UE is often the first to notice.
			if !strings.HasPrefix(found[1], string(p.breaks)) && !strings.HasPrefix(found[1], string(protocol)) {
				t.Errorf("want a breach of %q", p.breaks)
			}
		})
	}
}

// plant returns an overlay for the go command, in which code has become faulty.
func plant(t *testing.T, dir, code, faulty string) string {
	t.Helper()
	pattern := regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(code), " ", `\s+`))
	dir, err := filepath.Abs(dir)
	kit.Must(t, err)
	files, err := filepath.Glob(filepath.Join(dir, "*.go"))
	kit.Must(t, err)
	scratch, places, replace := t.TempDir(), 0, map[string]string{}
	for _, file := range files {
		source, err := os.ReadFile(file)
		kit.Must(t, err)
		if n := len(pattern.FindAll(source, -1)); n > 0 && !strings.HasSuffix(file, "_test.go") {
			places, replace[file] = places+n, filepath.Join(scratch, filepath.Base(file))
			kit.Must(t, os.WriteFile(replace[file], pattern.ReplaceAllLiteral(source, []byte(faulty)), 0o600))
		}
	}
	if places != 1 {
		t.Fatalf("%s has %q in %d places, want one", dir, code, places)
	}
	text, err := json.Marshal(map[string]any{"Replace": replace})
	kit.Must(t, err)
	overlay := filepath.Join(scratch, "overlay.json")
	kit.Must(t, os.WriteFile(overlay, text, 0o600))
	return overlay
}
