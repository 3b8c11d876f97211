package main

import (
	"errors"
	"fmt"
	"io"
	"net/netip"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"reveille/internal/scenario"
	uf "reveille/internal/userfile"
)

func simCommand() *cobra.Command {
	cmd := group("sim", "Run scenarios and load with simulated eNodeBs and UEs")
	cmd.AddCommand(simRunCommand(), simLoadCommand(), &cobra.Command{
		Use: "list", Short: "List the shipped scenarios", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return listScenarios(cmd.OutOrStdout()) },
	}, &cobra.Command{
		Use: "show NAME", Short: "Print a shipped scenario, to read or to start from", Args: cobra.ExactArgs(1),
		ValidArgsFunction: completeScenarios(cobra.ShellCompDirectiveNoFileComp),
		RunE: func(cmd *cobra.Command, args []string) error {
			text, err := scenario.Source(args[0])
			if err == nil {
				_, err = cmd.OutOrStdout().Write(text)
			}
			return err
		},
	})
	return cmd
}

func listScenarios(out io.Writer) error {
	all, err := loadScenarios(scenario.Shipped())
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "NAME\tWAITS\tTITLE")
	for _, s := range all {
		fmt.Fprintf(table, "%s\t%s\t%s\n", s.Name, uf.FormatDuration(s.Waits), s.Title)
	}
	return table.Flush()
}

// loadScenarios reports the mistakes of all, before any is run.
func loadScenarios(names []string) (all []*scenario.Scenario, mistakes error) {
	for _, name := range names {
		s, err := scenario.Load(name)
		all, mistakes = append(all, s), errors.Join(mistakes, err)
	}
	return all, mistakes
}

// checkLocal refuses an address for the played neighbours that the MME cannot answer to.
func checkLocal(local, mme netip.Addr) error {
	if local.IsLoopback() && !mme.IsLoopback() || local.Is4() != mme.Is4() {
		return fmt.Errorf("--local: an MME at %s cannot reach %s; give an address of this host that it can", mme, local)
	}
	return nil
}
