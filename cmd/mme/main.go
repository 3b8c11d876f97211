// Command mme is Reveille, an LTE MME.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"reveille/internal/inert"
)

func main() {
	raiseCapabilities()
	stopped, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(stopped, stop) // a second signal ends the process at once
	if err := rootCommand().ExecuteContext(stopped); err != nil {
		printError(os.Stderr, err)
		os.Exit(1)
	}
}

// printError keeps an error's lines, and nothing else in it may act: it can quote a
// daemon, or whatever answers in its place.
func printError(w io.Writer, err error) {
	for line := range strings.SplitSeq("mme: "+err.Error(), "\n") {
		fmt.Fprintln(w, inert.Text(strings.ReplaceAll(line, "\t", "  "))) // cobra indents its suggestions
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
	root.AddCommand(
		runCommand(), labCommand(), demoCommand(), simCommand(), checkCommand(), policyCommand(), decodeCommand(), versionCommand(),
		healthCommand(), ueCommand(), enbCommand(), reloadCommand(), drainCommand(),
	)
	addCompletions(root)
	return root
}

// group is a command that only holds others, and refuses a name that it lacks.
func group(name, short string) *cobra.Command {
	return &cobra.Command{Use: name, Short: short, Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() }}
}
