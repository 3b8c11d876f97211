package diameter

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/fiorix/go-diameter/v4/diam"
)

// notOffered is the error for a peer that lacks the node's first application.
type notOffered Application

func (e notOffered) Error() string {
	return fmt.Sprintf("the peer neither offers %v nor relays", Application(e))
}

// setUp runs one side of the capabilities exchange (RFC 6733 5.3), within
// setUpTime. If that fails, the connection is closed.
func (l *link) setUp(exchange func() error) error {
	ctx, cancel := context.WithTimeout(l.node.closing, setUpTime)
	defer cancel()
	inTime := context.AfterFunc(ctx, func() { _ = l.conn.Close() })
	err := exchange()
	if !inTime() {
		err = ErrTimeout
	}
	if err != nil {
		_ = l.conn.Close()
		return fmt.Errorf("capabilities exchange: %w", err)
	}
	return nil
}

func (l *link) offerCapabilities() error {
	l.node.mu.Lock()
	offer := l.node.neighbourly(CapabilitiesExchange, l.capabilities()...)
	l.node.mu.Unlock()
	if err := l.write(offer); err != nil {
		return err
	}
	m, err := l.expectCapabilities(false)
	if err != nil {
		return err
	}
	answer := m.Read()
	switch result := answer.Result(); {
	case answer.Err() != nil:
		return answer.Err()
	case result.Code == diam.UnknownPeer:
		return fmt.Errorf("the peer does not know %q: add that name to its peers", l.node.config.Identity.Host)
	case !result.OK():
		return fmt.Errorf("the peer refuses with result %d", result.Code)
	}
	return l.learn(answer)
}

func (l *link) answerCapabilities() error {
	m, err := l.expectCapabilities(true)
	if err != nil {
		return err
	}
	result, culprit := Result{Code: Success}, AVP(nil)
	if err = l.learn(m.Read()); errors.Is(err, notOffered(l.node.config.Applications[0])) {
		result.Code = NoCommonApplication
	} else if err != nil {
		result, culprit = resultOf(err)
	}
	answer := m.Answer(l.node.config.Identity, result, append(l.capabilities(), culprit)...)
	return errors.Join(err, l.write(answer.Encode()))
}

func (l *link) expectCapabilities(request bool) (*Message, error) {
	b, err := l.read()
	if err != nil {
		return nil, err
	}
	m, err := l.node.decode(b)
	if err == nil && (m.Command() != CapabilitiesExchange || m.IsRequest() != request) {
		err = fmt.Errorf("the peer begins with the wrong message, of command %d", m.Command())
	}
	return m, err
}

func (l *link) capabilities() []AVP {
	avps := []AVP{
		hostIPAddress.Address(l.local),
		VendorID.Uint32(0), // we have no enterprise number
		productName.Text("Reveille"),
		originStateID.Uint32(l.node.started),
		supportedVendorID.Uint32(Vendor3GPP),
	}
	for _, app := range l.node.config.Applications {
		avps = append(avps, app.avp())
	}
	return avps
}

// learn takes the peer's name from its capabilities, if they are of use to us.
func (l *link) learn(r Reader) error {
	l.host = r.Origin().Host
	offered := slices.Collect(r.All(authApplicationID))
	for v := range r.All(vendorApplicationID) {
		offered = slices.AppendSeq(offered, v.Group().All(authApplicationID))
	}
	ours := l.node.config.Applications
	for _, app := range ours {
		if slices.ContainsFunc(offered, func(v Value) bool { return Application(v.Uint32()) == app || Application(v.Uint32()) == relay }) {
			l.shared = append(l.shared, app)
		}
	}
	if slices.Contains(l.shared, ours[0]) || r.Err() != nil {
		return r.Err()
	}
	return notOffered(ours[0])
}

// neighbourly encodes a request of the base protocol. Its answer is not awaited
// in the table of pending requests. The caller holds mu.
func (n *Node) neighbourly(command Command, avps ...AVP) []byte {
	m := Message{
		Header: n.nextHeader(command, base, diam.RequestFlag),
		AVPs:   append([]AVP{OriginHost.Text(n.config.Identity.Host), OriginRealm.Text(n.config.Identity.Realm)}, avps...),
	}
	return m.Encode()
}
