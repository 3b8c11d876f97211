package policy

import (
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
)

// How a request is accepted.
var (
	OK             = define(Reason{Name: "ok", Result: Accepted, GTP: gtpv2.Accepted, Text: "nothing stood against it"})
	Partly         = define(Reason{Name: "partly", Result: Accepted, GTP: gtpv2.AcceptedPartially, Text: "only some of the bearers succeeded"})
	EmergencyAlone = define(Reason{Name: "emergency_alone", Result: Accepted,
		Clause: "TS 23.401 5.3.4.1 step 2", Text: "the UE is no member of the closed cell, so it keeps only its emergency bearers"})
	ReleaseRequested = define(Reason{Name: "release_requested", Result: Accepted,
		Clause: "TS 23.401 5.3.4.1 step 2", Text: "the UE leaves for its other USIM"})
	PagingRejected = define(Reason{Name: "paging_rejected", Result: Accepted,
		Clause: "TS 23.401 5.3.4.1 step 2", Text: "the UE answers its page only to turn it down"})
	Ordered = define(Reason{Name: "ordered", Result: Accepted,
		Clause: "TS 23.401 5.3.8.3", Text: "the operator ordered it"})
)

// Why a UE is turned away.
var (
	UnknownUE = define(Reason{Name: "unknown_ue", Result: Rejected, EMM: nas.UEIdentityCannotBeDerived,
		Clause: "TS 24.301 4.4.4.3", Text: "no UE here has that temporary identity"})
	BadMAC = define(Reason{Name: "bad_mac", Result: Rejected, EMM: nas.UEIdentityCannotBeDerived,
		Clause: "TS 24.301 4.4.4.3", Text: "the request failed its integrity check, or is a replay"})
	NotRegistered = define(Reason{Name: "not_registered", Result: Rejected, EMM: nas.ImplicitlyDetached, GTP: gtpv2.ContextNotFound,
		Clause: "TS 24.301 5.6.1.5", Text: "the UE is detached, or never completed its attach"})
	NotCSGMember = define(Reason{Name: "not_csg_member", Result: Rejected, EMM: nas.NotAuthorisedForCSG,
		Clause: "TS 23.401 5.3.4.1 step 2", Text: "the cell is closed, and the UE has no current subscription to its CSG in this PLMN"})
	LIPALeft = define(Reason{Name: "lipa_left", Result: Rejected, EMM: nas.ImplicitlyDetached,
		Clause: "TS 23.401 5.3.4.1 step 2", Text: "the UE has only LIPA connections, and this cell does not reach their gateway"})
	SIPTOLeft = define(Reason{Name: "sipto_left", Result: Rejected,
		Clause: "TS 23.401 5.3.4.1 step 12", Text: "the UE has only connections offloaded at another local network, so it is told to attach again"})
	InServiceGap = define(Reason{Name: "service_gap", Result: Rejected, EMM: nas.Congestion,
		Clause: "TS 23.401 5.3.4.1 step 4", Text: "the subscribed service gap is still running"})
	Congested = define(Reason{Name: "congestion", Result: Rejected, EMM: nas.Congestion, ESM: nas.ESMInsufficientResources, GTP: gtpv2.UnableToPage,
		Clause: "TS 24.301 5.3.9", Text: "the MME or its SGW is behind"})
	OverRate = define(Reason{Name: "over_rate", Result: Rejected, EMM: nas.Congestion, ESM: nas.ESMInsufficientResources,
		Clause: "TS 24.301 5.3.9", Text: "requests come faster than congestion.rate"})
	ByRule = define(Reason{Name: "rule", Result: Rejected,
		Clause: "TS 23.401 5.3.4.1 step 2", Text: "one of policy.rules rejects it, with its own cause"})
	NoBearers = define(Reason{Name: "no_bearers", Result: Rejected, EMM: nas.NoBearerContextActivated,
		Clause: "TS 24.301 5.6.1.4.1", Text: "the UE and the MME have no PDN connection in common"})
	AreaNotServed = define(Reason{Name: "area_not_served", Result: Rejected, EMM: nas.NoSuitableCells,
		Clause: "TS 24.301 5.5.1.2.5", Text: "this MME does not serve the cell's tracking area"})
	RATBarred = define(Reason{Name: "rat_barred", Result: Rejected, EMM: nas.NoSuitableCells,
		Clause: "TS 23.401 4.3.28", Text: "the subscription bars this radio access type"})
	NoCSDomain = define(Reason{Name: "no_cs_domain", Result: Rejected, EMM: nas.CSDomainNotAvailable,
		Clause: "TS 24.301 5.6.1.5", Text: "there is no CS network to fall back to"})
	ProtocolError = define(Reason{Name: "protocol_error", Result: Rejected, EMM: nas.ProtocolError, ESM: nas.ESMProtocolError,
		Clause: "TS 24.301 7", Text: "the request is malformed"})
	UELimit = define(Reason{Name: "ue_limit", Result: Rejected, EMM: nas.Congestion,
		Clause: "TS 24.301 5.5.1.2.5", Text: "limits.ues is reached"})
	HSSRefused = define(Reason{Name: "hss_refused", Result: Rejected, EMM: nas.NetworkFailure,
		Clause: "TS 29.272 annex A", Text: "the HSS refuses the subscriber"})
	NotAuthentic = define(Reason{Name: "authentication_failed", Result: Rejected,
		Clause: "TS 24.301 5.4.2.5", Text: "the SIM and the HSS disagree: compare K, OP or OPc, and the algorithm"})
	NoCommonAlgorithm = define(Reason{Name: "no_common_algorithm", Result: Rejected, EMM: nas.SecurityCapabilitiesMismatch,
		Clause: "TS 33.401 7.2.4.3.1", Text: "the UE has none of the configured integrity or ciphering algorithms"})
	IMEINotAccepted = define(Reason{Name: "imei_not_accepted", Result: Rejected, EMM: nas.IMEINotAccepted,
		Clause: "TS 24.301 5.5.1.2.5", Text: "a UE without a SIM may attach only for emergency, with emergency.unauthenticated"})
	NeedsPDN = define(Reason{Name: "attach_without_pdn", Result: Rejected, EMM: nas.NoSuitableCells,
		Clause: "TS 24.301 5.3.15", Text: "attach without a PDN connection is not offered"})
	NeedsControlPlane = define(Reason{Name: "control_plane_only", Result: Rejected, EMM: nas.NoSuitableCells,
		Clause: "TS 24.301 5.3.15", Text: "the UE can send data only over NAS, which is off: see iot.control_plane"})
)

