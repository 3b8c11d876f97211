package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"reveille/internal/scenario"
)

// addCompletions has the shell offer what each flag's help describes: the
// choices that it ends with, or files for a FILE, and otherwise nothing.
func addCompletions(cmd *cobra.Command) {
	cmd.CompletionOptions.SetDefaultShellCompDirective(cobra.ShellCompDirectiveNoFileComp)
	register := func(flag *pflag.Flag) {
		name, usage := pflag.UnquoteUsage(flag)
		// Only a flag that is registered already can fail.
		if choices := choicesIn(usage); choices != nil {
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
		} else if name == "FILE" {
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault))
		}
	}
	cmd.Flags().VisitAll(register)
	cmd.PersistentFlags().VisitAll(register)
	for _, child := range cmd.Commands() {
		addCompletions(child)
	}
}

// choicesIn reads the end of "the kind of SCTP: auto, raw or udp".
func choicesIn(usage string) []cobra.Completion {
	_, list, _ := strings.Cut(usage, ": ")
	choices := strings.Split(strings.Replace(list, " or ", ", ", 1), ", ")
	if len(choices) < 2 || strings.ContainsAny(strings.Join(choices, ""), " ()") {
		return nil
	}
	return choices
}

// completeScenarios offers the shipped scenarios with their titles. If none
// fits, the shell does as otherwise says.
func completeScenarios(otherwise cobra.ShellCompDirective) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, begun string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
		for _, name := range scenario.Shipped() {
			if s, err := scenario.Load(name); err == nil && strings.HasPrefix(name, begun) {
				names = append(names, cobra.CompletionWithDesc(name, s.Title))
			}
		}
		return names, otherwise
	}
}
