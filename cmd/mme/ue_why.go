package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"reveille/internal/admin/api"
	"reveille/internal/policy"
)

// toldInFull is how many of the latest decisions `mme ue why` spells out.
const toldInFull = 3

func ueWhyCommand(v *viewer) *cobra.Command {
	return &cobra.Command{
		Use:   "why [IMSI|GUTI]",
		Short: "Say in plain words what was decided about a UE; without one, list the latest refusals of all",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return view(cmd, v, get[api.Decisions](cmd, "/refusals?limit=20"), drawRefusals)
			}
			if args[0] == "" {
				return fmt.Errorf("name one UE, or none: mme ue %s", cmd.Use)
			}
			return view(cmd, v, get[api.Why](cmd, uePath(args[0])+"/why"), drawWhy)
		},
	}
}

func drawRefusals(s *screen, list api.Decisions) {
	s.row("DECIDED", "IMSI", "TIMES", "WHY")
	for _, d := range list.Decisions {
		s.row(when(d.Time), d.IMSI, fmt.Sprint(d.Count), d.Explanation)
	}
}

func drawWhy(s *screen, why api.Why) {
	if why.State == api.Unknown {
		s.line("%s has no context at this MME.", why.IMSI)
	} else {
		s.line("%s is %s.", why.IMSI, why.State)
	}
	for _, r := range why.Restrictions {
		if r.Until.IsZero() {
			s.line("At present %s.", r.Text)
		} else {
			s.line("Until %s, %s.", when(r.Until), r.Text)
		}
	}
	if len(why.Decisions) == 0 {
		s.line("No decision about it is remembered: it has not asked lately, or never named its IMSI. `mme ue trace` shows what it does next.")
	}
	lastRefusal := slices.IndexFunc(why.Decisions, func(d api.Decision) bool { return d.Result != string(policy.Accepted) })
	for i, d := range why.Decisions {
		if i >= toldInFull && i != lastRefusal {
			continue
		}
		s.line("")
		s.line("%s: %s", when(d.Time), d.Explanation)
		for _, f := range [][2]string{{"Cause", d.Cause}, {"Back-off", d.BackOff}, {"Rule", d.Rule}, {"Clause", d.Clause}, {"Detail", d.Detail}} {
			s.field("  "+f[0], f[1])
		}
		if d.Result != string(policy.Accepted) {
			s.field("  Reason", d.Reason)
			s.field("  Cell", d.Cell)
		}
		if d.Count > 1 {
			s.row("  Times", fmt.Sprint(d.Count))
		}
		if d.Unproven {
			s.row("  Identity", "claimed, not proved")
		}
	}
}
