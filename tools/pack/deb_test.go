package main

import "testing"

func TestDebianVersion(t *testing.T) {
	for version, want := range map[string]string{
		"1.0.0":                 "1.0.0",
		"0.1.0-dev":             "0.1.0~dev",
		"1.0.0-3-gabc1234":      "1.0.0+3.gabc1234",
		"1.0.0-rc1-12-gabc1234": "1.0.0~rc1+12.gabc1234",
	} {
		if got := debianVersion(version); got != want {
			t.Errorf("%s became %s, not %s", version, got, want)
		}
	}
}
