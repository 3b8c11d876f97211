package mme

import (
	"errors"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"reveille/internal/ctx"
	"reveille/internal/flat"
	"reveille/internal/lane"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
)

// Payload protocol identifiers (TS 36.412 7, TS 38.412 7).
const (
	ppidS1AP sctp.PPID = 18
	ppidNGAP sctp.PPID = 60
)

// commonStream carries all signalling that is not about one UE (TS 36.412 7).
const commonStream sctp.Stream = 0

// Link is the way to an eNodeB; sctp.Conn is one. Send must copy and queue.
// Neither Send nor Close may call back.
type Link interface {
	Send(sctp.Message) error
	Streams() int
	RemoteAddr() netip.AddrPort
	Close() error
}

// Association is one eNodeB's S1 interface. One goroutine at a time may call its methods.
type Association struct {
	m       *MME
	link    Link
	streams int
	lane    lane.Lane
	decoder s1ap.Decoder
	waited  time.Duration           // by the message in hand
	clogged time.Time               // since when the link has been, or zero
	info    atomic.Pointer[ctx.ENB] // nil until S1 Setup

	strangers   atomic.Int32 // connections of UEs that have not proved who they are
	withoutRACS atomic.Bool  // it has failed a request for its UE Radio Capability ID

	mu    sync.Mutex
	conns *connsByENB // nil unless it is set up
}

type connsByENB = flat.Table[s1ap.ENBUEID, conn]

// Connect takes on a new association.
func (m *MME) Connect(link Link) *Association {
	a := lane.Alone[Association]()
	a.m, a.link, a.streams, a.lane = m, link, link.Streams(), lane.Of(m.associations.Add(1)-1)
	a.awaitSetup()
	return a
}

// Closed reports the end of the association. Its UEs go idle and stay registered.
func (a *Association) Closed(cause error) {
	defer a.m.contain()
	a.m.lobby.leave(a)
	if a.retire() {
		a.m.log.Info("eNodeB lost", a.identify(zap.NamedError("cause", cause))...)
	}
}

// Receive handles one message to its end.
func (a *Association) Receive(in sctp.Message) {
	defer a.m.contain()
	if in.PPID == ppidNGAP {
		a.m.metrics.drop("s1ap", "ngap")
		a.m.log.Warn("this peer speaks NGAP: it is a 5G gNodeB, such as UERANSIM's, and needs an AMF, not an MME", a.identify()...)
		return
	}
	a.noteQueues(in)
	message, err := a.decoder.Decode(in.Data)
	if err != nil {
		fault, _ := errors.AsType[*s1ap.Error](err)
		a.refuse("malformed", fault)
		return
	}
	if notice := a.decoder.Notice(); notice != nil && notice.Answer() != nil {
		a.reply(notice.IDs, notice.Answer())
	}
	if a.m.tracer.On() {
		a.traceReceived(message, in.Data)
	}
	a.dispatch(message)
}

func (a *Association) dispatch(message s1ap.Message) {
	switch m := message.(type) {
	case *s1ap.S1SetupRequest:
		a.setUp(m)
		return
	case *s1ap.ErrorIndication:
		a.errorIndicated(m)
		return
	}
	if a.info.Load() == nil {
		a.beforeSetup(message)
		return
	}
	switch m := message.(type) {
	case *s1ap.InitialUEMessage:
		a.initialMessage(m)
	case *s1ap.PathSwitchRequest:
		a.pathSwitch(m)
	case *s1ap.HandoverFailure:
		a.handoverFailed(m)
	case s1ap.UEMessage:
		a.forConnection(m)
	case *s1ap.ENBConfigurationUpdate:
		a.update(m)
	case *s1ap.MMEConfigurationUpdateAcknowledge: // nothing waits for it
	case *s1ap.MMEConfigurationUpdateFailure:
		a.capacityRefused(m)
	case *s1ap.ENBConfigurationTransfer:
		a.relayConfiguration(m)
	case *s1ap.UERadioCapabilityIDMappingRequest:
		a.mapRadioID(m)
	case *s1ap.Reset:
		a.reset(m)
	default:
		a.refuse("unexpected", s1ap.Unexpected(m))
	}
}

// refuse gives a faulty message the answer of TS 36.413 clause 10.
func (a *Association) refuse(label string, fault *s1ap.Error) {
	a.m.metrics.drop("s1ap", label)
	a.m.log.Warn("S1AP message refused", a.identify(zap.Error(fault))...)
	if answer := fault.Answer(); answer != nil {
		a.reply(fault.IDs, answer)
	}
}

// diagnostics is what the response to the current request owes its sender
// about IEs that were skipped (TS 36.413 10.3.4.2).
func (a *Association) diagnostics() s1ap.Optional[s1ap.Diagnostics] {
	if notice := a.decoder.Notice(); notice != nil && notice.Reply == s1ap.ReplyInResponse {
		return notice.Diagnostics
	}
	return s1ap.Optional[s1ap.Diagnostics]{}
}

// streamFor spreads UEs over the streams other than the common one.
func (a *Association) streamFor(id s1ap.MMEUEID) sctp.Stream {
	if a.streams < 2 {
		return commonStream
	}
	return sctp.Stream(1 + uint32(id)%uint32(a.streams-1))
}

// reply sends a message about a UE that may have no connection here.
func (a *Association) reply(ids s1ap.PartialIDs, m s1ap.Message) {
	if ids.MME.Present || ids.ENB.Present {
		a.send(nil, a.streamFor(ids.MME.Value), m)
	} else {
		a.send(nil, commonStream, m)
	}
}

// send encodes m in buffer, which it returns for reuse. A link that fails
// reports it through Closed.
func (a *Association) send(buffer []byte, stream sctp.Stream, m s1ap.Message) []byte {
	pdu, ok := a.encode(buffer, m)
	if ok {
		a.transmit(stream, pdu, m)
	}
	return pdu
}

func (a *Association) encode(buffer []byte, m s1ap.Message) (pdu []byte, ok bool) {
	pdu, err := s1ap.Append(buffer[:0], m)
	if err != nil {
		a.unsendable(m, err)
	}
	return pdu, err == nil
}

// transmit uses m for its name alone.
func (a *Association) transmit(stream sctp.Stream, pdu []byte, m s1ap.Message) {
	if err := a.link.Send(sctp.Message{Stream: stream, PPID: ppidS1AP, Data: pdu}); errors.Is(err, sctp.ErrBadMessage) {
		a.unsendable(m, err)
	}
}

func (a *Association) unsendable(m s1ap.Message, err error) {
	a.m.metrics.drop("s1ap", "unsendable")
	a.m.log.Error("cannot send "+s1ap.Name(m), a.identify(zap.Error(err))...)
}

func (a *Association) identify(fields ...zap.Field) []zap.Field {
	who := []zap.Field{zap.Stringer("address", a.link.RemoteAddr())}
	if info := a.info.Load(); info != nil {
		who = append(who, zap.Stringer("enb", info.ID), zap.String("name", info.Name))
	}
	return append(who, fields...)
}
