package main

import (
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"reveille/internal/daemon"
	"reveille/internal/settings"
)

func runCommand() *cobra.Command {
	var configFile string
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Run the MME until SIGINT or SIGTERM; SIGHUP reloads the policy and the subscribers",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return run(cmd, configFile) },
	}
	cmd.Flags().StringVar(&configFile, "config", "", "the configuration `FILE` (default: values that suit a stock srsENB and srsUE)")
	return cmd
}

func run(cmd *cobra.Command, configFile string) error {
	hangUps := make(chan os.Signal, 1) // one that comes during a reload brings one more
	signal.Notify(hangUps, syscall.SIGHUP)
	config, err := settings.Load(configFile, os.Environ())
	if err != nil {
		return err
	}
	log := daemon.NewLogger(config.Log, cmd.ErrOrStderr())
	for _, warning := range config.Warnings {
		log.Warn(warning)
	}
	d, err := daemon.Start(config, daemon.Options{Log: log, Source: &daemon.Source{Path: configFile, Environ: os.Environ()}})
	if err != nil {
		return err
	}
	defer d.Close()
	go daemon.LimitGarbage(cmd.Context())
	log.Info("Reveille is running", zap.String("version", version), zap.String("commit", builtFrom()))
	for {
		select {
		case <-hangUps:
			_, _ = d.Reload() // the log tells how it went
		case <-cmd.Context().Done():
			log.Info("shutting down")
			return nil
		case err := <-d.Failed():
			return err
		}
	}
}
