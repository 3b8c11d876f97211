package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"reveille/internal/daemon"
	"reveille/internal/s1ap"
	"reveille/internal/scenario"
	"reveille/internal/sctp"
	"reveille/internal/settings"
	uf "reveille/internal/userfile"
)

// simFlags are those of sim run.
type simFlags struct {
	scenario.Runner
	all, quiet, log       bool
	junit, pcap           string
	mme, local, transport string
}

func simRunCommand() *cobra.Command {
	var f simFlags
	cmd := &cobra.Command{
		Use:   "run FILE|NAME...",
		Short: "Run scenarios, and show each one's call flow and verdict",
		Example: "  mme sim run paging\n  mme sim run --all --fake-clock --quiet --junit report.xml\n" +
			"  mme sim run --mme 127.0.1.100 mine.yaml",
		ValidArgsFunction: completeScenarios(cobra.ShellCompDirectiveDefault),
		RunE:              f.run,
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.all, "all", false, "run every shipped scenario")
	flags.BoolVar(&f.FakeClock, "fake-clock", false, "run the MME in memory, where waits take no time")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "show the call flows of failures only")
	flags.BoolVar(&f.log, "log", false, "show the MME's debug log on standard error")
	flags.DurationVar(&f.Patience, "patience", scenario.DefaultPatience, "how long an expectation waits")
	flags.StringVar(&f.junit, "junit", "", "save the verdicts to `FILE` as JUnit XML")
	flags.StringVar(&f.pcap, "pcap", "", "save the call flows to `FILE` for Wireshark; NAS is then not ciphered")
	flags.StringVar(&f.mme, "mme", "", "drive the MME at this S1 `ADDRESS`, and play its SGW and HSS")
	flags.StringVar(&f.local, "local", "127.0.2.1", "with --mme, the `ADDRESS` of the SGW and HSS; the cells take those after it")
	flags.StringVar(&f.transport, "transport", string(sctp.Auto), "with --mme, the `KIND` of SCTP: auto, kernel, raw or udp")
	cmd.MarkFlagsMutuallyExclusive("mme", "fake-clock")
	cmd.MarkFlagsMutuallyExclusive("mme", "log")
	return cmd
}

func (f *simFlags) run(cmd *cobra.Command, names []string) (err error) {
	signal.Ignore(syscall.SIGPIPE) // piped to head, it still removes its state directory
	if f.all {
		names = append(scenario.Shipped(), names...)
	}
	if err := f.check(cmd, names); err != nil {
		return err
	}
	all, err := loadScenarios(names)
	if err != nil {
		return err
	}
	var results []*scenario.Result
	for _, report := range []struct {
		flag, path string
		write      func(io.Writer, []*scenario.Result) error
	}{{"--junit", f.junit, scenario.WriteJUnit}, {"--pcap", f.pcap, scenario.WritePcap}} {
		if report.path == "" {
			continue
		}
		file, refusal := os.Create(report.path)
		if refusal != nil {
			return fmt.Errorf("%s: %w", report.flag, refusal)
		}
		defer func() { err = errors.Join(err, report.write(file, results), file.Close()) }()
	}
	if results, err = f.runAll(cmd, all); err != nil {
		return err
	}
	if failures := scenario.Failures(results); failures > 0 {
		return fmt.Errorf("%d of %d scenarios failed", failures, len(results))
	}
	if len(results) > 1 {
		fmt.Fprintf(cmd.OutOrStdout(), "All %d scenarios passed.\n", len(results))
	}
	return nil
}

func (f *simFlags) check(cmd *cobra.Command, names []string) error {
	switch {
	case len(names) == 0:
		return errors.New("name a scenario file, or one from `mme sim list`, or give --all")
	case f.Patience <= 0 || f.Patience > time.Hour:
		return errors.New("--patience: give a time above 0 and up to 1h")
	case f.mme == "" && (cmd.Flags().Changed("local") || cmd.Flags().Changed("transport")):
		return errors.New("--local and --transport are for another MME; add --mme")
	}
	return nil
}

// runAll plays the scenarios against the MME that the flags choose.
func (f *simFlags) runAll(cmd *cobra.Command, all []*scenario.Scenario) (_ []*scenario.Result, err error) {
	if f.Unciphered = f.pcap != ""; f.log {
		f.Log = daemon.NewLogger(settings.Log{Level: zap.DebugLevel}, cmd.ErrOrStderr())
	}
	if f.mme != "" {
		if f.Remote, err = f.openRemote(); err != nil {
			return nil, err
		}
		defer f.Remote.Close()
		fmt.Fprintln(cmd.OutOrStdout(), f.Remote.Needs(all))
		if err := f.Remote.Await(cmd.Context()); err != nil {
			return nil, err
		}
	}
	return f.play(cmd, all), nil
}

func (f *simFlags) play(cmd *cobra.Command, all []*scenario.Scenario) (results []*scenario.Result) {
	out := cmd.OutOrStdout()
	draw := func(scene scenario.Scene) { fmt.Fprintln(out, scene.Draw()) }
	if !f.quiet {
		f.Watch = draw
	}
	for _, s := range all {
		if !f.quiet {
			fmt.Fprintf(out, "=== %s  %s\n\n", s.Name, s.Title)
		}
		result := f.Run(cmd.Context(), s)
		if f.quiet && result.Err != nil && len(result.Scenes) > 0 {
			draw(result.Scenes[len(result.Scenes)-1])
		}
		fmt.Fprint(out, result.Verdict())
		if results = append(results, result); result.Err != nil && cmd.Context().Err() != nil {
			break
		}
	}
	return results
}

func (f *simFlags) openRemote() (*scenario.Remote, error) {
	var mistakes uf.Mistakes
	mme, local := readFlag(uf.Peer(s1ap.Port), "--mme", f.mme, &mistakes), readFlag(uf.Address, "--local", f.local, &mistakes)
	transport := readFlag(settings.Transport, "--transport", f.transport, &mistakes)
	if err := mistakes.Err(); err != nil {
		return nil, err
	}
	if err := checkLocal(local, mme.Addr()); err != nil {
		return nil, err
	}
	remote, err := scenario.NewRemote(mme, transport, local)
	if err != nil {
		return nil, fmt.Errorf("--local %s: %w", local, err)
	}
	return remote, nil
}
