package chaos

import (
	"slices"
	"strings"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s1ap"
	"reveille/internal/subscription"
	"reveille/test/lab"
)

// keys is what an eavesdropper would know who had every vector from the HSS.
type keys struct {
	contexts []security.Context // the latest to be used comes last
	counts   map[usedCount]bool
	keNBs    map[lte.Key256]bool
	// opened has the requests that await an answer, and accepted those that were
	// given radio bearers.
	opened   map[connection]overheard
	accepted map[*device][]overheard
}

type usedCount struct {
	kasme lte.Key256
	count security.Count
}

type overheard struct {
	pdu  []byte
	guti lte.GUTI
}

func newKeys() keys {
	return keys{
		counts: map[usedCount]bool{}, keNBs: map[lte.Key256]bool{},
		opened: map[connection]overheard{}, accepted: map[*device][]overheard{},
	}
}

// checkKeys sees every message that is sent, whether or not it arrives.
func (w *world) checkKeys(d *device, r *lab.Record) {
	c, _ := connectionOf(r)
	switch m := r.Body.(type) {
	case *subscription.Vector:
		allowed := &w.Settings.Security
		w.contexts = append(w.contexts, security.New(security.UE, 0, m.KASME, nas.Algorithms{Integrity: allowed.Integrity[0], Ciphering: allowed.Ciphering[0]}))
	case *s1ap.InitialUEMessage:
		if d != nil {
			w.opened[c] = overheard{m.NAS, d.GUTI()}
		}
	case *s1ap.InitialContextSetupRequest:
		if w.keNBs[m.Key] {
			w.fail(d, freshKeys, "a KeNB is given out again")
		}
		if w.keNBs[m.Key] = true; w.opened[c].pdu != nil {
			w.accepted[d] = append(w.accepted[d], w.opened[c])
		}
	}
	if m, ok := r.Body.(s1ap.Message); ok && r.From.Name == mmeName {
		for _, pdu := range s1ap.NASPDUs(m) {
			w.checkCount(d, pdu)
		}
	}
}

func (w *world) checkCount(d *device, pdu []byte) {
	if h, _, _ := nas.ReadHeader(pdu); h.Type == nas.Plain {
		return
	}
	const overflows = 2 // no UE is sent more messages under one key
	for overflow := range security.Count(overflows) {
		for i, context := range slices.Backward(w.contexts) {
			context.Downlink = overflow << 8
			if _, count, err := context.Open(nil, pdu); err == nil {
				used := usedCount{context.KASME, count}
				if w.counts[used] {
					w.fail(d, freshKeys, "downlink COUNT %d is used again", count)
				}
				w.counts[used], w.contexts = true, append(slices.Delete(w.contexts, i, i+1), context)
				return
			}
		}
	}
	w.fail(d, protocol, "a NAS message is under no key that the HSS gave")
}

// keysParted reports whether a UE cannot read a message because it has taken new
// keys, in a procedure that the MME gave up before it heard of that.
func (w *world) keysParted(d *device, err error) bool {
	if d == nil || !strings.Contains(err.Error(), security.ErrMAC.Error()) {
		return false
	}
	u, _, _ := w.MME.Inspect(d.IMSI)
	return u.Security.KASME != d.Security.KASME
}

// newGhost returns a UE without keys, which answers nothing. Should the MME take
// it for another, the simulator finds a KeNB or a MAC that it cannot follow.
func (w *world) newGhost() *lab.UE {
	ghost := w.NewUE(lab.Unknown())
	ghost.OnReceive = func(nas.Message) bool { return false }
	return ghost
}

// replay has the ghost repeat one of the last requests that d was served for.
func (w *world) replay(d *device) {
	const recent = 4
	c, past := w.anyCell(), w.accepted[d]
	if len(past) == 0 || !c.up() {
		return
	}
	request := oneOf(w.dice, past[max(0, len(past)-recent):]...)
	w.ghost.MoveTo(c.ENB)
	w.ghost.SetGUTI(request.guti)
	w.ghost.SendPDU(request.pdu)
	w.ghost.SetGUTI(lte.GUTI{})
}
