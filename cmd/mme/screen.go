package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"reveille/internal/admin/api"
	"reveille/internal/inert"
)

// viewer is a command that shows what a daemon answers.
type viewer struct {
	remote
	json bool
}

func (v *viewer) addFlags(cmd *cobra.Command) {
	v.remote.addFlags(cmd)
	cmd.PersistentFlags().BoolVar(&v.json, "json", false, "print JSON, as the API gives it")
}

// view asks, and prints the answer as JSON or else by draw.
func view[T any](cmd *cobra.Command, v *viewer, ask func(*api.Client) (T, error), draw func(*screen, T)) error {
	client, err := v.client()
	if err != nil {
		return err
	}
	answer, err := ask(client)
	if err != nil {
		return err
	}
	if v.json {
		return printJSON(cmd.OutOrStdout(), answer, "  ")
	}
	s := newScreen(cmd.OutOrStdout())
	draw(s, answer)
	return s.flush()
}

func get[T any](cmd *cobra.Command, path string) func(*api.Client) (T, error) {
	return func(c *api.Client) (T, error) { return api.Get[T](cmd.Context(), c, path) }
}

func post[T any](cmd *cobra.Command, path string) func(*api.Client) (T, error) {
	return func(c *api.Client) (T, error) { return api.Post[T](cmd.Context(), c, path) }
}

func printJSON[T any](w io.Writer, value T, indent string) error {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetIndent("", indent)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	_, err := w.Write(inert.JSON(encoded.Bytes()))
	return err
}

// screen shows a daemon's answers on a terminal. Peers choose some of their
// text, so nothing in it may act.
type screen struct{ table *tabwriter.Writer }

func newScreen(w io.Writer) *screen { return &screen{tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)} }

// row writes cells that line up with those of the rows around it.
func (s *screen) row(cells ...string) {
	for i, cell := range cells {
		cells[i] = inert.Text(cmp.Or(cell, "-"))
	}
	fmt.Fprintln(s.table, strings.Join(cells, "\t"))
}

// field is a row that is left out if it has no value.
func (s *screen) field(name, value string) {
	if value != "" {
		s.row(name, value)
	}
}

func (s *screen) line(format string, args ...any) {
	fmt.Fprintln(s.table, inert.Text(fmt.Sprintf(format, args...)))
}

func (s *screen) flush() error { return s.table.Flush() }

// when is a time, and how far it is from now.
func when(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	if left := time.Until(t).Round(time.Second); left > 0 {
		return fmt.Sprintf("%s (in %v)", t.Local().Format(time.DateTime), left)
	}
	return fmt.Sprintf("%s (%v ago)", t.Local().Format(time.DateTime), time.Since(t).Round(time.Second))
}

func joined[T any](items []T) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = fmt.Sprint(item)
	}
	return strings.Join(texts, ", ")
}
