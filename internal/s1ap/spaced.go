package s1ap

import (
	"regexp"
	"strings"
)

var (
	wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])|([A-Z])([A-Z][a-z])`)
	spellings = strings.NewReplacer("ERAB", "E-RAB", "ENB", "eNB")
)

// Spaced turns a [Name] into words, such as "E-RAB Setup Request".
func Spaced(name string) string {
	return spellings.Replace(wordStart.ReplaceAllString(name, "$1$3 $2$4"))
}
