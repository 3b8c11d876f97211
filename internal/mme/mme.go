package mme

import (
	"cmp"
	"encoding/binary"
	"io"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"

	"reveille/internal/clock"
	"reveille/internal/ctx"
	"reveille/internal/gtpu"
	"reveille/internal/lane"
	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/settings"
	"reveille/internal/trace"
)

// Deps is everything that an MME needs from outside.
type Deps struct {
	Settings *settings.Config
	Clock    clock.Clock
	Random   io.Reader // for M-TMSIs and TEIDs, which must be unpredictable
	Log      *zap.Logger
	Metrics  prometheus.Registerer
	HSS      HSS
	// Store may be nil, and no context then outlives the MME.
	Store Store
	// Pool is set if other MMEs share the Store.
	Pool Pool
	// Events may be nil, and monitoring events are then only counted.
	Events Reporter
	// VLR may be nil, and there is then no SGs.
	VLR VLR
	// IWS may be nil, and there is then no S102.
	IWS IWS
	// Tracer may be nil, and the MME then makes its own.
	Tracer *trace.Tracer
	// Waiting, if set, is asked once a second how long messages have lately waited
	// before they were handled.
	Waiting func() time.Duration

	S11            s11.Writer
	RestartCounter uint8
	TapS11         func(d s11.Direction, peer netip.AddrPort, packet []byte) // optional

	// S11U may be nil, and no UE's data then travels over NAS.
	S11U s11.Writer
	// GatewayUserPort is where gateways take S11-U. Zero is the standard port.
	GatewayUserPort uint16
}

// MME is the procedures and their state. It is safe for concurrent use.
type MME struct {
	config   *settings.Config
	plmns    []lte.PLMN
	taiLists sync.Map // by TAI
	rules    atomic.Pointer[policy.Rules]
	clock    clock.Clock
	log      *zap.Logger
	metrics  *metrics
	timers   *clock.Wheel[alarm]
	tracer   *trace.Tracer
	history  trace.History

	hss      HSS
	s11      *s11.Endpoint[*ue]
	s11u     s11.Writer
	userPort uint16
	iws      iwsLink
	vlr      *vlrLink

	monitoring monitoring
	delay      *notificationDelay
	racs       *radioIDs
	governor   *governor

	store       Store
	kept        ctx.Index[ctx.StoreKey, ue] // whose each record is
	restoration *restoration
	pool        membership
	closed      atomic.Bool

	gateways *knownGateways
	refused  refusals

	lobby        lobby
	enbs         enbTable
	connections  connTable
	associations atomic.Uint32 // ever made
	byIMSI       ctx.Index[lte.IMSI, ue]
	byMTMSI      ctx.Index[lte.MTMSI, ue]
	byTEID       ctx.Index[lte.TEID, ue]
	gatewayEra   atomic.Uint32 // counts the restarts of SGWs
	registered   atomic.Int64
	connected    lane.Sum     // of those
	seats        atomic.Int64 // registered UEs, and authenticated ones that are attaching

	randomMu sync.Mutex
	random   io.Reader
}

// New returns a running MME.
func New(d Deps) *MME {
	m := &MME{
		config:   d.Settings,
		plmns:    d.Settings.MME.PLMNs(),
		clock:    d.Clock,
		log:      d.Log,
		tracer:   cmp.Or(d.Tracer, trace.New(d.Clock, false)),
		hss:      d.HSS,
		s11u:     d.S11U,
		userPort: cmp.Or(d.GatewayUserPort, gtpu.Port),
		random:   d.Random,
		vlr:      newVLRLink(d.VLR, d.Metrics),

		store:       d.Store,
		restoration: newRestoration(d.Metrics),
		pool:        membership{Pool: d.Pool},

		gateways:   newKnownGateways(d.Settings),
		monitoring: newMonitoring(d.Events, d.Metrics),
		delay:      newNotificationDelay(d),
		racs:       newRadioIDs(d),
	}
	m.timers = clock.NewWheel(d.Clock, m.ring)
	var sequence [4]byte
	m.draw(sequence[:])
	m.s11 = s11.New(s11.Config{
		FirstSequence:  gtpv2.Sequence(binary.BigEndian.Uint32(sequence[:])),
		T3:             d.Settings.S11.T3,
		N3:             cmp.Or(d.Settings.S11.N3, -1),
		EchoInterval:   d.Settings.S11.EchoInterval,
		RestartCounter: d.RestartCounter,
		Features:       ownFeatures(&d.Settings.S11),
		MaxPending:     d.Settings.Limits.S11Pending,
		Allow:          m.gateways.has,
		Tap:            m.tapS11(d.TapS11),
		Clock:          d.Clock,
		Logger:         d.Log,
	}, d.S11, s11Handler{m})
	m.metrics = newMetrics(m, d.Metrics)
	m.exportLimits(d.Metrics)
	m.iws.open(m, d.IWS, d.Metrics)
	m.enbs.overload = newOverload(d.Metrics)
	m.governor = newGovernor(m, d)
	m.noteMove()
	m.SetRules(d.Settings.Policy)
	return m
}

// Close stops the timers. The owner closes the links.
func (m *MME) Close() {
	m.closed.Store(true)
	m.restoration.stop()
	m.timers.Close()
	m.delay.stop()
	m.governor.stop()
	m.iws.close()
	m.s11.Close()
}

// contain is deferred at every entry, so that a fault stays with its message.
func (m *MME) contain() {
	if fault := recover(); fault != nil {
		m.metrics.panics.Inc()
		m.log.Error("a bug stopped one event; please report it", zap.Any("panic", fault), zap.Stack("stack"))
	}
}

func (m *MME) serves(tai lte.TAI) bool {
	return slices.Contains(m.plmns, tai.PLMN) && slices.Contains(m.config.MME.TACs, tai.TAC)
}

// drawKey files u in an index under a random key with the bits of mask.
func drawKey[K ~uint32](u *ue, index *ctx.Index[K, ue], mask K) K {
	for {
		var octets [4]byte
		u.m.draw(octets[:])
		key := K(binary.BigEndian.Uint32(octets[:])) & mask
		if key != ^K(0) && index.Add(key, u) { // all ones means "no TMSI" (TS 23.003 2.4)
			return key
		}
	}
}

func (m *MME) draw(into []byte) {
	m.randomMu.Lock()
	defer m.randomMu.Unlock()
	if _, err := io.ReadFull(m.random, into); err != nil {
		panic(err) // crypto/rand does not fail
	}
}
