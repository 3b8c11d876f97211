package settings

import (
	"net/netip"
	"time"

	"go.uber.org/zap/zapcore"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/sctp"
	"reveille/internal/subscription"
)

// Config is the whole configuration. docs/configuration.md explains each key.
type Config struct {
	MME         MME
	S1AP        S1AP
	S11         S11
	S6a         S6a
	T6a         T6a
	SGs         SGs
	CSFB        CSFB
	S102        S102
	Congestion  Congestion
	Events      Events
	Subscribers Subscribers
	Policy      *policy.Rules // never nil
	Security    Security
	Timers      Timers
	Paging      Paging
	Limits      Limits
	Emergency   Emergency
	RLOS        RLOS
	RACS        RACS
	IoT         IoT
	Gateway     Gateway
	Store       Store
	Pool        Pool
	HTTP        HTTP
	Trace       Trace
	Log         Log

	// Warnings are about values that work, but perhaps not as was meant.
	Warnings []string
}

// MME is who this MME is and what it serves.
type MME struct {
	Name             string
	PLMN             lte.PLMN
	ExtraPLMNs       []lte.PLMN
	Group            lte.MMEGroup
	Code             lte.MMECode
	RelativeCapacity uint8
	TACs             []lte.TAC
	TAILists         [][]lte.TAC // as written; see TAIList
	NetworkName      string      // empty: not sent
	NetworkShortName string
	IMSVoice         bool
	TimeZones        []AreaZone // see ZoneOf

	ExtendedServiceRequest bool // UEs are told that they may use it for packet services
}

// AreaZone is the time zone of some tracking areas.
type AreaZone struct {
	TACs []lte.TAC
	Zone *time.Location
}

// S1AP is where eNodeBs connect.
type S1AP struct {
	Listen         netip.AddrPort
	Transport      sctp.Transport
	ExtraAddresses []netip.Addr
	Allow          Networks // empty: any address
}

// S11 is the way to the gateways.
type S11 struct {
	Listen       netip.AddrPort
	Advertise    netip.Addr     // for F-TEIDs; always set
	UserPlane    netip.AddrPort // S11-U; always set
	SGW          netip.AddrPort // zero: the built-in gateway
	PGW          netip.Addr     // zero: the SGW's address
	Gateways     []GatewayRule  // see Config.ChooseGateways
	Allow        Networks       // who may send requests, besides the SGWs
	T3           time.Duration
	N3           int // zero means no retransmission
	EchoInterval time.Duration

	LocalNetworks         []LocalNetwork
	ModifyAccessBearers   bool
	NeedlessNotifications int           // tolerated each second (TS 23.401 5.3.4.2)
	MaxDelay              time.Duration // zero: notifications are never delayed
}

// LocalNetwork names the stand-alone gateways of a Local Home Network, for
// SIPTO (TS 23.401 4.3.15a.2).
type LocalNetwork struct {
	LHN string         // in lower case
	SGW netip.AddrPort // zero: chosen as for any APN
	PGW netip.Addr
}

// GatewayRule names gateways for an APN, some tracking areas, or both. What is
// zero matches everything, or names nothing.
type GatewayRule struct {
	APN  lte.APN
	TACs []lte.TAC
	SGW  netip.AddrPort
	PGW  netip.Addr
}

// S6a is the way to an HSS.
type S6a struct {
	Peer, SecondPeer netip.AddrPort // no Peer: the built-in HSS
	Transport        DiameterTransport
	OriginHost       string
	OriginRealm      string
	DestinationRealm string
	DestinationHost  string // empty: routed by realm
	Timeout          time.Duration
	Watchdog         time.Duration
	Causes           map[ResultCode]EMMCause // overrides TS 29.272 annex A
}

type (
	// DiameterTransport is what carries S6a.
	DiameterTransport string
	// ResultCode is a Diameter Result-Code or Experimental-Result-Code.
	ResultCode = subscription.ResultCode
	// EMMCause is a cause's number in TS 24.301 9.9.3.9.
	EMMCause = subscription.EMMCause
)

