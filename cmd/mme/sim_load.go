package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"reveille/internal/sim/load"
)

// loadResult is the output of sim load --json.
type loadResult struct {
	UEs    int          `json:"ues"`
	ENBs   int          `json:"enbs"`
	Attach *load.Report `json:"attach,omitempty"`
	Cycles *load.Report `json:"cycles,omitempty"`
	Error  string       `json:"error,omitempty"`
}

func simLoadCommand() *cobra.Command {
	var f loadFlags
	cmd := &cobra.Command{
		Use:   "load",
		Short: "Attach many UEs, wake and page them, and report the rate and the latency",
		Example: "  mme sim load\n  mme sim load --mme 127.0.1.100 --print config > load.yaml\n" +
			"  mme sim load --mme 127.0.1.100 --rate 5000 --paging 20 --duration 1m --json",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	f.bind(cmd)
	return cmd
}

func (f *loadFlags) run(cmd *cobra.Command) error {
	if err := f.read(cmd); err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	if f.print != "" {
		_, err := io.WriteString(out, map[string]func() string{"config": f.Settings, "subscribers": f.Subscribers}[f.print]())
		return err
	}
	crowd, err := load.Open(f.Config)
	if err != nil {
		return fmt.Errorf("--local %s: %w", f.Local, err)
	}
	defer crowd.Close()
	if len(f.mmes) == 0 {
		stop, err := startOwnMME(f.Config, crowd)
		if err != nil {
			return err
		}
		defer stop()
	} else if load.UseOneCore(); !f.json {
		fmt.Fprintln(out, f.needs())
	}

	result := loadResult{UEs: f.UEs, ENBs: f.ENBs}
	if err = f.drive(cmd, crowd, &result); errors.Is(err, context.Canceled) {
		err = errors.New("interrupted before every UE had attached")
	}
	if !f.json {
		return err
	}
	if err != nil {
		result.Error = err.Error()
	}
	return errors.Join(err, printJSON(out, result, "  "))
}

func (f *loadFlags) needs() string {
	text := fmt.Sprintf("The MME must serve the PLMN %s and the TACs %v.", f.PLMN, f.TACs)
	if f.SGW.IsValid() {
		text += fmt.Sprintf(" Its SGW is %s.", f.SGW)
	}
	if f.HSS.IsValid() {
		text += fmt.Sprintf(" Its HSS is %s.", f.HSS)
	}
	return text + "\nFor Reveille, --print config writes that down.\n"
}

func (f *loadFlags) drive(cmd *cobra.Command, crowd *load.Crowd, result *loadResult) (err error) {
	phase := func(name string, tasks int, duration time.Duration, run func(context.Context) (*load.Report, error)) (*load.Report, error) {
		stop := crowd.ShowProgress(cmd.ErrOrStderr(), name, tasks, duration)
		report, err := run(cmd.Context())
		if stop(); !f.json {
			fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", name, report)
		}
		if err != nil {
			return report, err
		}
		return report, report.Err()
	}
	if err := crowd.Connect(cmd.Context()); err != nil {
		return err
	}
	if result.Attach, err = phase("Attach", f.UEs, 0, crowd.Attach); err != nil {
		return err
	}
	result.Cycles, err = phase("Cycles", f.Cycles, f.Duration, func(ctx context.Context) (*load.Report, error) { return crowd.Run(ctx, f.Plan) })
	return err
}
