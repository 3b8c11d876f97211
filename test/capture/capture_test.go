package capture

import (
	"reflect"
	"testing"
)

func TestParse(t *testing.T) {
	got, err := parse("# a remark\nup   00ff # Paging\n\ndown 01\n")
	if want := []PDU{{true, []byte{0, 0xff}, "Paging"}, {false, []byte{1}, ""}}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, bad := range []string{"up", "sideways 00", "up 0", "up 00 00"} {
		if _, err := parse(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}
