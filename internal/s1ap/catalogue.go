package s1ap

import (
	"reflect"
	"regexp"
	"slices"
	"strings"
)

// Messages returns an empty message of each type, in the order of their names.
func Messages() []Message {
	var all []Message
	for pointer := range headers {
		all = append(all, reflect.New(pointer.Elem()).Interface().(Message))
	}
	slices.SortFunc(all, func(a, b Message) int { return strings.Compare(Name(a), Name(b)) })
	return all
}

var (
	wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])|([A-Z])([A-Z][a-z])`)
	spellings = strings.NewReplacer("ERAB", "E-RAB", "ENB", "eNB")
)

// Spaced turns a [Name] into words, such as "E-RAB Setup Request".
func Spaced(name string) string {
	return spellings.Replace(wordStart.ReplaceAllString(name, "$1$3 $2$4"))
}

// Name returns the name of m's type, such as "InitialUEMessage".
func Name(m Message) string { return reflect.TypeOf(m).Elem().Name() }