// The Diameter transports.
const (
	TCP  DiameterTransport = "tcp"
	SCTP DiameterTransport = "sctp"
)

// T6a is the way to an SCEF.
type T6a struct {
	Peer             netip.AddrPort // zero: over the S6a connection, if there is one
	Transport        DiameterTransport
	DestinationRealm string // empty: the realm that each event names
}

// Events is how monitoring events are reported.
type Events struct {
	Webhook        string // empty: none. It may hold a secret: never log it
	Queue, Retries int
	Timeout        time.Duration
}

// Subscribers is where the built-in HSS finds its SIMs.
type Subscribers struct {
	File string // empty: the built-in test SIMs
}

// Security lists the NAS algorithms, the most preferred first.
type Security struct {
	Integrity []nas.EIA
	Ciphering []nas.EEA
}

// Timers are those of TS 24.301 10.2 and 10.3, and a few of our own.
type Timers struct {
	T3412, T3413, T3422, T3450, T3460, T3470 time.Duration
	T3485, T3486, T3489, T3495               time.Duration

	T3396                 time.Duration // zero: not sent
	MobileReachableMargin time.Duration // added to the UE's T3412
	ImplicitDetach        time.Duration
	Handover              time.Duration
	GUTILifetime          time.Duration // zero: renewed only at attach and normal TAU
}

// Paging is how an idle UE is sought.
type Paging struct {
	Retries      int
	LastENBFirst bool
	PriorityARP  lte.Priority // levels up to this one page with priority; zero: none
}

// Emergency is the emergency configuration data of TS 23.401 5.7.2.
type Emergency struct {
	APN             lte.APN // empty: no emergency service
	QCI             lte.QCI
	ARP             lte.Priority
	AMBR            lte.Rates
	PGW             netip.Addr // zero: chosen as for any APN
	Unauthenticated bool
	Numbers         []string
}

// RLOS is the configuration data for restricted local operator services
// (TS 23.401 4.3.12a).
type RLOS struct {
	APN          lte.APN // empty: no such service
	QCI          lte.QCI
	ARP          lte.Priority
	AMBR         lte.Rates
	PGW          netip.Addr // zero: chosen as for any APN
	Authenticate bool
}

// RACS is radio capability signalling optimisation (TS 23.401 5.11.3a).
type RACS struct {
	Enabled    bool
	MaxEntries int // of those that the MME learns
	Dictionary []RadioCapability
}

// RadioCapability is what one UE Radio Capability ID stands for.
type RadioCapability struct {
	ID         string // hex digits in lower case
	Capability []byte
}

// IoT is what sleeping devices are granted.
type IoT struct {
	PSM, EDRX, ControlPlane bool

	MaxActiveTime   time.Duration // T3324
	MaxPeriodicTAU  time.Duration // extended T3412
	BufferedPackets int
}

// Gateway is the built-in SGW and PGW.
type Gateway struct {
	Listen      netip.AddrPort
	UserPlane   netip.AddrPort // always set
	Pool, Pool6 netip.Prefix   // Pool6 may be zero
	DNS, PCSCF  []netip.Addr
	MTU         uint16
	TUN         TUNMode
	TUNName     string
}

// TUNMode says whether the built-in gateway opens a TUN device.
type TUNMode string

// The TUN modes.
const (
	TUNAuto TUNMode = "auto" // when permitted
	TUNOn   TUNMode = "on"
	TUNOff  TUNMode = "off"
)

// Store is where state outlives the process.
type Store struct {
	Dir   string
	Redis string // empty: no pool. It may hold a password: log only ShownRedis
}

// Log is what is logged, and how.
type Log struct {
	Level  zapcore.Level
	Format LogFormat
}

// LogFormat is the form of a log line.
type LogFormat string

// The log formats.
const (
	Console LogFormat = "console"
	JSON    LogFormat = "json"
)

// BuiltInHSS reports whether subscribers come from a file rather than over S6a.
func (c *Config) BuiltInHSS() bool { return !c.S6a.Peer.IsValid() }
