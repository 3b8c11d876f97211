package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func checkCommand() *cobra.Command {
	var from files
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Validate the configuration, its policy and the subscribers, and print the effective values",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return check(cmd, from) },
	}
	from.addFlags(cmd)
	return cmd
}

func check(cmd *cobra.Command, from files) error {
	config, sims, err := from.load()
	if err != nil {
		return err
	}
	for _, warning := range append(config.Warnings, config.PolicyWarnings(sims.Groups())...) {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
	}
	if _, err := fmt.Fprint(cmd.OutOrStdout(), config); err != nil || sims == nil {
		return err
	}
	fmt.Fprintln(cmd.OutOrStdout(), "---")
	return sims.Describe(cmd.OutOrStdout())
}
