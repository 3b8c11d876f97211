package main

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"time"

	"github.com/spf13/cobra"

	"reveille/internal/settings"
)

const healthTimeout = 5 * time.Second

func healthCommand() *cobra.Command {
	var daemon remote
	var ready bool
	cmd := &cobra.Command{
		Use:   "health",
		Short: "Exit 0 if a running daemon is alive, or with --ready if it can serve UEs",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if ready {
				return health(cmd, &daemon, "/readyz")
			}
			return health(cmd, &daemon, "/healthz")
		},
	}
	daemon.addFlags(cmd)
	cmd.Flags().BoolVar(&ready, "ready", false, "ask /readyz rather than /healthz")
	return cmd
}

func health(cmd *cobra.Command, daemon *remote, path string) error {
	config, err := loadLeniently(cmd, daemon.config)
	if err != nil {
		return err
	}
	client, err := daemon.clientWith(config, "") // whoever checks health may not be able to read the token
	if err != nil {
		return err
	}
	patience, stop := context.WithTimeout(cmd.Context(), healthTimeout)
	defer stop()
	body, err := client.Open(patience, http.MethodGet, path)
	if err != nil {
		return err
	}
	fmt.Fprintln(cmd.OutOrStdout(), "ok")
	return body.Close()
}

// loadLeniently goes by whatever can be read. A slip in editing must not have a healthy
// daemon restarted, for it would not start again.
func loadLeniently(cmd *cobra.Command, file string) (*settings.HTTP, error) {
	config, err := settings.LoadHTTP(file, os.Environ())
	if _, absent := os.Stat(file); err == nil || absent != nil {
		return config, err
	}
	printError(cmd.ErrOrStderr(), fmt.Errorf("%w\nasking all the same, by what could be read", err))
	if config == nil {
		return settings.LoadHTTP("", os.Environ())
	}
	return config, nil
}
