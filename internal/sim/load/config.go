package load

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"time"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
	"reveille/internal/subscribers"
)

// The largest crowd. A UE's number must fit in three octets of a TEID.
const (
	MaxUEs  = 10_000_000
	MaxENBs = 20_000
)

// What a zero field of Config stands for.
const (
	DefaultInFlight = 64
	DefaultPatience = 5 * time.Second // T3417 (TS 24.301 10.2)
	DefaultGiveUp   = 30 * time.Second
)

// DefaultCredentials are every SIM's unless others are given. They are no secret.
var DefaultCredentials = aka.Credentials{K: lte.Key128([]byte("reveille load K ")), OPc: lte.Key128([]byte("reveille load OP"))}

// Config describes a crowd. It needs only MMEs and UEs.
type Config struct {
	// MMEs are S1 addresses. Every eNodeB connects to each.
	MMEs      []netip.AddrPort
	Transport sctp.Transport
	// Heartbeat is how often an association is probed, and so how soon a quiet
	// eNodeB notices that its MME has gone.
	Heartbeat time.Duration
	// Local is the eNodeBs' address; without it the system chooses.
	Local netip.Addr
	// SGW and HSS are where those are played. Either may be left to the MME.
	SGW, HSS netip.AddrPort

	UEs, ENBs int
	// FirstENB is the first eNodeB's identity; the others count up.
	FirstENB s1ap.ENBID
	PLMN     lte.PLMN
	// TACs are dealt to the eNodeBs in turn.
	TACs      []lte.TAC
	FirstIMSI lte.IMSI
	// SIMs has the keys of each IMSI. Without it, all have the same Credentials.
	SIMs        *subscribers.Set
	Credentials aka.Credentials

	// InFlight is how many tasks a closed loop keeps under way.
	InFlight int
	// Patience is the wait for one attempt, and GiveUp for all those of a task.
	Patience, GiveUp time.Duration
	// RecordKeys remembers every KeNB, to find repeats.
	RecordKeys bool
}

func (c Config) withDefaults() Config {
	c.Transport = cmp.Or(c.Transport, sctp.Auto)
	c.ENBs, c.FirstENB = cmp.Or(c.ENBs, 1), cmp.Or(c.FirstENB, 1)
	c.PLMN = cmp.Or(c.PLMN, lte.MustPLMN("001", "01"))
	if len(c.TACs) == 0 {
		c.TACs = []lte.TAC{7}
	}
	if c.FirstIMSI == 0 {
		home := c.PLMN.MCC() + c.PLMN.MNC()
		c.FirstIMSI = lte.MustIMSI(home + strings.Repeat("0", 14-len(home)) + "1")
	}
	c.Credentials = cmp.Or(c.Credentials, DefaultCredentials)
	c.InFlight = cmp.Or(c.InFlight, DefaultInFlight)
	c.Patience, c.GiveUp = cmp.Or(c.Patience, DefaultPatience), cmp.Or(c.GiveUp, DefaultGiveUp)
	return c
}

// Check reports what is wrong with the configuration.
func (c Config) Check() error {
	const lastMacroENB = 1<<20 - 1 // TS 36.413 9.2.1.37
	c = c.withDefaults()
	switch {
	case len(c.MMEs) == 0:
		return errors.New("there is no MME to drive")
	case c.UEs < 1 || c.UEs > MaxUEs:
		return fmt.Errorf("%d UEs: give 1 to %d", c.UEs, MaxUEs)
	case c.ENBs < 1 || c.ENBs > MaxENBs:
		return fmt.Errorf("%d eNodeBs: give 1 to %d", c.ENBs, MaxENBs)
	case int64(c.FirstENB)+int64(c.ENBs)-1 > lastMacroENB:
		return fmt.Errorf("%d eNodeBs from %d run past the last identity, %d", c.ENBs, c.FirstENB, lastMacroENB)
	case len(fmt.Sprint(c.FirstIMSI.Number()+uint64(c.UEs)-1)) > c.FirstIMSI.Len():
		return fmt.Errorf("%d IMSIs from %s need another digit", c.UEs, c.FirstIMSI)
	case c.InFlight < 0 || c.Patience < 0 || c.GiveUp < 0 || c.Heartbeat < 0:
		return errors.New("neither a time nor the number in flight can be negative")
	case c.SGW.Addr().IsUnspecified():
		return fmt.Errorf("the SGW tells the MME its address, so that cannot be %s", c.SGW.Addr())
	}
	for i := 0; c.SIMs != nil && i < c.UEs; i++ {
		if imsi := c.FirstIMSI + lte.IMSI(i); c.SIMs.Lookup(imsi) == nil {
			return fmt.Errorf("the subscribers lack %s, which is number %d of the %d IMSIs from %s", imsi, i+1, c.UEs, c.FirstIMSI)
		}
	}
	return nil
}

func (c Config) sims() (*subscribers.Set, error) {
	if c.SIMs != nil {
		return c.SIMs, nil
	}
	return subscribers.NewSet(subscribers.Subscriber{IMSI: c.FirstIMSI, Count: c.UEs, Credentials: c.Credentials, AMF: aka.Separation, SQN: aka.SQN(0).WithSEQ(1)})
}
