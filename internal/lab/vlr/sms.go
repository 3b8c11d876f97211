package vlr

import (
	"errors"
	"slices"
	"strings"

	"reveille/internal/clock"
	"reveille/internal/lab/sms"
	"reveille/internal/lte"
	"reveille/internal/sgs/sgsap"
)

const (
	maxOutbox = 16
	// transferRejected is RP cause 21 (TS 24.011 8.2.5.4).
	transferRejected = 21
)

// ErrMailboxFull is for a UE that has left too many short messages waiting.
var ErrMailboxFull = errors.New("too many short messages wait for the UE")

type stage uint8

const (
	resting stage = iota
	paging
	delivering
)

// mailbox delivers one message at a time (TS 24.011 3.2).
type mailbox struct {
	outbox    []delivery
	stage     stage
	smsTimer  clock.Timer
	reference uint8
}

type delivery struct {
	reference uint8
	container []byte
}

// SendSMS delivers a short message now, or when the UE is next heard of.
func (v *VLR) SendSMS(imsi lte.IMSI, from, text string) error {
	return v.with(imsi, func(s *subscriber) error {
		err := s.post(from, text)
		v.pageForSMS(s)
		return err
	})
}

func (b *mailbox) post(from, text string) error {
	if len(b.outbox) == maxOutbox {
		return ErrMailboxFull
	}
	b.reference++
	container, err := sms.Encode(sms.Message{
		Kind: sms.Deliver, Downlink: true, Transaction: b.reference % sms.Transactions, Reference: b.reference,
		Centre: sms.FictionalCentre, Peer: from, Text: text,
	})
	if err == nil {
		b.outbox = append(b.outbox, delivery{b.reference, container})
	}
	return err
}

func (v *VLR) enter(s *subscriber, next stage) {
	v.timers.Stop(&s.smsTimer)
	if s.stage = next; next != resting {
		s.smsTimer = v.timers.Start(Patience, s)
	}
}

func (v *VLR) pageForSMS(s *subscriber) {
	if s.stage == resting && len(s.outbox) > 0 {
		v.enter(s, paging)
		v.send(s.page(sgsap.SMS))
	}
}

// deliver sends the next message or, if there is none, lets the UE go (5.11.4).
func (v *VLR) deliver(s *subscriber) {
	if len(s.outbox) == 0 {
		v.enter(s, resting)
		v.send(&sgsap.ReleaseRequest{IMSI: s.imsi})
		return
	}
	v.enter(s, delivering)
	v.send(&sgsap.DownlinkUnitdata{IMSI: s.imsi, NAS: s.outbox[0].container})
}

// postpone keeps the messages of a UE that cannot be reached until it can (5.3).
func (v *VLR) postpone(s *subscriber) {
	if s.stage != resting {
		v.enter(s, resting)
		v.send(&sgsap.AlertRequest{IMSI: s.imsi})
	}
}

func (v *VLR) receiveSMS(s *subscriber, container []byte) {
	m, err := sms.Decode(container)
	if err != nil {
		return // TS 24.011 9.2
	}
	switch m.Kind {
	case sms.Submit:
		v.answer(s, m.Answer(sms.CPAck))
		v.take(s, m)
	case sms.RPAck, sms.RPError:
		v.answer(s, m.Answer(sms.CPAck))
		if s.stage != delivering || m.Reference != s.outbox[0].reference {
			return
		}
		if m.Kind == sms.RPAck {
			s.Delivered++
		}
		s.outbox = slices.Delete(s.outbox, 0, 1)
		v.deliver(s)
	case sms.CPAck:
		if endsSubmission := !m.Reply; endsSubmission && s.stage == resting {
			v.send(&sgsap.ReleaseRequest{IMSI: s.imsi})
		}
	}
}

// take accepts a message for any number, and relays one that is for a UE of its own.
func (v *VLR) take(s *subscriber, m sms.Message) {
	imsi, _ := lte.ParseIMSI(strings.TrimPrefix(m.Peer, "+"))
	recipient := v.subscribers[imsi]
	if recipient != nil && recipient.post(s.imsi.String(), m.Text) != nil {
		refusal := m.Answer(sms.RPError)
		refusal.Cause = transferRejected
		v.answer(s, refusal)
		return
	}
	v.answer(s, m.Answer(sms.RPAck))
	if recipient != nil {
		v.pageForSMS(recipient)
	}
}

func (v *VLR) answer(s *subscriber, m sms.Message) {
	if container, err := sms.Encode(m); err == nil {
		v.send(&sgsap.DownlinkUnitdata{IMSI: s.imsi, NAS: container})
	}
}
