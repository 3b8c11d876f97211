package mme_test

import (
	"crypto/rand"
	"encoding/binary"
	mathrand "math/rand/v2"
	"testing"

	"go.uber.org/zap"

	"reveille/internal/clock"
	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/mme"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/settings"
	"reveille/internal/store"
	"reveille/internal/subscribers"
	"reveille/internal/subscription"
)

const enbsInArea = 4

var firstIMSI = lte.MustIMSI("001010000000001")

// layout is what a network is made of.
type layout struct {
	ues, enbs int
	eia       nas.EIA
}

// network is a rig with a real store, and idle UEs that have each woken once.
type network struct {
	*rig
	config *settings.Config
	cells  []*cell
	ues    []idleUE // in a shuffled order, or they would flatter the caches
	served uint64
}

// cell is an eNodeB that has one connection at a time.
type cell struct {
	*station
	id       s1ap.GlobalENBID
	location lte.Location
	area     []lte.TAI
	rest     [3][]byte // of a cycle, after Initial UE Message
}

type idleUE struct {
	keys  security.Context
	stmsi lte.STMSI
	teid  lte.TEID // the MME's
	cell  *cell
}

func newNetwork(tb testing.TB, c clock.Clock, l layout) *network {
	tb.Helper()
	config := settings.Default()
	config.Security = settings.Security{Integrity: []nas.EIA{l.eia}, Ciphering: []nas.EEA{nas.EEA2}}
	config.Paging.LastENBFirst = false
	config.Limits.UEs, config.Limits.ENBs, config.MME.TACs = l.ues+1, l.enbs, nil
	for i := 0; i < l.enbs; i += enbsInArea {
		config.MME.TACs = append(config.MME.TACs, lte.TAC(1+i/enbsInArea))
	}
	dir := must(store.Open(tb.TempDir()))(tb)
	log := must(dir.OpenContexts(store.LogOptions{Limit: int64(config.Limits.StoreSize), Log: zap.NewNop()}))(tb)
	n := &network{config: config, rig: rigOf(tb, mme.Deps{Settings: config, Clock: c, HSS: openHSS{}, Random: rand.Reader, Store: unawaited{log}})}
	check(tb, log.Start(n.mme.Snapshot))
	tb.Cleanup(func() {
		check(tb, log.Close())
		check(tb, dir.Close())
	})

	for i := range l.enbs {
		n.addCell(lte.TAI{PLMN: config.MME.PLMN, TAC: config.MME.TACs[i/enbsInArea]})
	}
	n.populate(n.attach(l.eia), l.ues)
	n.run(n.prepare(n.ues, len(n.ues), false))
	n.logs.TakeAll()
	return n
}

// unawaited lets an attach go on at once, and so on the goroutine that plays its UE.
type unawaited struct{ *store.Log }

func (unawaited) Flush(done func()) { done() }

func (n *network) addCell(tai lte.TAI) {
	id := len(n.cells) + 1
	c := &cell{
		station:  n.station,
		id:       s1ap.GlobalENBID{PLMN: tai.PLMN, ID: s1ap.ENBID(id)},
		location: lte.Location{TAI: tai, ECGI: lte.ECGI{PLMN: tai.PLMN, Cell: lte.CellID(id<<8 | 1)}},
		area:     []lte.TAI{tai},
	}
	if id > 1 {
		c.station = n.connect()
	}
	widest := s1ap.IDs{MME: ^s1ap.MMEUEID(0), ENB: enbUEID}
	for i, m := range []s1ap.Message{
		contextSetUp(widest), &s1ap.UEContextReleaseRequest{IDs: widest, Cause: s1ap.CauseUserInactivity}, &s1ap.UEContextReleaseComplete{IDs: widest},
	} {
		c.rest[i] = must(s1ap.Append(make([]byte, 0, 128), m))(n.tb)
	}
	c.receive(n.encode(&s1ap.S1SetupRequest{ENB: c.id, TAs: []s1ap.SupportedTA{{TAC: tai.TAC, PLMNs: []lte.PLMN{tai.PLMN}}}, DefaultDRX: 128}))
	n.cells = append(n.cells, c)
}

