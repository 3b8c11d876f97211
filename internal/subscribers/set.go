// Package subscribers is the built-in HSS's list of SIMs: read from YAML or from
// an srsEPC user_db.csv, or built in code. It never writes a file.
package subscribers

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"sort"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/subscription"
	"reveille/internal/userfile"
)

// Subscriber is one SIM, or a range of SIMs that differ only in their IMSIs.
type Subscriber struct {
	IMSI  lte.IMSI // the first, of a range
	Count int      // how many consecutive IMSIs; zero means one
	aka.Credentials
	AMF aka.AMF
	SQN aka.SQN // the first to be used
	// Subscription is shared, and never changed. Nil means the default one.
	Subscription *subscription.Subscription

	line int // in the file that it came from, if any
}

func (s *Subscriber) last() lte.IMSI { return s.IMSI + lte.IMSI(s.Count-1) }

// Set is a checked list of subscribers. It does not change, so any goroutine
// may read it.
type Set struct {
	sorted []Subscriber
	count  int
	static []netip.Addr
}

// NewSet checks subscribers that were made in code, by the rules for a file.
func NewSet(list ...Subscriber) (*Set, error) {
	return newSet(slices.Clone(list), "subscribers", new(userfile.Mistakes))
}

// newSet takes over list, and adds to the mistakes found in reading it.
func newSet(list []Subscriber, source string, mistakes *userfile.Mistakes) (*Set, error) {
	set := &Set{sorted: list}
	standard := DefaultSubscription()
	for i := range list {
		s := &list[i]
		s.Count, s.Subscription = max(s.Count, 1), cmp.Or(s.Subscription, standard)
		set.count += s.Count
	}
	slices.SortFunc(list, func(a, b Subscriber) int {
		return cmp.Or(cmp.Compare(a.IMSI, b.IMSI), cmp.Compare(a.line, b.line))
	})
	report := func(s *Subscriber, format string, args ...any) {
		mistakes.Add(userfile.Place{Source: source, Line: s.line}, "", format, args...)
	}
	set.checkIMSIs(report)
	set.claimAddresses(report)
	if err := mistakes.Err(); err != nil {
		return nil, err
	}
	return set, nil
}

type reporter func(s *Subscriber, format string, args ...any)

func (set *Set) checkIMSIs(report reporter) {
	var furthest *Subscriber
	for i := range set.sorted {
		s := &set.sorted[i]
		if last := s.last(); last.Len() != s.IMSI.Len() || len(last.String()) != s.IMSI.Len() {
			report(s, "%d IMSIs from %s do not fit in %d digits; lower the count", s.Count, s.IMSI, s.IMSI.Len())
			continue
		}
		if s.Count > 1 && s.Subscription.MSISDN != "" {
			report(s, "a range cannot share one MSISDN; give that subscriber an entry of its own")
		}
		if furthest != nil && s.IMSI <= furthest.last() {
			earlier, later := inFileOrder(furthest, s)
			report(later, "IMSI %s is a duplicate: %s has it too; remove one, or shorten the range", s.IMSI, earlier.origin())
		}
		if furthest == nil || s.last() > furthest.last() {
			furthest = s
		}
	}
}

// claimAddresses lists the static addresses, and sees that each has one owner.
func (set *Set) claimAddresses(report reporter) {
	owners := map[netip.Addr]*Subscriber{}
	for i := range set.sorted {
		s := &set.sorted[i]
		for _, apn := range s.Subscription.APNs {
			for _, addr := range [...]netip.Addr{apn.Address.IPv4, apn.Address.IPv6} {
				if !addr.IsValid() {
					continue
				}
				switch owner := owners[claim(addr)]; {
				case s.Count > 1:
					report(s, "a range cannot share the static address %s; give that subscriber an entry of its own", addr)
				case owner == nil:
					owners[claim(addr)], set.static = s, append(set.static, addr)
				case owner != s:
					earlier, later := inFileOrder(owner, s)
					report(later, "static address %s is a duplicate: %s has it too, or its IPv6 /64; change one", addr, earlier.origin())
				}
			}
		}
	}
	slices.SortFunc(set.static, netip.Addr.Compare)
}

// claim is what an address takes up: for IPv6, its whole /64 (TS 23.401 5.3.1.2.2).
func claim(addr netip.Addr) netip.Addr {
	return netip.PrefixFrom(addr, min(addr.BitLen(), 64)).Masked().Addr()
}

func inFileOrder(a, b *Subscriber) (earlier, later *Subscriber) {
	if a.line > b.line {
		return b, a
	}
	return a, b
}

func (s *Subscriber) origin() string {
	if s.line == 0 {
		return "the entry for " + s.IMSI.String()
	}
	return fmt.Sprintf("line %d", s.line)
}

// Lookup returns the entry that covers imsi, or nil. It must not be changed.
func (set *Set) Lookup(imsi lte.IMSI) *Subscriber {
	after := sort.Search(len(set.sorted), func(i int) bool { return set.sorted[i].IMSI > imsi })
	if after == 0 || set.sorted[after-1].last() < imsi {
		return nil
	}
	return &set.sorted[after-1]
}

// Count is the number of IMSIs.
func (set *Set) Count() int { return set.count }

// StaticAddresses lists, in order, the addresses that a pool must keep back.
func (set *Set) StaticAddresses() []netip.Addr { return slices.Clone(set.static) }

// Groups lists, in order, the groups that have a member. A nil Set has none.
func (set *Set) Groups() []string {
	if set == nil {
		return nil
	}
	names := map[string]bool{}
	for i := range set.sorted {
		for _, name := range set.sorted[i].Subscription.Groups {
			names[name] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}
