package settings

import (
	"net/url"
	_ "time/tzdata" // a container may have no zone files

	uf "reveille/internal/userfile"
)

var webhook = uf.Word[string]{
	Want: "an http or https URL, such as https://example.org/reveille",
	Parse: func(s string) (string, bool) {
		u, err := url.Parse(s)
		return s, err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != ""
	},
	Format: hideSecrets,
	Secret: true,
}

// hideSecrets drops the parts of a URL where passwords and tokens are put.
func hideSecrets(address string) string {
	const hidden = "hidden"
	u, err := url.Parse(address)
	if err != nil {
		return hidden
	}
	if u.User != nil {
		u.User = url.User(hidden)
	}
	if u.RawQuery != "" {
		u.RawQuery = hidden
	}
	u.Fragment = ""
	return u.String()
}
