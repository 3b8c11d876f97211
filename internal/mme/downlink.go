package mme

import (
	"bytes"

	"go.uber.org/zap"

	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s1ap"
)

// sendNAS sends a message on the UE's connection, if it has one.
func (u *ue) sendNAS(m nas.Message) {
	if u.conn != nil {
		u.sendPDU(u.seal(m))
	}
}

func (u *ue) sendPDU(pdu []byte) {
	if c := u.conn; pdu != nil {
		u.tmp.downlinkNAS = s1ap.DownlinkNASTransport{IDs: c.ids, NAS: pdu}
		c.send(&u.tmp.downlinkNAS)
	}
}

// seal encodes a message, protected if the connection is secured. It uses up a
// COUNT, so the result must be sent before any other.
func (u *ue) seal(m nas.Message) []byte {
	if u.conn.Secured {
		return u.sealWith(&u.Security, nas.Ciphered, m)
	}
	return u.encode(m)
}

func (u *ue) sealWith(keys *security.Context, header nas.SecurityHeader, m nas.Message) []byte {
	plain := u.encodeBriefly(m)
	if plain == nil {
		return nil
	}
	pdu, err := keys.Protect(make([]byte, 0, nas.HeaderLen+len(plain)), header, plain)
	return u.sendable(m, pdu, err)
}

func (u *ue) encode(m nas.Message) []byte { return bytes.Clone(u.encodeBriefly(m)) }

// encodeBriefly lends its result until the next message is encoded.
func (u *ue) encodeBriefly(m nas.Message) []byte {
	plain, err := nas.Append(u.tmp.plain[:0], m)
	u.tmp.plain = plain
	return u.sendable(m, plain, err)
}

// sendable turns a failure into a message that is lost, which every procedure can bear.
func (u *ue) sendable(m nas.Message, octets []byte, err error) []byte {
	if err != nil {
		u.m.metrics.drop("nas", "unsendable")
		u.m.log.Error("cannot send "+m.MessageType().String(), u.identify(zap.Error(err))...)
		return nil
	}
	return octets
}
