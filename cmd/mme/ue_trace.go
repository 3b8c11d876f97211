package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"reveille/internal/admin/api"
	"reveille/internal/inert"
	"reveille/internal/pcap"
)

// The lease outlasts each wait, and lapses soon after this process does.
const (
	traceWait  = 5
	traceLease = 20
)

type tracing struct {
	*viewer
	file       string
	keys, past bool
	length     time.Duration
}

func ueTraceCommand(v *viewer) *cobra.Command {
	t := &tracing{viewer: v}
	cmd := aboutUE("trace", "Follow one UE across S1AP, NAS, S11, S6a and SGs until interrupted", t.run)
	cmd.Flags().StringVar(&t.file, "pcap", "", "also save the messages to `FILE` for Wireshark")
	cmd.Flags().BoolVar(&t.keys, "keys", false, "do not blank KeNB, NH, KASME, XRES and RES")
	cmd.Flags().BoolVar(&t.past, "past", false, "start with the messages that the daemon still holds")
	cmd.Flags().DurationVar(&t.length, "duration", 0, "stop after this long")
	return cmd
}

func (t *tracing) run(cmd *cobra.Command, path string) (err error) {
	client, err := t.client()
	if err != nil {
		return err
	}
	lease, err := t.renew(cmd.Context(), client, path)
	if err != nil {
		return err
	}
	capture := io.Discard
	if t.file != "" {
		var file *os.File
		if file, err = os.OpenFile(t.file, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600); err != nil {
			return fmt.Errorf("--pcap: %w", err)
		}
		defer func() { err = errors.Join(err, file.Close()) }()
		capture = file
	}
	if err := pcap.Write(capture, nil); err != nil {
		return fmt.Errorf("--pcap: %w", err)
	}
	wanted := cmd.Context()
	if t.length > 0 {
		var stop func()
		wanted, stop = context.WithTimeout(wanted, t.length)
		defer stop()
	}
	if t.past {
		lease.Next = 0
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "tracing %s; Ctrl-C stops\n", inert.Text(lease.IMSI))
	if err := t.follow(wanted, cmd, client, lease, capture); wanted.Err() == nil {
		return err
	}
	return nil
}

func (t *tracing) renew(wanted context.Context, client *api.Client, path string) (api.Lease, error) {
	return api.Post[api.Lease](wanted, client, fmt.Sprintf("%s/trace?seconds=%d&keys=%t", path, traceLease, t.keys))
}

// follow goes by the IMSI, which outlasts a GUTI. It ends only with an error.
func (t *tracing) follow(wanted context.Context, cmd *cobra.Command, client *api.Client, lease api.Lease, capture io.Writer) error {
	path := uePath(lease.IMSI)
	for after := lease.Next; ; {
		news, err := api.Get[api.Trace](wanted, client, fmt.Sprintf("%s/trace?after=%d&wait=%d&keys=%t", path, after, traceWait, t.keys))
		if err != nil {
			return err
		}
		if after = news.Next; news.Lost || !news.Tracing {
			fmt.Fprintln(cmd.ErrOrStderr(), "warning: messages may be missing here; the daemon ran out of room for them, or the trace had lapsed")
		}
		if err := pcap.Append(capture, news.Packets()); err != nil {
			return fmt.Errorf("--pcap: %w", err)
		}
		for _, e := range news.Events {
			if err := t.print(cmd.OutOrStdout(), e); err != nil {
				return err
			}
		}
		if _, err := t.renew(wanted, client, path); err != nil {
			return err
		}
	}
}

func (t *tracing) print(w io.Writer, e api.Event) error {
	if t.json {
		return printJSON(w, e, "")
	}
	s, at := newScreen(w), e.Time.Local().Format("15:04:05.000")
	if d := e.Decision; d != nil {
		s.line("%s  %-21s  %s", at, "", strings.TrimSpace(d.Explanation+" "+d.Cause))
	}
	if m := e.Message; m != nil {
		s.line("%s  %-3s  %6s -> %-6s  %s", at, m.Interface, m.From, m.To, joined(append([]string{m.Name}, m.NAS...)))
		for _, name := range slices.Sorted(maps.Keys(m.Keys)) {
			s.line("%37s  %s %s", "", name, m.Keys[name])
		}
	}
	return s.flush()
}
