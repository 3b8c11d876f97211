package main

import (
	"cmp"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"reveille/internal/settings"
	"reveille/internal/subscribers"
)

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
