package admin_test

import (
	"errors"
	"testing"

	"reveille/internal/admin"
	"reveille/internal/admin/api"
)

func TestDrainIsAsDescribed(t *testing.T) {
	progress, refusal := api.Drain{UEs: 3, Calls: 1}, error(nil)
	d := admin.Deps{Drain: func() (api.Drain, error) { return progress, refusal }}
	if got := admin.Ask[api.Drain](t, d, "POST /drain", 200); got != progress {
		t.Errorf("%+v", got)
	}
	refusal = errors.New("no room")
	if got := admin.Ask[api.Error](t, d, "POST /drain", 409); got.Message != "no room" {
		t.Errorf("%+v", got)
	}
	admin.Ask[api.Error](t, d, "GET /drain", 405)
}
