package process

import (
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"reveille/internal/admin/api"
	"reveille/internal/nas"
)

// ask runs a command against the site's daemon.
func (s *site) ask(args ...string) outcome {
	s.t.Helper()
	return execute(s.t, nil, append(args, "--url", s.http.String())...)
}

// trace runs `mme ue trace` until a last phrase is printed, and returns its text and its capture.
func (s *site) trace(act func(), last string, flags ...string) (text, capture string) {
	t := s.t
	t.Helper()
	capture, screen := filepath.Join(t.TempDir(), "ue.pcap"), save(t, "screen", "")
	out, err := os.OpenFile(screen, os.O_WRONLY, 0)
	must(t, err)
	defer out.Close()
	cmd := command(t.Context(), append([]string{"ue", "trace", firstIMSI.String(), "--url", s.http.String(), "--pcap", capture}, flags...)...)
	cmd.Stdout, cmd.Stderr = out, out
	must(t, cmd.Start())
	await := func(phrase string) {
		eventually(t, func() error {
			if text = load(t, screen); !strings.Contains(text, phrase) {
				return errors.New("no " + phrase + " in:\n" + text)
			}
			return nil
		})
	}
	await("tracing")
	act()
	await(last)
	must(t, cmd.Process.Signal(os.Interrupt))
	must(t, cmd.Wait())
	return text, capture
}

func TestAnOperatorLooksInsideAndActs(t *testing.T) {
	s := newSite(t, ownAddress())
	s.start()
	r, imsi := s.connect(), firstIMSI.String()
	ue := r.attach(0)
	s.ask("health", "--ready").expectSuccess(t, "ok")
	s.ask("enb", "list").expectSuccess(t, "001/01 TAC 7")
	s.ask("ue", "list", imsi[:5]).expectSuccess(t, imsi, "connected")
	s.ask("ue", "show", imsi).expectSuccess(t, "BEARER", "periodic_update", "attach")
	s.ask("ue", "page", imsi).expectFailure(t, "connected already")
	s.ask("ue", "release", imsi).expectSuccess(t, "released")
	s.expectMetrics(`mme_ues{state="idle"} 1`)
	s.ask("ue", "page", imsi).expectSuccess(t, "paged")
	s.expectMetrics(`mme_procedures_total{procedure="operator_page",reason="ok",result="accepted"} 1`)
	r.ping(ue)

	var summary api.Summary
	must(t, json.Unmarshal([]byte(s.await("/api/v1/summary", http.StatusOK)), &summary))
	woken := api.Outcome{Procedure: "normal_service_request", Result: "accepted", Reason: "ok", Count: 1}
	if summary.ENBs != 1 || summary.ConnectedUEs != 1 || summary.Latency.Count != 1 || summary.Pagings["answered"] != 1 || !slices.Contains(summary.Outcomes, woken) {
		t.Errorf("%+v", summary)
	}
	s.ask("ue", "detach", imsi).expectSuccess(t, "detached")
	s.ask("ue", "why", imsi).expectSuccess(t, "is deregistered", "the operator ordered it")
	s.ask("ue", "list", "--json").expectSuccess(t, `"state": "deregistered"`)
}

func TestWhyNamesTheRuleThatAReloadBrought(t *testing.T) {
	s := newSite(t, ownAddress())
	arguments := s.arguments()
	startDaemon(t, nil, arguments...)
	s.await("/readyz", http.StatusOK)
	file := arguments[len(arguments)-1]
	config := load(t, file)
	must(t, os.WriteFile(file, []byte(config+"policy: {rulez: []}\n"), 0o600))
	s.ask("reload").expectFailure(t, "rulez", "the old policy and subscribers stay")
	must(t, os.WriteFile(file, []byte(config+"policy: {rules: [{name: closed, match: {type: attach}, action: reject, cause: 12}]}\n"), 0o600))
	s.ask("reload").expectSuccess(t, "1 rules")
	expectAttachReject(t, s.connect().newUE(0), nas.TrackingAreaNotAllowed)
	s.ask("ue", "why", firstIMSI.String()).expectSuccess(t, `rejected by the rule "closed"`, "#12", "TS 23.401")
	s.ask("ue", "why").expectSuccess(t, firstIMSI.String())
}

