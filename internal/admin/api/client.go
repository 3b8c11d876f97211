package api

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"
)

const (
	dialTimeout   = 5 * time.Second
	answerTimeout = 2 * time.Minute // a reload visits every UE
	maxRefusal    = 64 << 10
)

// Client talks to one daemon.
type Client struct {
	base  string
	token string
	http  *http.Client
}

// NewClient returns a client for the daemon at base, such as http://127.0.0.1:9412.
// The token and the TLS configuration are optional.
func NewClient(base, token string, trust *tls.Config) *Client {
	return &Client{base: strings.TrimSuffix(base, "/"), token: token, http: &http.Client{
		Transport: &http.Transport{
			DialContext: (&net.Dialer{Timeout: dialTimeout}).DialContext, TLSClientConfig: trust,
			TLSHandshakeTimeout: dialTimeout, ResponseHeaderTimeout: answerTimeout, DisableKeepAlives: true,
		},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// Get returns the answer of the route at path, under Root.
func Get[T any](ctx context.Context, c *Client, path string) (T, error) {
	return call[T](ctx, c, http.MethodGet, path)
}

// Post is Get for a route that changes something.
func Post[T any](ctx context.Context, c *Client, path string) (T, error) {
	return call[T](ctx, c, http.MethodPost, path)
}

func call[T any](ctx context.Context, c *Client, method, path string) (answer T, err error) {
	body, err := c.Open(ctx, method, Root+path)
	if err != nil {
		return answer, err
	}
	defer body.Close()
	if err := json.NewDecoder(body).Decode(&answer); err != nil {
		return answer, fmt.Errorf("%s does not answer as this MME does: %w", c.base, err)
	}
	return answer, nil
}

// Open returns the body of a successful answer from any path. A refusal is an *Error.
func (c *Client) Open(ctx context.Context, method, path string) (io.ReadCloser, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.base+path, nil)
	if err != nil {
		return nil, err
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	response, err := c.http.Do(request)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return nil, fmt.Errorf("no MME answers at %s: %w; start one, or say where it is with --config or --url", c.base, failure.Err)
	}
	if err != nil {
		return nil, err
	}
	if response.StatusCode == http.StatusOK {
		return response.Body, nil
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(io.LimitReader(response.Body, maxRefusal)) // the status says enough without it
	refusal := &Error{Status: response.StatusCode}
	if json.Unmarshal(text, refusal) != nil || refusal.Message == "" {
		refusal.Message = cmp.Or(strings.TrimSpace(string(text)), response.Status)
	}
	return nil, refusal
}
