package kit

import (
	"reflect"
	"testing"
)

// Same fails the test unless got and want are deeply equal.
func Same[T any](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if !reflect.DeepEqual(got, want) {
		tb.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}