func TestTraceCoversEveryInterfaceWithEitherHSS(t *testing.T) {
	for _, external := range []bool{false, true} {
		s := newSite(t, ownAddress())
		if external {
			s.usePeer(startHSS(t, s.hssAddr(0)).Addr())
		}
		s.keys["sgs.builtin"] = unquoted("true")
		s.start()
		s.await("/readyz", http.StatusOK)
		s.expectMetrics("mme_vlr_up 1")
		text, _ := s.trace(func() { s.connect().attachCombined(0) }, "Modify Bearer Response", "--keys")
		expectPhrases(t, text, "ATTACH REQUEST", "MME -> HSS", "Authentication Information Answer", "Update Location Answer",
			"KASME ", "XRES ", "KeNB ", "VLR -> MME", "Create Session Response", "ATTACH ACCEPT", "The attach succeeded.")
	}
}

func TestTokenAndTLS(t *testing.T) {
	donor := httptest.NewTLSServer(nil) // for its certificate
	donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	must(t, err)
	inPEM := func(kind string, der []byte) string {
		return save(t, "tls.pem", string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
	}
	s := newSite(t, ownAddress())
	s.keys["http.token_file"] = save(t, "token", "open-sesame\r\n")
	s.keys["http.tls"] = unquoted("{cert: " + inPEM("CERTIFICATE", donor.Certificate().Raw) + ", key: " + inPEM("PRIVATE KEY", key) + "}")
	arguments := s.arguments()
	d := startDaemon(t, nil, arguments...)
	d.awaitLog("Reveille is running")
	ask := func(args ...string) outcome { return execute(t, nil, append(args, arguments[1:]...)...) }
	ask("health").expectSuccess(t, "ok")
	ask("enb", "list").expectSuccess(t, "NAME")
	ask("enb", "list", "--token-file", save(t, "other", "shut-sesame")).expectFailure(t, "token is missing or wrong")
	s.ask("enb", "list").expectFailure(t, "HTTPS")
	if strings.Contains(d.log()+ask("check").stdout, "sesame") {
		t.Error("the token is shown")
	}
}

func TestAMistakeInTheFileLeavesTheDaemonHealthy(t *testing.T) {
	s := newSite(t, ownAddress())
	arguments := s.arguments()
	startDaemon(t, nil, arguments...).awaitLog("Reveille is running")
	file := arguments[2]
	good, err := os.ReadFile(file)
	must(t, err)

	must(t, os.WriteFile(file, append(good, "\npolicy: {rules: [{name: a, action: rejct}]}\n"...), 0o600))
	execute(t, nil, "check", "--config", file).expectFailure(t, "rejct")
	execute(t, nil, "health", "--config", file).expectSuccess(t, "ok")
	execute(t, nil, "enb", "list", "--config", file).expectSuccess(t, "NAME")

	must(t, os.WriteFile(file, append(good, "\nhtpp: {listen: 127.0.0.1}\n"...), 0o600))
	execute(t, nil, "enb", "list", "--config", file).expectFailure(t, "did you mean http")
	if o := execute(t, nil, "health", "--config", file); o.status != 0 || !strings.Contains(o.stderr, "htpp") {
		t.Errorf("%+v", o)
	}

	must(t, os.WriteFile(file, append(good, "\npolicy: {\n"...), 0o600))
	address := func(cmd *exec.Cmd) {
		cmd.Env = append(cmd.Env, fmt.Sprint("MME_HTTP_LISTEN=", s.sockets()["http.listen"]))
	}
	if o := execute(t, address, "health", "--config", file); o.status != 0 || !strings.Contains(o.stderr, "not valid YAML") {
		t.Errorf("%+v", o)
	}
	execute(t, address, "enb", "list", "--config", file).expectFailure(t, "not valid YAML")
	execute(t, address, "health", "--config", file+".absent").expectFailure(t, ".absent")
}

func TestAPeersTextCannotDriveTheTerminal(t *testing.T) {
	daemon := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_ = json.NewEncoder(w).Encode(api.ENBs{ENBs: []api.ENB{{Name: "<b>\x1b[2J\u009b\u202e\x7f\t\rx"}}})
	}))
	defer daemon.Close()
	for flag, want := range map[string]string{"--json=false": `<b>\x1b[2J\u009b\u202e\x7f\t\rx`, "--json": `\u001b[2J\u009b\u202e\u007f\t\rx`} {
		execute(t, nil, "enb", "list", flag, "--url", daemon.URL).expectSuccess(t, want)
	}
}
