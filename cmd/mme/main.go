// Command mme is Reveille, an LTE MME.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

func main() {
	raiseCapabilities()
	stopped, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(stopped, stop) // a second signal ends the process at once
	if err := rootCommand().ExecuteContext(stopped); err != nil {
		fmt.Fprintln(os.Stderr, "mme:", err)
		os.Exit(1)
	}
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "mme",
		Short:         "Reveille, an LTE MME built around the service request",
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	root.AddCommand(runCommand(), demoCommand(), decodeCommand(), checkCommand(), policyCommand(), simCommand(), versionCommand())
	root.AddCommand(healthCommand(), ueCommand(), enbCommand(), reloadCommand())
	root.AddCommand(drainCommand(), labCommand())
	addCompletions(root)
	return root
}