// Why a PDN connection or a bearer is refused.
var (
	UnknownAPN = define(Reason{Name: "unknown_apn", Result: Rejected, EMM: nas.ESMFailure, ESM: nas.ESMUnknownAPN,
		Clause: "TS 23.401 5.10.2", Text: "the subscription has no such APN"})
	WrongPDNType = define(Reason{Name: "pdn_type", Result: Rejected, EMM: nas.ESMFailure, ESM: nas.ESMUnknownPDNType,
		Clause: "TS 23.401 5.3.1.1", Text: "the subscription does not allow that PDN type"})
	PacketBarred = define(Reason{Name: "packet_barred", Result: Rejected, EMM: nas.ESMFailure, ESM: nas.ESMOperatorDeterminedBarring,
		Clause: "TS 29.272 7.3.30", Text: "the operator has barred packet services"})
	AlreadyConnected = define(Reason{Name: "already_connected", Result: Rejected, EMM: nas.ESMFailure, ESM: nas.ESMMultiplePDNsForAPNNotAllowed,
		Clause: "TS 24.301 6.5.1.6", Text: "the UE already has that PDN connection"})
	NoEmergencyService = define(Reason{Name: "no_emergency_service", Result: Rejected, EMM: nas.ESMFailure, ESM: nas.ESMServiceOptionNotSupported,
		Clause: "TS 23.401 4.3.12.1", Text: "emergency.apn is not set, or the cell is NB-IoT"})
	EmergencyOnly = define(Reason{Name: "emergency_only", Result: Rejected, EMM: nas.ESMFailure, ESM: nas.ESMRequestRejected,
		Clause: "TS 24.301 6.5.1.6", Text: "the UE is attached for emergency services alone"})
	TooManyBearers = define(Reason{Name: "too_many_bearers", Result: Rejected, ESM: nas.ESMMaximumBearersReached, GTP: gtpv2.NoResources,
		Clause: "TS 24.301 6.5.0", Text: "every bearer identity is in use"})
	LastPDN = define(Reason{Name: "last_pdn", Result: Rejected, ESM: nas.ESMLastPDNDisconnectionNotAllowed,
		Clause: "TS 24.301 6.5.2.4", Text: "the last PDN connection ends only with a detach"})
	NoSuchBearer = define(Reason{Name: "no_such_bearer", Result: Rejected, ESM: nas.ESMInvalidEBI, GTP: gtpv2.ContextNotFound,
		Clause: "TS 24.301 7.3.2", Text: "the UE has no such bearer"})
	NoRLOS = define(Reason{Name: "no_rlos", Result: Rejected, EMM: nas.ServiceOptionNotAuthorised, ESM: nas.ESMServiceOptionNotSupported,
		Clause: "TS 23.401 4.3.12a", Text: "rlos.apn is not set, or the UE is not attaching for it"})
	RLOSOnly = define(Reason{Name: "rlos_only", Result: Rejected, EMM: nas.ESMFailure, ESM: nas.ESMRequestRejected,
		Clause: "TS 23.401 4.3.12a", Text: "the UE is attached for restricted local operator services alone"})
	LIPAOnly = define(Reason{Name: "lipa_only", Result: Rejected, EMM: nas.ESMFailure, ESM: nas.ESMServiceOptionNotSubscribed,
		Clause: "TS 23.401 4.3.16", Text: "the APN is for LIPA alone, and this cell or its CSG subscription does not offer that"})
	UELeft = define(Reason{Name: "ue_left", Result: Rejected, GTP: gtpv2.UERefuses,
		Clause: "TS 23.401 5.3.4.1 step 2", Text: "the UE has left for its other USIM"})
	PagingRestricted = define(Reason{Name: "paging_restricted", Result: Rejected, GTP: gtpv2.PagingRestricted,
		Clause: "TS 24.301 5.6.2.2.1", Text: "the UE has asked not to be paged for it"})
	NoSuchPDN = define(Reason{Name: "no_such_pdn", Result: Rejected, EMM: nas.ESMFailure, ESM: nas.ESMPDNConnectionDoesNotExist,
		Clause: "TS 24.301 6.5.1.6", Text: "a PDN connection cannot be handed over from Wi-Fi; the UE must ask for a new one"})
	UnusableBearer = define(Reason{Name: "unusable_bearer", Result: Rejected, GTP: gtpv2.MandatoryIEIncorrect,
		Clause: "TS 29.274 7.2.3", Text: "the gateway's bearer has no S1-U tunnel, or a TFT that NAS cannot carry"})
	NotOffered = define(Reason{Name: "not_offered", Result: Rejected, EMM: nas.ESMFailure, ESM: nas.ESMServiceOptionNotSupported, GTP: gtpv2.ServiceNotSupported,
		Clause: "TS 24.301 6.5.3.4", Text: "this MME does not offer that"})
	DefaultBearerOnly = define(Reason{Name: "default_bearer_only", Result: Rejected, GTP: gtpv2.BearerHandlingNotSupported,
		Clause: "TS 23.401 4.7.2.1", Text: "NB-IoT and data over NAS have no dedicated bearers"})
	Busy = define(Reason{Name: "busy", Result: Rejected, ESM: nas.ESMInsufficientResources, GTP: gtpv2.NoResources,
		Clause: "TS 36.413 8.4.1.3", Text: "the UE has too much else under way"})
	LIPAHandover = define(Reason{Name: "lipa_handover", Result: Rejected,
		Clause: "TS 23.401 4.3.16", Text: "a LIPA connection cannot follow the UE, and the source has not released it"})
	UnknownTarget = define(Reason{Name: "unknown_target", Result: Rejected,
		Clause: "TS 36.413 8.4.1.3", Text: "the target is no eNodeB of this MME, and there is no S10, S3, Gn or N26"})
)

