package main

import (
	"fmt"
	"strings"

	"reveille/internal/lte"
	uf "reveille/internal/userfile"
)

// reader takes a flag's value as the configuration would.
func reader[T any](w uf.Word[T], keep func(T)) func(string) error {
	return func(text string) error {
		value, ok := w.Parse(strings.TrimSpace(text))
		if !ok {
			return fmt.Errorf("write %s", w.Want)
		}
		keep(value)
		return nil
	}
}

func one[T any](w uf.Word[T], dst *T) func(string) error {
	return reader(w, func(value T) { *dst = value })
}

// many takes values between commas, and the flag any number of times.
func many[T any](w uf.Word[T], dst *[]T) func(string) error {
	add := reader(w, func(value T) { *dst = append(*dst, value) })
	return func(text string) error {
		for item := range strings.SplitSeq(text, ",") {
			if err := add(item); err != nil {
				return err
			}
		}
		return nil
	}
}

func readFlag[T any](word uf.Word[T], flag, text string, mistakes *uf.Mistakes) T {
	value, _ := word.ReadText(text, uf.Place{Source: flag}, "", mistakes)
	return value
}

var plmn = uf.Word[lte.PLMN]{Want: "an MCC and an MNC, such as 001/01 or 001-01", Parse: func(s string) (lte.PLMN, bool) {
	mcc, mnc, _ := strings.Cut(strings.ReplaceAll(s, "-", "/"), "/")
	plmn, err := lte.NewPLMN(mcc, mnc)
	return plmn, err == nil
}}

var tac = uf.Number[lte.TAC](1, 65535)
