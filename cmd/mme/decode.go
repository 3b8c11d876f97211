package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"reveille/internal/decode"
	"reveille/internal/inert"
)

func decodeCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "decode " + strings.Join(decode.Protocols(), "|") + " HEX",
		Short:   "Print a message as JSON",
		Long:    "Print a message as JSON, with keys hidden. HEX may hold spaces and colons; - reads it from standard input.",
		Example: "  mme decode nas 074e16 5f0125",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) < 2 {
				return fmt.Errorf("give a protocol and a message: mme %s", cmd.Use)
			}
			return nil
		},
		ValidArgs: decode.Protocols(),
		RunE: func(cmd *cobra.Command, args []string) error {
			text := cmd.InOrStdin()
			if args[1] != "-" {
				text = strings.NewReader(strings.Join(args[1:], " "))
			}
			described, err := decode.Hex(args[0], text)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s\n", inert.JSON(described))
			return err
		},
	}
}
