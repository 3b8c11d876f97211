package diameter

import (
	"errors"
	"slices"
	"strings"

	"go.uber.org/zap"
)

// Incoming is a peer's request.
type Incoming struct {
	*Message
	link *link
}

// Via names the neighbour that the request came from.
func (in *Incoming) Via() string { return in.link.host }

// Reply answers on the connection that asked, if that still stands.
func (in *Incoming) Reply(result Result, avps ...AVP) {
	n := in.link.node
	answer := in.Answer(n.config.Identity, result, avps...).Encode()
	n.mu.Lock()
	defer n.mu.Unlock()
	if result.OK() && in.Application() != base {
		n.count.Served++
	} else if !result.OK() {
		n.count.Refused++
	}
	if len(answer) <= MaxMessage { // what it echoes can make it too long
		in.link.send(answer)
	}
}

// Refuse answers with a Fault's result, or for any other error with UnableToComply.
func (in *Incoming) Refuse(err error) {
	in.link.log.Debug("Refused a Diameter request", zap.Uint32("command", in.CommandCode), zap.Error(err))
	in.Reply(resultOf(err))
}

func resultOf(err error) (_ Result, failed AVP) {
	if f, ok := errors.AsType[*Fault](err); ok {
		return Result{Code: f.Code}, If(f.culprit != nil, failedAVP.Group(f.culprit))
	}
	return Result{Code: UnableToComply}, nil
}

// decode reads a peer's message, and counts a faulty one.
func (n *Node) decode(b []byte) (*Message, error) {
	m, err := decodeWithin(b, n.config.MaxNesting)
	if err != nil {
		n.mu.Lock()
		defer n.mu.Unlock()
		if n.count.Malformed++; errors.Is(err, errTooDeep) {
			n.count.TooDeep++
		}
	}
	return m, err
}

func (l *link) receive(b []byte) {
	n := l.node
	m, err := n.decode(b)
	n.mu.Lock()
	var settled *request
	switch {
	case m == nil || m.IsRequest() || m.Command() == DeviceWatchdog:
	case m.Command() == DisconnectPeer && l.state == Leaving:
		l.end(ErrClosed)
	default:
		settled = n.settle(l, m)
	}
	l.hear()
	n.mu.Unlock()

	switch {
	case settled != nil && err != nil:
		n.finish(settled, nil, err)
	case settled != nil:
		n.finish(settled, m, nil)
	case m == nil || !m.IsRequest():
	case err != nil:
		(&Incoming{m, l}).Refuse(err)
	default:
		l.serve(&Incoming{m, l})
	}
}

func (l *link) serve(in *Incoming) {
	switch app := in.Application(); {
	case app == base:
		l.serveBase(in)
	case slices.Contains(l.node.config.Applications, app):
		if err := l.node.screen(in.Read()); err != nil {
			in.Refuse(err)
			return
		}
		l.node.config.Serve(in)
	default:
		in.Reply(Result{Code: ApplicationUnsupported})
	}
}

func (l *link) serveBase(in *Incoming) {
	n, success := l.node, Result{Code: Success}
	switch in.Command() {
	case CapabilitiesExchange: // RFC 6733 5.6 allows it on an open connection
		in.Reply(success, l.capabilities()...)
	case DeviceWatchdog:
		in.Reply(success, originStateID.Uint32(n.started))
	case DisconnectPeer:
		n.mu.Lock()
		l.leave(errLeft)
		n.mu.Unlock()
		in.Reply(success)
	default:
		in.Reply(Result{Code: CommandUnsupported})
	}
}

// screen checks that a request is for this node (RFC 6733 6.1.4), and can be answered.
func (n *Node) screen(r Reader) error {
	r.Need(SessionID).Octets(1, MaxMessage)
	r.Origin()
	host, named := r.Find(DestinationHost)
	realm, routed := r.Find(DestinationRealm)
	switch us := n.config.Identity; {
	case named && !strings.EqualFold(host.Text(), us.Host):
		return &Fault{Code: UnableToDeliver, problem: "the request is for another host"}
	case !named && routed && !strings.EqualFold(realm.Text(), us.Realm):
		return &Fault{Code: RealmNotServed, problem: "the request is for another realm"}
	}
	return r.Err()
}
