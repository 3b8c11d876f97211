package s6a

import (
	"fmt"

	"reveille/internal/lte"
	"reveille/internal/s6a/diameter"
	"reveille/internal/s6a/message"
	"reveille/internal/subscription"
)

// Client is safe for concurrent use.
type Client struct {
	config  Config
	node    *diameter.Node
	handler Handler
	plans   subscription.Plans
}

// New returns a client that has yet to connect, so that it can be given to the
// MME that will be its Handler.
func New(config Config) (*Client, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	c := &Client{config: config}
	c.node = diameter.NewNode(diameter.Config{
		Identity:     diameter.Identity{Host: config.OriginHost, Realm: config.OriginRealm},
		Applications: []diameter.Application{diameter.S6a, diameter.T6a},
		Serve:        c.serve,
		Timeout:      config.Timeout,
		Watchdog:     config.Watchdog,
		MaxPending:   config.MaxPending,
		MaxNesting:   config.MaxNesting,
		Tap:          config.Tap,
		Logger:       config.Logger,
	})
	return c, nil
}

// Start connects in the background, and reconnects until Close. Call it once.
func (c *Client) Start(h Handler) {
	c.handler = h
	transport := diameter.Transport{SCTP: c.config.SCTP}
	c.node.Connect(c.config.Peer, transport.Dial)
	if c.config.SecondPeer.IsValid() {
		c.node.Connect(c.config.SecondPeer, transport.Dial)
	}
}

// Close fails the waiting requests and disconnects, in at most a second.
func (c *Client) Close() { c.node.Close() }

// Ready reports whether a peer is connected and answering.
func (c *Client) Ready() bool { return c.node.Ready() }

// Stats returns the counters, and the state of each peer.
func (c *Client) Stats() diameter.Stats { return c.node.Stats() }

// Node lends the connections to T6a, which a relay can carry too.
func (c *Client) Node() *diameter.Node { return c.node }

// Authenticate fetches one vector (TS 29.272 5.2.3.1).
func (c *Client) Authenticate(req subscription.VectorRequest, done func(subscription.Vector, error)) {
	ask(c, message.AuthenticationInformation, message.AIR(req), message.ReadAIA, done)
}

// UpdateLocation registers the MME and fetches the subscription, which has at
// least one APN (TS 29.272 5.2.1.1).
func (c *Client) UpdateLocation(update subscription.LocationUpdate, done func(*subscription.Subscription, error)) {
	ask(c, message.UpdateLocation, message.ULR(update), message.ReadULA, func(s *subscription.Subscription, err error) {
		if err == nil && len(s.APNs) == 0 {
			s, err = nil, c.overridden(subscription.ErrNoEPSSubscription)
		} else if err == nil {
			s.APNs = c.plans.Share(s.APNs)
		}
		done(s, err)
	})
}

// Purge tells the HSS that the MME has forgotten a UE (TS 29.272 5.2.1.3).
func (c *Client) Purge(imsi lte.IMSI, done func(error)) {
	c.tell(message.PurgeUE, message.PUR(imsi), done)
}

// Notify tells the HSS what has changed (TS 29.272 5.2.5.1).
func (c *Client) Notify(n subscription.Notification, done func(error)) {
	c.tell(message.Notify, message.NOR(n), done)
}

// tell makes a request whose answer has only a result.
func (c *Client) tell(command diameter.Command, avps []diameter.AVP, done func(error)) {
	ask(c, command, avps, diameter.Reader.Result, func(_ diameter.Result, err error) { done(err) })
}

func ask[T any](c *Client, command diameter.Command, avps []diameter.AVP, read func(diameter.Reader) T, done func(T, error)) {
	c.node.Request(command, c.config.route(), avps, func(answer *diameter.Message, err error) {
		var none T
		if err != nil {
			done(none, err)
			return
		}
		r := answer.Read()
		if err := message.Outcome(r); err != nil && r.Err() == nil {
			done(none, c.overridden(err))
		} else if value := read(r); r.Err() != nil {
			done(none, fmt.Errorf("the HSS's answer is faulty: %w", r.Err()))
		} else {
			done(value, nil)
		}
	})
}

func (c *Client) overridden(refusal error) error {
	return subscription.RefusalOf(refusal).Overridden(c.config.Causes)
}
