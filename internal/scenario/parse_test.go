package scenario

import (
	"strings"
	"testing"
	"time"

	"reveille/test/kit"
)

func TestMistakesNameTheirLine(t *testing.T) {
	const steps = "\nsteps: [attach]"
	for _, c := range []struct{ text, line, phrase string }{
		{"title: x", "1", "steps is missing"},
		{"steps: []", "1", "there are none"},
		{"steps:\n- atach", "2", "did you mean attach?"},
		{"steps:\n- wait:60s", "2", "put a space after the colon"},
		{"steps:\n- wait: 60", "2", "with its unit"},
		{"steps:\n- wait", "2", "needs a value"},
		{"steps:\n- wait: 7d\n- wait: 1s", "3", "more than 7d"},
		{"steps:\n- move", "2", "needs a value"},
		{"steps:\n- move: {ue: ue}", "2", "to is missing"},
		{"steps:\n- move: mars", "2", "write one of enodeb"},
		{"steps:\n- attach: bob", "2", "write one of ue"},
		{"steps:\n- tau: {activ: true}", "2", "did you mean tau.active?"},
		{"steps:\n- attach:\n  idle:", "3", "a step does one thing"},
		{"steps:\n- expect:\n  - SERVICE REJCT", "3", "did you mean SERVICE REJECT?"},
		{"steps:\n- expect: []", "2", "names no message"},
		{"steps:\n- expect:\n    SERVICE REJECT: 9", "3", "{emm_cause: 9}"},
		{"steps:\n- expect:\n    SERVICE REJECT:\n      emm_cause: #9", "4", "needs quotes"},
		{"steps:\n- expect: &a {Paging: {x: *a}}", "2", "nested"},
		{"steps:\n- state: {}", "2", "says nothing"},
		{"steps:\n- state: {timers: [T3346]}", "2", "obey: true"},
		{"iu: {}\nsteps:\n- expect: Initial UE Message", "3", "no message is called"},
		{"iu: {}\nues: {a: {}}" + steps, "1", "Iu mode has no MME"},
		{"settings:\n  paging: {retris: 1}" + steps, "2", "did you mean settings.paging.retries?"},
		{"settings:\n  mme: {tai_lists: [[9]]}" + steps, "2", "TAC 9 is not served"},
		{"settings:\n  s11: {sgw: 192.0.2.1}" + steps, "2", "the runner chooses"},
		{"settings:\n  events: {webhook: 'https://example.org/'}" + steps, "2", "the runner chooses"},
		{"subscribers:\n- {imsi: 1}" + steps, "2", "15 digits"},
		{"cells:\n  MME: {}" + steps, "2", "is taken"},
		{"cells:\n  a: {hybrid: true}" + steps, "2", "add csg"},
		{"ues:\n  a: {}\n  b: {imsi: '001010000000001'}" + steps, "3", "give each its own"},
	} {
		_, err := Parse("mine.yaml", []byte(c.text))
		expectError(t, err, "mine.yaml:"+c.line+": ", c.phrase)
	}
}

func TestLoad(t *testing.T) {
	_, err := Load("pagin")
	expectError(t, err, "no scenario is called", "did you mean paging?")

	path := kit.Save(t, "large.yaml", woken+strings.Repeat("#", maxFileSize))
	_, err = Load(path)
	expectError(t, err, path, "larger than the limit of 1MiB")
}

func FuzzScenario(f *testing.F) {
	for _, name := range Shipped() {
		text, _ := Source(name)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		s, err := Parse("mine.yaml", text)
		if err == nil && s.Waits < time.Hour {
			err = inMemory(t, s, nil).Err
		}
		if err != nil && !strings.HasPrefix(err.Error(), "mine.yaml") && !strings.HasPrefix(err.Error(), "the cell ") {
			t.Errorf("the error has no place: %v", err)
		}
	})
}
