package main

import (
	"fmt"
	"net/url"

	"github.com/spf13/cobra"

	"reveille/internal/admin/api"
)

func ueCommand() *cobra.Command {
	v := &viewer{}
	cmd := group("ue", "Look at a running daemon's UEs, ask why, and act on them")
	v.addFlags(cmd)
	cmd.AddCommand(ueListCommand(v), ueWhyCommand(v), ueTraceCommand(v), ueDetachCommand(v),
		aboutUE("show", "Show a UE's bearers, timers, restrictions and recent decisions", func(cmd *cobra.Command, path string) error {
			return view(cmd, v, get[api.UE](cmd, path), drawUE)
		}),
		aboutUE("page", "Wake an idle UE", func(cmd *cobra.Command, path string) error { return order(cmd, v, path+"/page") }),
		aboutUE("release", "Send a connected UE idle", func(cmd *cobra.Command, path string) error { return order(cmd, v, path+"/release") }),
	)
	return cmd
}

// aboutUE is a command that is given the API's path of one UE.
func aboutUE(name, short string, run func(cmd *cobra.Command, path string) error) *cobra.Command {
	return &cobra.Command{
		Use:               name + " IMSI|GUTI",
		Short:             short,
		ValidArgsFunction: cobra.NoFileCompletions,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || args[0] == "" {
				return fmt.Errorf("name one UE: mme ue %s", cmd.Use)
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return run(cmd, uePath(args[0])) },
	}
}

func uePath(ue string) string { return "/ues/" + url.PathEscape(ue) }

func order(cmd *cobra.Command, v *viewer, path string) error {
	return view(cmd, v, post[api.Done](cmd, path), func(s *screen, done api.Done) { s.line("%s", done.Message) })
}

func ueDetachCommand(v *viewer) *cobra.Command {
	var reattach bool
	cmd := aboutUE("detach", "End a UE's registration", func(cmd *cobra.Command, path string) error {
		return order(cmd, v, fmt.Sprintf("%s/detach?reattach=%t", path, reattach))
	})
	cmd.Flags().BoolVar(&reattach, "reattach", false, "tell the UE to attach again")
	return cmd
}

func ueListCommand(v *viewer) *cobra.Command {
	var state, after string
	var limit int
	cmd := &cobra.Command{
		Use:   "list [IMSI-PREFIX|GUTI]",
		Short: "List UEs in the order of their IMSIs, a page at a time",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			query := url.Values{"search": args, "state": {state}, "after": {after}, "limit": {fmt.Sprint(limit)}}
			return view(cmd, v, get[api.UEPage](cmd, "/ues?"+query.Encode()), drawUEs)
		},
	}
	cmd.Flags().StringVar(&state, "state", "", "only UEs in this `STATE`: idle, connected or deregistered")
	cmd.Flags().StringVar(&after, "after", "", "start after this `IMSI`")
	cmd.Flags().IntVar(&limit, "limit", 100, "the most to list, up to 1000")
	return cmd
}

func drawUEs(s *screen, page api.UEPage) {
	s.row("IMSI", "STATE", "GUTI", "CELL", "ADDRESSES")
	for _, ue := range page.UEs {
		s.row(ue.IMSI, ue.State, ue.GUTI, ue.Cell, joined(ue.Addresses))
	}
	if page.Next != "" {
		s.line("There are more: add --after %s", page.Next)
	}
}

func drawUE(s *screen, ue api.UE) {
	for _, f := range [][2]string{
		{"IMSI", ue.IMSI}, {"State", ue.State}, {"Idle since", when(ue.IdleSince)}, {"Procedure", ue.Procedure},
		{"GUTI", ue.GUTI}, {"IMEISV", ue.IMEISV}, {"MSISDN", ue.MSISDN}, {"Radio", ue.RAT}, {"Cell", ue.Cell}, {"eNodeB", ue.ENB},
		{"Area", ue.TAI}, {"TAI list", joined(ue.TAIList)}, {"Integrity", ue.Integrity}, {"Ciphering", ue.Ciphering},
		{"Features", joined(ue.Features)}, {"SGW", ue.SGW},
	} {
		s.field(f[0], f[1])
	}
	if ue.Paging {
		s.row("Paging", "under way")
	}
	section(s, ue.Bearers, []string{"BEARER", "DEFAULT", "APN", "ADDRESSES", "QCI", "ARP", "AT THE SGW", "AT THE ENODEB"}, func(b api.Bearer) []string {
		return []string{fmt.Sprint(b.EBI), fmt.Sprint(b.DefaultEBI), b.APN, joined(b.Addresses), fmt.Sprint(b.QCI), fmt.Sprint(b.ARP), b.SGWTunnel, b.ENBTunnel}
	})
	section(s, ue.Timers, []string{"TIMER", "LENGTH OR END"}, func(t api.Timer) []string {
		if t.Expires.IsZero() {
			return []string{t.Name, fmt.Sprintf("%.10g s", t.Seconds)}
		}
		return []string{t.Name, when(t.Expires)}
	})
	section(s, ue.Restrictions, []string{"RESTRICTION", "UNTIL", "MEANING"}, func(r api.Restriction) []string {
		return []string{r.Name, when(r.Until), r.Text}
	})
	section(s, ue.Decisions, []string{"DECIDED", "PROCEDURE", "RESULT", "REASON", "RULE", "TIMES"}, func(d api.Decision) []string {
		return []string{when(d.Time), d.Procedure, d.Result, d.Reason, d.Rule, fmt.Sprint(d.Count)}
	})
}

func section[T any](s *screen, items []T, heading []string, cells func(T) []string) {
	if len(items) == 0 {
		return
	}
	s.line("")
	s.row(heading...)
	for _, item := range items {
		s.row(cells(item)...)
	}
}
