package aka

import (
	"encoding/binary"
	"errors"

	"reveille/internal/lte"
)

// Why a UE refuses a challenge (TS 24.301 5.4.2.6), beside SyncFailure.
var (
	ErrMAC    = errors.New("the challenge's MAC is wrong")
	ErrNotEPS = errors.New("the challenge's separation bit is not set")
)

// SyncFailure is the refusal of an authentic challenge that is not fresh.
type SyncFailure struct{ AUTS lte.AUTS }

func (*SyncFailure) Error() string { return "the challenge's sequence number is out of range" }

// maxJump is how far a SEQ may lie ahead of the highest accepted, so that a
// card cannot be driven to the end of its numbers (TS 33.102 C.2.1, C.3).
const maxJump SEQ = 1 << 28

// USIM is a card that judges freshness by the array scheme of TS 33.102 C.2.2.
// With Credentials alone set, it is a new card. It is for one goroutine at a time.
type USIM struct {
	Credentials
	highest  SQN
	accepted [1 << indBits]SEQ // the highest for each IND
}

// NewUSIM returns a card that has seen every number up to highest.
func NewUSIM(c Credentials, highest SQN) *USIM {
	u := &USIM{Credentials: c, highest: highest}
	for ind := range u.accepted {
		u.accepted[ind] = highest.SEQ()
	}
	return u
}

// Authenticate answers a challenge (TS 33.102 6.3.3). The error is ErrMAC,
// ErrNotEPS or a *SyncFailure, and after one the card is as it was.
func (u *USIM) Authenticate(rand lte.RAND, autn lte.AUTN) (Result, error) {
	f := u.functions(rand)
	result, ak := f.f2345()
	sqn, amf := sqnFrom(autn[:])^ak, AMF(binary.BigEndian.Uint16(autn[6:]))

	switch macA, _ := f.f1(sqn, amf); {
	case !macA.equals(autn[8:]):
		return Result{}, ErrMAC
	case amf&Separation == 0:
		return Result{}, ErrNotEPS
	case sqn.SEQ() <= u.accepted[sqn.ind()] || sqn.SEQ() > u.highest.SEQ()+maxJump:
		return Result{}, &SyncFailure{u.auts(f)}
	}
	u.accepted[sqn.ind()], u.highest = sqn.SEQ(), max(u.highest, sqn)
	return result, nil
}

func (u *USIM) auts(f functions) lte.AUTS {
	concealed := (u.highest ^ f.f5star()).octets()
	_, macS := f.f1(u.highest, resyncAMF)
	return lte.AUTS(append(concealed[:], macS[:]...))
}

// Highest is the highest SQN that the card has accepted, from which NewUSIM can make it again.
func (u *USIM) Highest() SQN { return u.highest }
