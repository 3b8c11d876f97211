// Package api is what /api/v1 says, as Go types, and a client for it.
package api

import "fmt"

// Root is the start of every route's path.
const Root = "/api/v1"

// Error is a refusal, and the body of every answer but 200.
type Error struct {
	Status  int    `json:"-"`
	Message string `json:"error"`
}

// Errorf returns a refusal with an HTTP status.
func Errorf(status int, format string, args ...any) *Error {
	return &Error{Status: status, Message: fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string { return e.Message }
