package admin

import (
	"fmt"
	"math"
	"net/http"
	"time"

	"reveille/internal/admin/api"
	"reveille/internal/lte"
	"reveille/internal/pcap"
	"reveille/internal/trace"
)

// In seconds.
const (
	defaultLease = 600
	maxLease     = 24 * 3600
	maxWait      = 30
)

// traced reads the UE in a route's path, once the query has been read.
func (d *Deps) traced(r *http.Request, q *query) (lte.IMSI, error) {
	id, err := d.identify(r)
	switch {
	case err != nil:
		return 0, err
	case id.IMSI == 0:
		return 0, api.Errorf(http.StatusConflict, "the UE has proved no IMSI; trace the one that it claims")
	}
	return id.IMSI, q.err
}

func (d *Deps) startTrace(r *http.Request) (api.Lease, error) {
	q := queryOf(r)
	length, keys := time.Duration(q.number("seconds", defaultLease, 1, maxLease))*time.Second, q.flag("keys")
	imsi, err := d.traced(r, q)
	if err != nil {
		return api.Lease{}, err
	}
	next := d.MME.Tracer().Last()
	until, err := d.MME.Tracer().Follow(imsi, length, keys)
	if err != nil {
		return api.Lease{}, api.Errorf(http.StatusTooManyRequests, "%v", err)
	}
	return api.Lease{IMSI: imsi.String(), Until: until.UTC(), Next: uint64(next)}, nil
}

func (d *Deps) stopTrace(r *http.Request) (api.Done, error) {
	imsi, err := d.traced(r, queryOf(r))
	if err == nil {
		d.MME.Tracer().Forget(imsi)
	}
	return api.Done{Message: "the trace is stopped, and its messages are erased"}, err
}

func (d *Deps) readTrace(r *http.Request) (api.Trace, error) {
	q, tracer := queryOf(r), d.MME.Tracer()
	after, wait, keys := trace.Sequence(q.number("after", 0, 0, math.MaxInt64)), q.number("wait", 0, 0, maxWait), q.flag("keys")
	imsi, err := d.traced(r, q)
	if err != nil {
		return api.Trace{}, err
	}
	x := tracer.Read(imsi, after, maxPage)
	if len(x.Events) == 0 && !x.Lost && wait > 0 {
		select {
		case <-x.News:
		case <-time.After(time.Duration(wait) * time.Second):
		case <-r.Context().Done():
		}
		x = tracer.Read(imsi, min(after, x.Next), maxPage) // a reader from before a restart is ahead
	}
	return api.Trace{Tracing: tracer.Follows(imsi), Events: d.render(x.Events, keys), Next: uint64(x.Next), Lost: x.Lost}, nil
}

func (d *Deps) capture(w http.ResponseWriter, r *http.Request) {
	q := queryOf(r)
	keys := q.flag("keys")
	imsi, err := d.traced(r, q)
	if err != nil {
		refuse(w, err)
		return
	}
	var all api.Trace
	for _, e := range d.MME.Tracer().Read(imsi, 0, math.MaxInt).Events {
		if e.Decision == nil {
			all.Events = append(all.Events, api.Event{Time: e.Time, Message: d.arrow(&e, keys)})
		}
	}
	w.Header().Set("Content-Type", "application/vnd.tcpdump.pcap")
	w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="%s.pcap"`, imsi))
	_ = pcap.Write(w, all.Packets()) // it fails only if the caller has gone
}
