package api

import (
	"net/netip"
	"time"

	"reveille/internal/lte"
)

// UEPage is one page of a list of UEs.
type UEPage struct {
	UEs []UESummary `json:"ues"`
	// Next is the value of after for the page that follows, if one does.
	Next string `json:"next,omitzero"`
}

// UESummary is a UE's line in a list.
type UESummary struct {
	IMSI      string       `json:"imsi"`
	GUTI      string       `json:"guti,omitzero"`
	State     string       `json:"state"`
	RAT       string       `json:"rat,omitzero"`
	TAI       string       `json:"tai,omitzero"`
	Cell      string       `json:"cell,omitzero"`
	ENB       string       `json:"enb,omitzero"`
	Addresses []netip.Addr `json:"addresses,omitzero"`
	IdleSince time.Time    `json:"idle_since,omitzero"`
}

// UE is all that is shown of one.
type UE struct {
	UESummary
	IMEISV       string        `json:"imeisv,omitzero"`
	MSISDN       string        `json:"msisdn,omitzero"`
	Procedure    string        `json:"procedure,omitzero"`
	Paging       bool          `json:"paging"`
	Integrity    string        `json:"integrity,omitzero"`
	Ciphering    string        `json:"ciphering,omitzero"`
	Features     []string      `json:"features,omitzero"`
	TAIList      []string      `json:"tai_list,omitzero"`
	SGW          string        `json:"sgw,omitzero"`
	Bearers      []Bearer      `json:"bearers"`
	Timers       []Timer       `json:"timers"`
	Restrictions []Restriction `json:"restrictions"`
	Decisions    []Decision    `json:"decisions"`
}

// Bearer is an EPS bearer, with the PDN connection that it belongs to.
type Bearer struct {
	EBI         lte.EBI      `json:"ebi"`
	DefaultEBI  lte.EBI      `json:"default_ebi"`
	APN         string       `json:"apn"`
	Addresses   []netip.Addr `json:"addresses,omitzero"`
	QCI         lte.QCI      `json:"qci"`
	ARP         lte.Priority `json:"arp"`
	GBRUplink   lte.BitRate  `json:"gbr_uplink,omitzero"`
	GBRDownlink lte.BitRate  `json:"gbr_downlink,omitzero"`
	Emergency   bool         `json:"emergency,omitzero"`
	SGWTunnel   string       `json:"sgw_tunnel,omitzero"`
	ENBTunnel   string       `json:"enb_tunnel,omitzero"`
}

// Timer is one that was granted, with its length, or one that runs, with its end.
type Timer struct {
	Name    string    `json:"name"`
	Seconds float64   `json:"seconds,omitzero"`
	Expires time.Time `json:"expires,omitzero"`
}

// Restriction is something that now limits a UE's service.
type Restriction struct {
	Name  string    `json:"name"`
	Text  string    `json:"text"`
	Until time.Time `json:"until,omitzero"`
}

// Decision is how one procedure ended, and why.
type Decision struct {
	Time        time.Time `json:"time"`
	IMSI        string    `json:"imsi"`
	Procedure   string    `json:"procedure"`
	Result      string    `json:"result"`
	Reason      string    `json:"reason"`
	Explanation string    `json:"explanation"`
	EMMCause    uint8     `json:"emm_cause,omitzero"`
	Cause       string    `json:"cause,omitzero"`
	BackOff     string    `json:"back_off,omitzero"`
	Rule        string    `json:"rule,omitzero"`
	Clause      string    `json:"clause,omitzero"`
	Detail      string    `json:"detail,omitzero"`
	Cell        string    `json:"cell,omitzero"`
	Count       uint64    `json:"count"`
	Unproven    bool      `json:"unproven,omitzero"`
}

// Decisions is a list of them, newest first.
type Decisions struct {
	Decisions []Decision `json:"decisions"`
}

// Why is what is known about an IMSI, whether or not it has a context.
type Why struct {
	IMSI         string        `json:"imsi"`
	State        string        `json:"state"`
	Restrictions []Restriction `json:"restrictions"`
	Decisions    []Decision    `json:"decisions"`
}

// Unknown is the state of a UE without a context.
const Unknown = "unknown"
