package browser

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"reveille/test/kit"
)

// object is the parameters of a command.
type object map[string]any

// session names a tab. The empty one is the browser itself.
type session string

// listener is given a tab's events. It must not wait for an answer.
type listener func(method string, params json.RawMessage)

// frame is a command's answer or, if it has a method, an event.
type frame struct {
	ID        int
	SessionID session
	Method    string
	Params    json.RawMessage
	Result    json.RawMessage
	Error     *struct{ Message string }
}

// devTools speaks the DevTools protocol over Chromium's pipes: JSON, ended by a zero octet.
type devTools struct {
	out io.Writer

	mu        sync.Mutex
	lastID    int
	waiting   map[int]chan frame
	listeners map[session]listener
}

func newDevTools(in io.Reader, out io.Writer) *devTools {
	d := &devTools{out: out, waiting: map[int]chan frame{}, listeners: map[session]listener{}}
	go d.read(in)
	return d
}

func (d *devTools) listen(to session, l listener) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.listeners[to] = l
}

// read returns when the browser has gone.
func (d *devTools) read(in io.Reader) {
	for r := bufio.NewReader(in); ; {
		text, err := r.ReadBytes(0)
		var f frame
		if err != nil || json.Unmarshal(text[:len(text)-1], &f) != nil {
			return
		}
		d.mu.Lock()
		answer, hear := d.waiting[f.ID], d.listeners[f.SessionID]
		delete(d.waiting, f.ID)
		d.mu.Unlock()
		if answer != nil {
			answer <- f
		} else if hear != nil {
			hear(f.Method, f.Params)
		}
	}
}

// send does not wait.
func (d *devTools) send(to session, method string, params object) <-chan frame {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.lastID++
	answer, command := make(chan frame, 1), object{"id": d.lastID, "method": method, "params": params}
	if d.waiting[d.lastID] = answer; to != "" {
		command["sessionId"] = to
	}
	text, _ := json.Marshal(command)    // it holds only what JSON can
	_, _ = d.out.Write(append(text, 0)) // a browser that has gone does not answer
	return answer
}

func call[Result any](d *devTools, to session, method string, params object) (result Result, err error) {
	select {
	case f := <-d.send(to, method, params):
		if f.Error != nil {
			return result, fmt.Errorf("%s: %s", method, f.Error.Message)
		}
		return result, json.Unmarshal(f.Result, &result)
	case <-time.After(kit.Patience):
		return result, errors.New("no answer from Chromium to " + method)
	}
}