// attach returns the UE's keys.
func (n *network) attach(eia nas.EIA) security.Context {
	keys := security.New(security.UE, 0, vector.KASME, nas.Algorithms{Integrity: eia, Ciphering: nas.EEA2})
	n.receive(n.attachRequest(firstIMSI))
	for _, m := range n.restOfAttach(n.sent().(*s1ap.DownlinkNASTransport).IDs, &keys) {
		n.receive(n.encode(m))
	}
	return keys
}

func (n *network) attachRequest(imsi lte.IMSI) []byte {
	return n.encode(&s1ap.InitialUEMessage{ENB: enbUEID, Location: n.cells[0].location, RRCCause: s1ap.RRCMOSignalling, NAS: n.plain(&nas.AttachRequest{
		Type: nas.EPSAttach, KSI: nas.NoKey, Identity: nas.Identity{IMSI: imsi},
		Capability: nas.UENetworkCapability{}.With(nas.CanEEA2, nas.CanEIA1, nas.CanEIA2, nas.CanEIA3),
		ESM:        n.plain(&nas.PDNConnectivityRequest{ESMHeader: nas.ESMHeader{PTI: 1}, Type: nas.InitialRequest, PDNType: lte.IPv4}),
	})})
}

// restOfAttach is all that the eNodeB sends after that, until the UE is idle.
func (n *network) restOfAttach(ids s1ap.IDs, keys *security.Context) []s1ap.Message {
	const radioCapabilityLen = 400 // a phone's, which every Initial Context Setup carries
	uplink := func(pdu []byte) s1ap.Message {
		return &s1ap.UplinkNASTransport{IDs: ids, NAS: pdu, Location: n.cells[0].location}
	}
	protect := func(h nas.SecurityHeader, m nas.Message) []byte { return must(keys.Protect(nil, h, n.plain(m)))(n.tb) }
	return []s1ap.Message{
		uplink(n.plain(&nas.AuthenticationResponse{RES: vector.XRES})),
		uplink(protect(nas.CipheredNewContext, &nas.SecurityModeComplete{IMEISV: "3534900698733153"})),
		&s1ap.UECapabilityInfoIndication{IDs: ids, RadioCapability: make([]byte, radioCapabilityLen)},
		contextSetUp(ids),
		uplink(protect(nas.Ciphered, &nas.AttachComplete{ESM: n.plain(&nas.ActivateDefaultBearerAccept{ESMHeader: nas.ESMHeader{EBI: 5}})})),
		&s1ap.UEContextReleaseRequest{IDs: ids, Cause: s1ap.CauseUserInactivity},
		&s1ap.UEContextReleaseComplete{IDs: ids},
	}
}

func (n *network) plain(m nas.Message) []byte { return must(nas.Append(nil, m))(n.tb) }

// populate restores copies of the UE that has attached, which is quicker than attaching each.
func (n *network) populate(keys security.Context, ues int) {
	first, _, _ := n.mme.Inspect(firstIMSI)
	for i := range ues {
		u, c := first.Clone(), n.cells[i%len(n.cells)]
		u.IMSI += lte.IMSI(i + 1)
		u.GUTI.MTMSI ^= lte.MTMSI(i + 1)
		u.TEID ^= lte.TEID(i+1) << 4
		u.SGW.TEID, u.Location, u.LastENB, u.Area = c.teid, c.location, c.id, c.area
		n.mme.Restore(&ctx.Stored{UE: u})
		n.ues = append(n.ues, idleUE{keys, u.GUTI.STMSI(), u.TEID, c})
	}
	mathrand.New(mathrand.NewPCG(1, 1)).Shuffle(ues, func(i, j int) { n.ues[i], n.ues[j] = n.ues[j], n.ues[i] })
}

// enbUEID is the eNodeB's identifier of every connection.
const enbUEID = 1

// cycle is what differs from one to the next.
type cycle struct {
	cell                  *cell
	notification, request []byte
}

