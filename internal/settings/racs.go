package settings

import (
	"encoding/hex"
	"fmt"
	"strings"
	_ "time/tzdata" // a container may have no zone files

	uf "reveille/internal/userfile"
)

const maxCapability = 16 << 10

var radioCapability = uf.Record(func(c *RadioCapability) []uf.Field {
	return []uf.Field{
		uf.Bind("id", &c.ID, caseless(`0[0-9a-f]{19}`, "a manufacturer's ID: 20 hex digits, the first of them 0 (TS 23.003 29.2)")).Required(),
		uf.Bind("capability", &c.Capability, capability).Required(),
	}
})

var capability = uf.Word[[]byte]{
	Want: "1 to 16384 octets in hex",
	Parse: func(s string) ([]byte, bool) {
		octets, err := hex.DecodeString(strings.Join(strings.Fields(s), ""))
		return octets, err == nil && len(octets) > 0 && len(octets) <= maxCapability
	},
	Format: hex.EncodeToString,
}

func (l *loader) checkRACS() {
	const key = "racs.dictionary"
	known := map[string]bool{}
	for _, entry := range l.RACS.Dictionary {
		if known[entry.ID] {
			l.fail(fmt.Sprintf("the ID %s is in the list twice; remove one", entry.ID), key)
		}
		known[entry.ID] = true
	}
	if !l.RACS.Enabled && len(known) > 0 {
		l.warn("is not used until racs.enabled is true", key)
	}
}
