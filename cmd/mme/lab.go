package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"reveille/internal/daemon"
	"reveille/internal/s6a/diameter"
	"reveille/internal/settings"
	"reveille/internal/userfile"
)

// labCommand runs a built-in neighbour by itself, for MMEs that must share one.
func labCommand() *cobra.Command {
	var configFile, hssAddress string
	cmd := group("lab", "Run the built-in gateway or HSS as a process of its own, for a pool to share")
	cmd.PersistentFlags().StringVar(&configFile, "config", "", "the configuration `FILE`")

	gateway := &cobra.Command{
		Use:   "gateway",
		Short: "Run the SGW and PGW that the gateway keys describe",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return runAlone(cmd, configFile, daemon.StartGateway) },
	}
	hss := &cobra.Command{
		Use:   "hss",
		Short: "Serve subscribers.file over S6a, on TCP, to any MME that connects",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			form := userfile.Listener(diameter.Port)
			listen, ok := form.Parse(hssAddress)
			if !ok {
				return fmt.Errorf("--listen: %q is not %s", hssAddress, form.Want)
			}
			return runAlone(cmd, configFile, func(c *settings.Config, o daemon.Options) (*daemon.Daemon, error) {
				return daemon.StartHSS(c, o, listen)
			})
		},
	}
	hss.Flags().StringVar(&hssAddress, "listen", "127.0.0.8:3868", "the `ADDRESS` that MMEs name in s6a.peer")
	cmd.AddCommand(gateway, hss)
	return cmd
}

func runAlone(cmd *cobra.Command, configFile string, start func(*settings.Config, daemon.Options) (*daemon.Daemon, error)) error {
	config, err := settings.Load(configFile, os.Environ())
	if err != nil {
		return err
	}
	d, err := start(config, daemon.Options{Log: daemon.NewLogger(config.Log, cmd.ErrOrStderr())})
	if err != nil {
		return err
	}
	defer d.Close()
	select {
	case <-cmd.Context().Done():
		return nil
	case err := <-d.Failed():
		return err
	}
}
