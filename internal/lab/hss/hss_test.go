package hss

import (
	"bytes"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"testing"

	"go.uber.org/goleak"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/store"
	"reveille/internal/subscribers"
	"reveille/internal/subscription"
	"reveille/test/kit"
)

var (
	milenageSIM = lte.MustIMSI("001010123456780")
	xorSIM      = lte.MustIMSI("001010123456789")
	home        = lte.MustPLMN("001", "01")
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func testSIMs() *subscribers.Set { return must(subscribers.Load("")) }

type answer struct {
	subscription.Vector
	err error
}

func ask(h *HSS, imsi lte.IMSI, resync *subscription.Resync) <-chan answer {
	answers := make(chan answer, 1)
	h.Authenticate(subscription.VectorRequest{IMSI: imsi, PLMN: home, Resync: resync},
		func(v subscription.Vector, err error) { answers <- answer{v, err} })
	return answers
}

// attach authenticates a card as an MME would, and reports whether that took a resynchronisation.
func attach(t *testing.T, h *HSS, imsi lte.IMSI, card *aka.USIM) (resynchronised bool) {
	t.Helper()
	a := <-ask(h, imsi, nil)
	result, err := card.Authenticate(a.RAND, a.AUTN)
	failure, resynchronised := errors.AsType[*aka.SyncFailure](err)
	if resynchronised {
		a = <-ask(h, imsi, &subscription.Resync{RAND: a.RAND, AUTS: failure.AUTS})
		result, err = card.Authenticate(a.RAND, a.AUTN)
	}
	if err != nil || !bytes.Equal(result.RES[:], a.XRES) {
		t.Fatalf("%s is not authenticated: the HSS says %v, the card %v", imsi, a.err, err)
	}
	return resynchronised
}

func newCard(imsi lte.IMSI, highest aka.SQN) *aka.USIM {
	return aka.NewUSIM(testSIMs().Lookup(imsi).Credentials, highest)
}

// The values were captured between srsEPC and srsUE.
func TestFirstVectorIsThatOfTheCapture(t *testing.T) {
	challenge := must(hex.DecodeString("b4d1c9a893899be5e83f81c26f9e06fe"))
	a := <-ask(New(testSIMs(), InMemory, bytes.NewReader(challenge)), milenageSIM, nil)
	for want, got := range map[string][]byte{
		"4ee2b29342b180007d446f374a234dab": a.AUTN[:],
		"730622511e73aa91":                 a.XRES,
		"161cbefe5ef6cf68024b2da5640fb2118dd8896ebdfc588311f22725c8d7970a": a.KASME[:],
	} {
		if hex.EncodeToString(got) != want {
			t.Errorf("got %x (%v), want %s", got, a.err, want)
		}
	}
}

func TestOneResynchronisationIsEnough(t *testing.T) {
	for _, imsi := range []lte.IMSI{milenageSIM, xorSIM} {
		for name, c := range map[string]struct{ network, card aka.SQN }{
			"the card is ahead":            {0x20, 0x12345678},
			"the network is too far ahead": {0x7f0000000000, 0x20},
		} {
			sim := *testSIMs().Lookup(imsi)
			sim.SQN = c.network
			h, card := New(must(subscribers.NewSet(sim)), InMemory, rand.Reader), newCard(imsi, c.card)
			if !attach(t, h, imsi, card) || attach(t, h, imsi, card) {
				t.Errorf("%s, %s: only the first attach should resynchronise", sim.Algorithm, name)
			}
		}
	}
}

func TestSeparationBitIsAlwaysSet(t *testing.T) {
	sim := *testSIMs().Lookup(milenageSIM)
	sim.AMF = 0
	attach(t, New(must(subscribers.NewSet(sim)), InMemory, rand.Reader), milenageSIM, newCard(milenageSIM, 0))
}

func TestReloadKeepsTheNumbers(t *testing.T) {
	h, card := New(testSIMs(), InMemory, rand.Reader), newCard(xorSIM, 0)
	attach(t, h, xorSIM, card)
	h.SetSubscribers(must(subscribers.NewSet()))
	if a := <-ask(h, xorSIM, nil); !errors.Is(a.err, subscription.ErrUserUnknown) {
		t.Errorf("a removed SIM gets %v", a.err)
	}
	if h.SetSubscribers(testSIMs()); attach(t, h, xorSIM, card) {
		t.Error("the SIM came back with a number that it had seen")
	}
}

func TestAuthenticateRefuses(t *testing.T) {
	last := *testSIMs().Lookup(xorSIM)
	last.SQN = aka.SQN(0).WithSEQ(aka.MaxSEQ)
	h := New(must(subscribers.NewSet(last)), InMemory, bytes.NewReader(nil))
	for _, c := range []struct {
		got  <-chan answer
		want error
	}{
		{ask(h, xorSIM, &subscription.Resync{}), subscription.ErrBadResync},
		{ask(h, xorSIM, nil), io.EOF}, // no RAND
		{ask(h, xorSIM, nil), errExhausted},
	} {
		if a := <-c.got; !errors.Is(a.err, c.want) {
			t.Errorf("got %v, want %v", a.err, c.want)
		}
	}
}

func TestUpdateLocation(t *testing.T) {
	barred := subscribers.DefaultSubscription()
	barred.Barred = subscription.NoNBIoT
	h := New(must(subscribers.NewSet(
		subscribers.Subscriber{IMSI: milenageSIM, Subscription: barred},
		subscribers.Subscriber{IMSI: xorSIM, Subscription: &subscription.Subscription{}},
	)), InMemory, rand.Reader)
	for update, want := range map[subscription.LocationUpdate]error{
		{IMSI: milenageSIM, RAT: lte.LTEM}:  nil,
		{IMSI: milenageSIM, RAT: lte.NBIoT}: subscription.ErrRATNotAllowed,
		{IMSI: milenageSIM + 1}:             subscription.ErrUserUnknown,
		{IMSI: xorSIM}:                      subscription.ErrNoEPSSubscription,
	} {
		got, err := new(subscription.Subscription), errors.New("no answer")
		h.UpdateLocation(update, func(s *subscription.Subscription, e error) { got, err = s, e })
		if !errors.Is(err, want) || (got == barred) != (want == nil) {
			t.Errorf("%+v: got %v, want %v", update, err, want)
		}
	}
}

func TestRestartsNeedNoResynchronisationAndLeaveTheFileAlone(t *testing.T) {
	const row = "ue,mil,001010123456780,00112233445566778899aabbccddeeff,opc,63bfa50ee6523365ff14c1f45f88737d,8000,000000001234,7,dynamic\n"
	file := kit.Save(t, "user_db.csv", row)
	dir := must(store.Open(t.TempDir()))
	defer dir.Close()
	card := newCard(milenageSIM, 0x12345678)
	for run := range 4 {
		sqns := must(dir.OpenSQNs())
		h := New(must(subscribers.Load(file)), sqns, rand.Reader)
		if attach(t, h, milenageSIM, card) != (run == 0) {
			t.Errorf("run %d: only the first should resynchronise", run)
		}
		h.Close()
		sqns.Close()
	}
	if got := must(os.ReadFile(file)); string(got) != row {
		t.Error("the subscriber file was rewritten")
	}
}