// prepare encodes cycles in which the UEs take turns.
func (n *network) prepare(ues []idleUE, count int, paged bool) []cycle {
	cycles := make([]cycle, count)
	var initial s1ap.InitialUEMessage
	for i := range cycles {
		n.served++
		u := &ues[n.served%uint64(len(ues))]
		request, _, err := u.keys.AppendServiceRequest(initial.NAS[:0])
		initial = s1ap.InitialUEMessage{ENB: enbUEID, NAS: request, Location: u.cell.location, RRCCause: s1ap.RRCMOData, STMSI: s1ap.Some(u.stmsi)}
		if cycles[i].cell = u.cell; paged && err == nil {
			header := gtpv2.Header{TEID: u.teid, Sequence: gtpv2.Sequence(n.served) % gtpv2.CommandBit}
			cycles[i].notification, err = gtpv2.Append(nil, header, &gtpv2.DownlinkDataNotification{})
			initial.RRCCause = s1ap.RRCMTAccess
		}
		if err == nil {
			cycles[i].request, err = s1ap.Append(make([]byte, 0, 80), &initial)
		}
		if err != nil {
			n.tb.Fatal(err)
		}
	}
	return cycles
}

func (n *network) run(cycles []cycle) {
	for i := range cycles {
		c := cycles[i].cell
		if cycles[i].notification != nil {
			n.mme.ReceiveS11(cycles[i].notification, sgwAddr)
		}
		c.receive(cycles[i].request)
		id := c.lastID()
		for _, pdu := range c.rest {
			const idAt = 12 // in these, which are shorter than 128 octets
			binary.BigEndian.PutUint32(pdu[idAt:], id)
			c.receive(pdu)
		}
	}
}

// lastID picks the MME's identifier out of its last PDU. Decoding that
// would be counted as the MME's work.
func (c *cell) lastID() (id uint32) {
	lengthAt := 11 + c.last[3]>>7 // a long PDU has two octets of length
	for _, octet := range c.last[lengthAt+1:][:1+c.last[lengthAt]>>6] {
		id = id<<8 | uint32(octet)
	}
	return id
}

// expectServed makes sure that what was measured is whole, silent cycles.
func (n *network) expectServed(tb testing.TB) {
	tb.Helper()
	served := n.metric("mme_service_request_duration_seconds", "")
	if census := n.mme.Census(); served != n.served || census.Connections != 0 || census.Registered != len(n.ues)+1 {
		tb.Errorf("%d of %d requests were served, and the MME holds %+v", served, n.served, census)
	}
	if lines := n.logs.All(); len(lines) > 0 {
		tb.Errorf("the cycle logs %q", lines[0].Message)
	}
}

// metric is a histogram's count, or that of a counter whose last label has the value.
func (n *network) metric(name, label string) (count uint64) {
	for _, family := range must(n.metrics.Gather())(n.tb) {
		for _, m := range family.GetMetric() {
			if labels := m.GetLabel(); family.GetName() == name && (len(labels) == 0 || labels[len(labels)-1].GetValue() == label) {
				count += m.GetHistogram().GetSampleCount() + uint64(m.GetCounter().GetValue())
			}
		}
	}
	return count
}

func (n *network) encode(m s1ap.Message) []byte { return must(s1ap.Append(nil, m))(n.tb) }

func contextSetUp(ids s1ap.IDs) s1ap.Message {
	return &s1ap.InitialContextSetupResponse{IDs: ids, Bearers: []s1ap.BearerTunnel{{EBI: 5, Tunnel: lte.Tunnel{Addr: enbAddr, TEID: 1}}}}
}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// openHSS knows everyone, and has one vector for all.
type openHSS struct{}

var (
	vector     = subscription.Vector{XRES: []byte{1, 2, 3, 4}, KASME: lte.Key256{1}}
	subscribed = subscribers.DefaultSubscription()
)

func (openHSS) Authenticate(_ subscription.VectorRequest, done func(subscription.Vector, error)) {
	done(vector, nil)
}

func (openHSS) UpdateLocation(_ subscription.LocationUpdate, done func(*subscription.Subscription, error)) {
	done(subscribed, nil)
}
