package scenario

import (
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"reveille/internal/aka"
	"reveille/internal/settings"
	"reveille/internal/subscribers"
	uf "reveille/internal/userfile"
)

// reader is a Scenario on its way.
type reader struct {
	Scenario
	mistakes uf.Mistakes
}

// Parse reads the content of a file. Its error has one line for each mistake.
func Parse(path string, content []byte) (*Scenario, error) {
	r := &reader{Scenario: Scenario{Name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), config: settings.Default()}}
	root, err := uf.ParseYAML(path, uf.Text(content), &r.mistakes)
	if err != nil {
		return nil, err
	}
	// Each part names things in those before it, wherever it stands in the file.
	parts := map[string]uf.Value{}
	keep := func(key string) uf.Field { return uf.Field{Key: key, Read: func(v uf.Value) { parts[key] = v }} }
	root.ReadFields([]uf.Field{
		uf.Bind("title", &r.Title, uf.Pattern[string](`\P{Cc}{1,200}`, "up to 200 characters on one line")),
		keep("settings"), keep("subscribers"), keep("cells"), keep("ues"), keep("iu"), keep("steps").Required(),
	})
	var conflicts error
	if v, ok := parts["settings"]; ok {
		conflicts = r.readSettings(v)
	}
	if v, ok := parts["subscribers"]; ok {
		r.sims, _ = subscribers.Embedded(v, credentials, &r.mistakes) // which has the error too
	} else if r.sims, err = subscribers.NewSet(subscribers.Subscriber{IMSI: firstIMSI, Count: maxUEs, Credentials: credentials, AMF: aka.Separation}); err != nil {
		return nil, err
	}
	r.cells = []cell{r.newCell("eNodeB", 0)}
	if v, ok := parts["cells"]; ok {
		r.readCells(v)
	}
	r.ues = []device{newDevice("ue", 0)}
	if v, ok := parts["ues"]; ok {
		r.readUEs(v)
	}
	if v, ok := parts["iu"]; ok {
		if r.readIu(v); len(parts) > 2 { // with steps
			v.Fail("Iu mode has no MME; remove settings, subscribers, cells and ues")
		}
	}
	if v, ok := parts["steps"]; ok {
		r.readSteps(v)
	}
	if err := errors.Join(conflicts, r.mistakes.Err()); err != nil {
		return nil, err
	}
	return &r.Scenario, nil
}

// runnersKeys begin the settings that name a socket, a peer or a file. Without
// them, a scenario from anywhere can reach nothing but its own network.
var runnersKeys = []string{
	"s1ap.", "s11.listen", "s11.advertise", "s11.user_plane", "s11.sgw", "s11.gateways", "s6a.", "t6a.", "events.webhook",
	"subscribers.", "gateway.listen", "gateway.user_plane", "gateway.tun", "store.", "http.", "log.",
	"sgs.vlr", "sgs.transport", "s102.iws", "s102.listen",
}

func (r *reader) readSettings(v uf.Value) error {
	config, given, conflicts := settings.Embedded(v, &r.mistakes)
	for _, key := range slices.Sorted(maps.Keys(given)) {
		if slices.ContainsFunc(runnersKeys, func(prefix string) bool { return strings.HasPrefix(key, prefix) }) {
			r.mistakes.Add(given[key], "settings."+key, "the runner chooses the sockets, peers and files; remove this key")
		}
	}
	for _, local := range config.S11.LocalNetworks {
		if local.SGW.IsValid() {
			r.mistakes.Add(given["s11.local_networks"], "settings.s11.local_networks", "a scenario has one SGW; remove sgw")
		}
	}
	if r.mistakes.Count() > 0 {
		return conflicts
	}
	r.config = config
	for section, keys := range v.Pairs("mme") {
		r.Settings = append(r.Settings, section+": "+keys.OneLine())
	}
	return conflicts
}
