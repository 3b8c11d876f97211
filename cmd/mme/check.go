package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"reveille/internal/settings"
	"reveille/internal/subscribers"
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

// files is what a command reads in place of a running daemon.
type files struct{ config, subscribers string }

func (f *files) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.config, "config", "", "the configuration `FILE` (default: the built-in values)")
	cmd.Flags().StringVar(&f.subscribers, "subscribers", "", "a YAML or user_db.csv `FILE`, in place of subscribers.file")
}

// load returns no subscribers if they are with an external HSS.
func (f *files) load() (*settings.Config, *subscribers.Set, error) {
	config, err := settings.Load(f.config, os.Environ())
	if err != nil {
		_, more := subscribers.Load(f.subscribers) // so that one run reports both files
		return nil, nil, errors.Join(err, more)
	}
	config.Subscribers.File = cmp.Or(f.subscribers, config.Subscribers.File)
	if !config.BuiltInHSS() && f.subscribers == "" {
		return config, nil, nil
	}
	sims, err := subscribers.LoadWithin(config.Subscribers.File, config.Limits.SubscriberFile)
	return config, sims, err
}
