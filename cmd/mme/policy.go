package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"reveille/internal/explain"
)

func policyCommand() *cobra.Command {
	cmd := group("policy", "Ask how a request would be decided")
	cmd.AddCommand(explainCommand())
	return cmd
}

func explainCommand() *cobra.Command {
	var from files
	var asJSON bool
	d := explain.Description{At: time.Now()}
	cmd := &cobra.Command{
		Use:   "explain --imsi IMSI",
		Short: "Print each check of a described request, with its verdict and its clause",
		Long: "Print each check of a described request, with its verdict and its clause. No daemon is needed.\n" +
			"With --imsi alone, an idle UE that has its default APN wakes in an open cell of the first tracking area.",
		Example: "  mme policy explain --config config/policy.yaml --imsi 001010000100007 --rat nb-iot --tac 8",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if d.IMSI == 0 {
				return errors.New("say whose request it is with --imsi; see mme policy explain --help")
			}
			return explainRequest(cmd, d, from, asJSON)
		},
	}
	cmd.Flags().SortFlags = false
	from.addFlags(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	addDescriptionFlags(cmd, &d)
	return cmd
}

func explainRequest(cmd *cobra.Command, d explain.Description, from files, asJSON bool) error {
	config, sims, err := from.load()
	if err != nil {
		return err
	}
	e, err := explain.Explain(d, config, sims)
	if err != nil {
		return err
	}
	if asJSON {
		return printJSON(cmd.OutOrStdout(), e, "  ")
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), e)
	return err
}
