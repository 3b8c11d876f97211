package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"reveille/internal/admin/api"
)

const drainPoll = 500 * time.Millisecond

func drainCommand() *cobra.Command {
	var daemon remote
	cmd := &cobra.Command{
		Use:   "drain",
		Short: "Hand a running daemon's UEs to the rest of its pool, and exit 0 once it is empty",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return drain(cmd, &daemon) },
	}
	daemon.addFlags(cmd)
	return cmd
}

func drain(cmd *cobra.Command, daemon *remote) error {
	client, err := daemon.client()
	if err != nil {
		return err
	}
	var shown api.Drain
	for {
		now, err := api.Post[api.Drain](cmd.Context(), client, "/drain")
		switch {
		case err != nil:
			return err
		case now.Empty:
			fmt.Fprintln(cmd.OutOrStdout(), "empty: the daemon can be stopped")
			return nil
		case now != shown:
			fmt.Fprintf(cmd.OutOrStdout(), "%d UEs left, %d in calls\n", now.UEs, now.Calls)
		}
		shown = now
		select {
		case <-time.After(drainPoll):
		case <-cmd.Context().Done():
			return errors.New("interrupted; the daemon goes on draining")
		}
	}
}
