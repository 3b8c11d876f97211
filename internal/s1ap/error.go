package s1ap

import (
	"errors"
	"fmt"
)

// Reply is what TS 36.413 clause 10 has the receiver of a faulty PDU send.
type Reply string

// The replies.
const (
	// ReplyNone is silence. After a faulty response, the procedure has failed.
	ReplyNone Reply = "none"
	// ReplyErrorIndication is an Error Indication.
	ReplyErrorIndication Reply = "error-indication"
	// ReplyFailure is the procedure's failure message.
	ReplyFailure Reply = "failure"
	// ReplyInResponse, only in a notice, is the procedure's ordinary response
	// with the error's Diagnostics in it.
	ReplyInResponse Reply = "in-response"
)

// Error is a fault in a received PDU, with what to do about it. It shares no
// memory with the PDU.
type Error struct {
	Header      Optional[Header] // absent when even that was unreadable
	IE          Optional[IEID]   // the first IE at fault
	IDs         PartialIDs       // as far as they could be read
	Reply       Reply
	Cause       Cause
	Diagnostics Optional[Diagnostics]
	Err         error
}

func (e *Error) Error() string {
	name := "S1AP PDU"
	if h, ok := e.Header.Get(); ok {
		if m := prototype(h.Procedure, h.Outcome); m != nil {
			name = Name(m)
		} else {
			name = fmt.Sprintf("%s message of S1AP procedure %d", h.Outcome, h.Procedure)
		}
	}
	return fmt.Sprintf("%s: %v", where(name, e.IE), e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

func where(message string, ie Optional[IEID]) string {
	if !ie.Present {
		return message
	}
	return fmt.Sprintf("%s: IE %s", message, ie.Value)
}

// Answer returns the message to send back, or nil if there is none.
func (e *Error) Answer() Message {
	switch e.Reply {
	case ReplyFailure:
		return e.failure()
	case ReplyErrorIndication:
		return &ErrorIndication{PartialIDs: e.IDs, Cause: e.Cause, Diagnostics: e.Diagnostics}
	}
	return nil
}

// failure returns the procedure's failure message, or nil if it has none or
// the identifiers that it needs were not read.
func (e *Error) failure() Message {
	ids, both := e.IDs.Both()
	ue, node := UEFailure{ids, e.Cause, e.Diagnostics}, NodeFailure{Cause: e.Cause, Diagnostics: e.Diagnostics}
	var m Message
	switch prototype(e.Header.Value.Procedure, Unsuccessful).(type) {
	case *S1SetupFailure:
		return (*S1SetupFailure)(&node)
	case *ENBConfigurationUpdateFailure:
		return (*ENBConfigurationUpdateFailure)(&node)
	case *MMEConfigurationUpdateFailure:
		return (*MMEConfigurationUpdateFailure)(&node)
	case *HandoverFailure:
		m, both = &HandoverFailure{ids.MME, e.Cause, e.Diagnostics}, e.IDs.MME.Present
	case *InitialContextSetupFailure:
		m = (*InitialContextSetupFailure)(&ue)
	case *UEContextModificationFailure:
		m = (*UEContextModificationFailure)(&ue)
	case *UEContextResumeFailure:
		m = (*UEContextResumeFailure)(&ue)
	case *PathSwitchRequestFailure:
		m = (*PathSwitchRequestFailure)(&ue)
	case *HandoverPreparationFailure:
		m = (*HandoverPreparationFailure)(&ue)
	}
	if !both {
		return nil
	}
	return m
}

var (
	errUnsupported = errors.New("the procedure is not supported")
	errOutOfPlace  = errors.New("the message is not expected here")
)

// Unexpected is the error for a message that decoded but has no handler. An
// [Unknown] is treated by its criticality (TS 36.413 10.3.4.1); any other is
// a logical error (10.4).
func Unexpected(m Message) *Error {
	h := HeaderOf(m)
	e := &Error{Header: Some(h), Cause: CauseMessageNotCompatible, Err: errOutOfPlace}
	u, unknown := m.(*Unknown)
	if !unknown {
		e.IDs = idsOf(m)
		e.settle(h.Outcome == Initiating, nil)
		return e
	}
	c := codec{decoding: true}
	c.readMessage(u, u.Value)
	e.IDs, e.Cause, e.Err = c.findings.ids, CauseAbstractSyntaxReject, errUnsupported
	if h.Criticality == Notify {
		e.Cause = CauseAbstractSyntaxNotify
	}
	e.indicate(h.Criticality != Ignore, nil)
	return e
}

func idsOf(m Message) (ids PartialIDs) {
	switch m := m.(type) {
	case *UEContextReleaseCommand:
		return m.partialIDs()
	case UEMessage:
		return m.UE().Partial()
	case *PathSwitchRequest:
		return IDs{m.SourceMME, m.ENB}.Partial()
	case *InitialUEMessage:
		ids.ENB = Some(m.ENB)
	case *HandoverRequest:
		ids.MME = Some(m.MME)
	case *HandoverFailure:
		ids.MME = Some(m.MME)
	}
	return ids
}
