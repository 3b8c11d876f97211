package chaos

import (
	"fmt"
	"slices"

	"reveille/internal/pcap"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/test/lab"
)

// concerns finds the UE that a message is about: by an identifier that has been
// seen before, or else as the subject of the event that caused it.
func (w *world) concerns(r *lab.Record) *device {
	names, about := aliasesOf(r), w.subject
	opens := slices.ContainsFunc([]string{"Initial UE Message", "Path Switch Request", "Handover Request Acknowledge"}, r.Is)
	if i := slices.IndexFunc(names, func(name string) bool { return w.aliases[name] != nil }); i >= 0 && !opens {
		about = w.aliases[names[i]]
	}
	if page, ok := r.Body.(*s1ap.Paging); ok {
		if i := slices.IndexFunc(w.devices, func(d *device) bool { return d.GUTI().STMSI() == page.Identity.STMSI }); i >= 0 {
			about = w.devices[i]
		}
	}
	for _, name := range names {
		w.aliases[name] = about
	}
	return about
}

func aliasesOf(r *lab.Record) []string {
	if c, ok := connectionOf(r); ok {
		return []string{c.String()}
	}
	h, err := gtpv2.ParseHeader(r.Data)
	if r.Protocol != pcap.GTPv2 || err != nil || r.Supervision() {
		return nil
	}
	asker := r.From.Name
	if h.Type.Role() == gtpv2.Reply {
		asker = r.To.Name
	}
	names := []string{fmt.Sprint(asker, " sequence ", h.Sequence)}
	if h.TEID != 0 {
		names = append(names, fmt.Sprint(r.To.Name, " TEID ", h.TEID))
	}
	if created, ok := r.Body.(*gtpv2.CreateSessionResponse); ok && created.Sender.TEID != 0 {
		names = append(names, fmt.Sprint(r.From.Name, " TEID ", created.Sender.TEID))
	}
	return names
}
