package main

import (
	"github.com/spf13/cobra"

	"reveille/internal/admin/api"
)

func reloadCommand() *cobra.Command {
	var v viewer
	cmd := &cobra.Command{
		Use:   "reload",
		Short: "Make a running daemon read its policy and subscribers again, and tell how that went",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return view(cmd, &v, post[api.Reload](cmd, "/reload"), func(s *screen, r api.Reload) {
				s.line("reloaded: %d rules, %d subscribers, %d UEs withdrawn", r.Rules, r.Subscribers, r.Withdrawn)
				s.field("these changes need a restart:", joined(r.NeedRestart))
			})
		},
	}
	v.addFlags(cmd)
	return cmd
}
