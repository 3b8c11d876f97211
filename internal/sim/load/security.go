package load

import (
	"errors"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s1ap"
)

// challenge has been answered, and its key not yet taken into use.
type challenge struct {
	answered bool
	ksi      nas.KSI
	rand     lte.RAND
	res      [8]byte
	kasme    lte.Key256
}

// open applies TS 24.301 4.4.4.2, and returns nil for a PDU that it discards. A
// downlink COUNT that has been used before fails here. SECURITY MODE COMMAND is
// verified later, with the keys that it names.
func (t *task) open(pdu []byte) nas.Message {
	h, plain, err := nas.ReadHeader(pdu)
	protected := h.Type != nas.Plain && h.Type != nas.IntegrityNewContext
	if err == nil && protected {
		plain, _, err = t.ue.security.Open(nil, pdu)
	}
	if err != nil {
		return nil
	}
	m, err := nas.Decode(plain, nas.Downlink)
	if err != nil {
		return nil
	}
	t.secured = t.secured || protected
	switch m.(type) {
	case *nas.SecurityModeCommand:
		return m
	case *nas.AuthenticationRequest, *nas.AuthenticationReject, *nas.IdentityRequest, *nas.AttachReject, *nas.ServiceReject:
		protected = protected || !t.secured
	}
	if !protected {
		return nil
	}
	return m
}

// send protects a message as far as the UE can (TS 24.301 4.4.4, 4.4.5).
func (t *task) send(m nas.Message) {
	switch {
	case t.secured:
		t.sendAs(nas.Ciphered, m)
	case t.ue.security.IsValid():
		t.sendAs(nas.Integrity, m)
	default:
		t.sendAs(nas.Plain, m)
	}
}

func (t *task) sendAs(header nas.SecurityHeader, m nas.Message) {
	pdu := encode(m)
	if header != nas.Plain {
		var err error
		if pdu, err = t.ue.security.Protect(nil, header, pdu); err != nil {
			return // its COUNT has run out, which the next request finds too
		}
	}
	t.link.send(t.ids.ENB, &s1ap.UplinkNASTransport{IDs: t.ids, NAS: pdu, Location: t.link.cell.location})
}

// authenticate runs the USIM, unless the challenge is a repeat (TS 24.301 5.4.2.3).
func (c *Crowd) authenticate(t *task, m *nas.AuthenticationRequest) {
	if !t.challenge.answered || t.challenge.rand != m.RAND {
		usim := aka.NewUSIM(c.config.SIMs.Lookup(c.imsi(t.ue)).Credentials, t.ue.sqn)
		result, err := usim.Authenticate(m.RAND, m.AUTN)
		if stale, ok := errors.AsType[*aka.SyncFailure](err); ok {
			c.report.Resynchronised++
			t.send(&nas.AuthenticationFailure{Cause: nas.SynchFailure, AUTS: &stale.AUTS})
			return
		}
		if err != nil {
			t.refuse("the HSS has other keys", true)
			t.send(&nas.AuthenticationFailure{Cause: nas.MACFailure})
			return
		}
		c.report.Authenticated++
		t.ue.sqn = usim.Highest()
		t.challenge = challenge{true, m.KSI, m.RAND, result.RES, security.KASME(result.CK, result.IK, c.config.PLMN, m.AUTN)}
	}
	t.send(&nas.AuthenticationResponse{RES: t.challenge.res[:]})
}

// takeSecurityMode is TS 24.301 5.4.3.3.
func (c *Crowd) takeSecurityMode(t *task, m *nas.SecurityModeCommand, pdu []byte) {
	keys := t.ue.security.WithAlgorithms(m.Algorithms)
	if t.challenge.answered && t.challenge.ksi == m.KSI {
		keys = security.New(security.UE, m.KSI, t.challenge.kasme, m.Algorithms)
	}
	if _, _, err := keys.Open(nil, pdu); err != nil || m.Algorithms.Integrity == nas.EIA0 {
		c.report.Faults.BadMessages++
		t.send(&nas.SecurityModeReject{Cause: nas.SecurityModeRejected})
		return
	}
	t.ue.security, t.keyCount, t.secured, t.challenge = keys, keys.Uplink, true, challenge{} // TS 33.401 7.2.6.2
	answer := &nas.SecurityModeComplete{}
	if m.WantIMEISV {
		answer.IMEISV = t.ue.imeisv()
	}
	t.sendAs(nas.CipheredNewContext, answer)
}
