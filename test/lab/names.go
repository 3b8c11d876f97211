package lab

import (
	"sync"

	"reveille/internal/sim/flow"
)

var knownNames = sync.OnceValue(func() map[string]bool {
	names := map[string]bool{flow.Unreadable: true}
	for _, name := range flow.Names() {
		names[name] = true
	}
	for _, procedure := range []string{authenticationInformation, updateLocation, purgeUE, notify} {
		names[procedure+request], names[procedure+answer] = true, true
	}
	return names
})

// checkNames keeps a misspelt name from passing for a message that was not sent.
func (l *Lab) checkNames(names ...string) {
	l.t.Helper()
	for _, name := range names {
		if !knownNames()[name] {
			l.t.Fatalf("no message is called %q", name)
		}
	}
}
