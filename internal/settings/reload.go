package settings

import (
	"cmp"
	"fmt"
	"strings"

	"reveille/internal/policy"
)

// Reloaded returns c with what a running daemon can take from next: the policy
// and the subscriber file. It also names the keys whose change needs a restart.
func (c *Config) Reloaded(next *Config) (merged *Config, stale []string) {
	merged = new(*c)
	merged.Policy = next.Policy
	// Losing the key must not swap real SIMs for the test ones, whose keys are public.
	merged.Subscribers.File = cmp.Or(next.Subscribers.File, c.Subscribers.File)

	wanted := next.keys()
	for i, f := range merged.keys() {
		changedUnseen := f.Key == "store.redis" && c.Store.Redis != next.Store.Redis ||
			f.Key == "events.webhook" && c.Events.Webhook != next.Events.Webhook ||
			f.Key == "http.token" && c.HTTP.Token != next.HTTP.Token
		if changedUnseen || !strings.HasPrefix(f.Key, "policy.") && f.Show() != wanted[i].Show() {
			stale = append(stale, f.Key)
		}
	}
	return merged, stale
}

// PolicyWarnings tells of rules that cannot do what was meant, given the groups
// that the subscriber file names.
func (c *Config) PolicyWarnings(groups []string) (warnings []string) {
	for _, f := range c.Policy.Review(policy.Network{TACs: c.MME.TACs, Groups: groups, EmergencyAPN: c.Emergency.APN}) {
		warnings = append(warnings, fmt.Sprintf("%s: policy.rules: %s %s", f.Rule.Origin, f.Rule.Name, f.Text))
	}
	return warnings
}
