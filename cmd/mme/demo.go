package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"reveille/internal/daemon"
	"reveille/internal/demo"
	"reveille/internal/settings"
)

func demoCommand() *cobra.Command {
	var keep bool
	var captureFile string
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run the daemon with a simulated eNodeB and UEs, and show the call flows",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return runDemo(cmd, keep, captureFile) },
	}
	cmd.Flags().BoolVar(&keep, "keep", false, "go on waking UEs, and serving the console and the metrics, until interrupted")
	cmd.Flags().StringVar(&captureFile, "pcap", "", "save the call flows to `FILE` for Wireshark; NAS is then not ciphered")
	return cmd
}

func runDemo(cmd *cobra.Command, keep bool, captureFile string) (err error) {
	signal.Ignore(syscall.SIGPIPE) // piped to head, it still removes its state directory
	warnings := daemon.NewLogger(settings.Log{Level: zap.WarnLevel}, cmd.ErrOrStderr())
	options := demo.Options{Out: cmd.OutOrStdout(), Log: warnings, Keep: keep}
	if captureFile != "" {
		var file *os.File
		if file, err = os.Create(captureFile); err != nil {
			return fmt.Errorf("--pcap: %w", err)
		}
		defer func() { err = errors.Join(err, file.Close()) }()
		options.Capture = file
	}
	return demo.Run(cmd.Context(), options)
}