// Why a procedure that was under way came to nothing.
var (
	HSSUnavailable = define(Reason{Name: "hss_unavailable", Result: Failed, EMM: nas.NetworkFailure,
		Clause: "TS 29.272 annex A", Text: "the HSS gave no usable answer"})
	GatewayUnavailable = define(Reason{Name: "gateway_unavailable", Result: Failed, EMM: nas.NetworkFailure, ESM: nas.ESMServiceOptionOutOfOrder,
		Clause: "TS 29.274 7.6", Text: "the SGW gave no usable answer"})
	GatewayRefused = define(Reason{Name: "gateway_refused", Result: Failed, EMM: nas.ESMFailure, ESM: nas.ESMRejectedByGateway,
		Clause: "TS 29.274 annex C", Text: "the SGW or PGW refused"})
	SessionLost = define(Reason{Name: "session_lost", Result: Failed, GTP: gtpv2.ContextNotFound,
		Clause: "TS 23.007 16.1A.1", Text: "the gateway has lost or ended the UE's last session"})
	PoolBusy = define(Reason{Name: "pool_busy", Result: Failed, EMM: nas.NetworkFailure,
		Clause: "TS 23.401 4.3.7", Text: "the UE's context could not be had from the pool just now"})
	Renamed = define(Reason{Name: "mme_renamed", Result: Failed, GTP: gtpv2.ContextNotFound,
		Clause: "TS 23.003 2.8.1", Text: "the MME was restarted with a PLMN, group or code that is not in the UE's GUTI"})
	UESilent = define(Reason{Name: "ue_silent", Result: Failed, GTP: gtpv2.UENotResponding,
		Clause: "TS 24.301 10.2", Text: "the UE did not answer"})
	UERefused = define(Reason{Name: "ue_refused", Result: Failed, GTP: gtpv2.UERefuses,
		Clause: "TS 24.301 6.4", Text: "the UE refused"})
	NoESMInformation = define(Reason{Name: "no_esm_information", Result: Failed, EMM: nas.ESMFailure, ESM: nas.ESMInformationNotReceived,
		Clause: "TS 24.301 6.6.1.2.6", Text: "the UE did not send the APN that it had held back"})
	Asleep = define(Reason{Name: "asleep", Result: Failed, GTP: gtpv2.UEPowerSaving,
		Clause: "TS 23.401 4.3.22", Text: "the UE is saving power and cannot be paged now"})
	Unreachable = define(Reason{Name: "unreachable", Result: Failed, GTP: gtpv2.UnableToPage,
		Clause: "TS 23.401 4.3.5.2", Text: "the UE has missed its periodic update"})
	ENBSilent = define(Reason{Name: "enb_silent", Result: Failed, GTP: gtpv2.NoResources,
		Clause: "TS 36.413 8.3.1", Text: "the eNodeB did not answer"})
	ENBRefused = define(Reason{Name: "enb_refused", Result: Failed, ESM: nas.ESMInsufficientResources, GTP: gtpv2.NoResources,
		Clause: "TS 36.413 8.3.1.3", Text: "the eNodeB refused"})
	ConnectionLost = define(Reason{Name: "connection_lost", Result: Failed, GTP: gtpv2.UENotResponding,
		Clause: "TS 24.301 5.6.1.7", Text: "the S1 connection ended first"})
	Superseded = define(Reason{Name: "superseded", Result: Failed, GTP: gtpv2.MobilityInProgress,
		Clause: "TS 24.301 5.6.1.7", Text: "a newer request took its place"})
	Cancelled = define(Reason{Name: "cancelled", Result: Failed,
		Clause: "TS 36.413 8.4.5", Text: "the source eNodeB withdrew the handover"})
	Detached = define(Reason{Name: "detached", Result: Failed, GTP: gtpv2.ContextNotFound,
		Clause: "TS 24.301 5.5.2", Text: "the UE detached first"})
	ByOperator = define(Reason{Name: "by_operator", Result: Failed, GTP: gtpv2.ContextNotFound,
		Clause: "TS 23.401 5.3.8.3", Text: "the operator detached the UE first"})
	Withdrawn = define(Reason{Name: "withdrawn", Result: Failed, GTP: gtpv2.ContextNotFound,
		Clause: "TS 29.272 5.2.1.2", Text: "the HSS cancelled the UE's registration"})
)

// Why a request gets no answer.
var (
	Duplicate = define(Reason{Name: "duplicate", Result: Discarded,
		Clause: "TS 24.301 5.6.1.7", Text: "the same request is already being served"})
	Unverified = define(Reason{Name: "unverified", Result: Discarded,
		Clause: "TS 24.301 4.4.4.3", Text: "the message lacks the protection that it needs"})
	Draining = define(Reason{Name: "draining", Result: Discarded,
		Clause: "TS 23.401 4.3.7.3", Text: "this MME is being drained, so the UE is released to find another"})
)
