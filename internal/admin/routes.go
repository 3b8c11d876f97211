package admin

import (
	"encoding/json"
	"errors"
	"net/http"

	"reveille/internal/admin/api"
)

// routes is everything behind the guard. A test holds it against openapi.yaml.
func (d *Deps) routes() map[string]http.Handler {
	return map[string]http.Handler{}
}

// answer makes a route of a function. An *api.Error chooses its status.
func answer[T any](get func(*http.Request) (T, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if body, err := get(r); err != nil {
			refuse(w, err)
		} else {
			reply(w, http.StatusOK, body)
		}
	}
}

func refuse(w http.ResponseWriter, err error) {
	refusal, ok := errors.AsType[*api.Error](err)
	if !ok {
		refusal = api.Errorf(http.StatusInternalServerError, "%v", err)
	}
	reply(w, refusal.Status, refusal)
}

func reply[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // it fails only if the caller has gone
}
