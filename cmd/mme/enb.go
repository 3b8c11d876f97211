package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"reveille/internal/admin/api"
)

func enbCommand() *cobra.Command {
	var v viewer
	cmd := group("enb", "Look at a running daemon's eNodeBs")
	v.addFlags(cmd)
	cmd.AddCommand(&cobra.Command{
		Use:   "list",
		Short: "List the eNodeBs that are set up",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return view(cmd, &v, get[api.ENBs](cmd, "/enbs"), func(s *screen, list api.ENBs) {
				s.row("ID", "NAME", "ADDRESS", "CONNECTIONS", "AREAS")
				for _, e := range list.ENBs {
					s.row(e.ID, e.Name, e.Address, fmt.Sprint(e.Connections), joined(e.Areas))
				}
			})
		},
	})
	return cmd
}
