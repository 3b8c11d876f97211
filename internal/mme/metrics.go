package mme

import (
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"reveille/internal/lane"
	"reveille/internal/metric"
	"reveille/internal/policy"
)

// metrics holds the children that the hot path uses, resolved once.
type metrics struct {
	services, procedures *metric.Counters
	outcomes             [kinds]policy.ByReason[atomic.Pointer[lane.Sum]]
	duration             *metric.Durations

	pagingAnswered, pagingUnanswered, pagingAbandoned, pagingImpossible, pagingRestricted prometheus.Counter

	accessModified, accessRepeated, accessFailed prometheus.Counter

	setups, rules, dropped *prometheus.CounterVec
	panics                 prometheus.Counter
}

func newMetrics(m *MME, registry prometheus.Registerer) *metrics {
	factory := promauto.With(registry)
	counters := func(name, help string, labels ...string) *prometheus.CounterVec {
		return factory.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	metric.Gauge(registry, "mme_enbs", "eNodeBs that are set up.", m.enbs.len)
	metric.Gauge(registry, "mme_s1_connections", "UE-associated S1 connections.", m.connections.len)
	metric.Gauge(registry, "mme_contexts", "Authenticated UEs, including those that detached lately.", m.byIMSI.Len)
	metric.Gauge(registry, "mme_timers", "Running UE timers.", m.timers.Len)
	m.exportS11(registry)

	ues := func(state string, count func() int64) {
		factory.NewGaugeFunc(prometheus.GaugeOpts{Name: "mme_ues", Help: "Registered UEs.", ConstLabels: prometheus.Labels{"state": state}},
			func() float64 { return float64(count()) })
	}
	ues("connected", func() int64 { return max(0, m.connected.Load()) })
	ues("idle", func() int64 { return max(0, m.registered.Load()-m.connected.Load()) })
	pagings := counters("mme_pagings_total", "Paging runs, by how they ended.", "result")
	access := counters("mme_modify_access_bearers_total", "Modify Access Bearers Requests, by how they ended.", "result")
	x := &metrics{
		services:         metric.NewCounters(registry, "mme_service_requests_total", "Service requests, by how they ended.", "type", "result", "reason"),
		procedures:       metric.NewCounters(registry, "mme_procedures_total", "Other procedures, by how they ended.", "procedure", "result", "reason"),
		duration:         metric.NewDurations(registry, "mme_service_request_duration_seconds", "Time from an accepted service request to the gateway's last answer."),
		pagingAnswered:   pagings.WithLabelValues("answered"),
		pagingUnanswered: pagings.WithLabelValues("unanswered"),
		pagingAbandoned:  pagings.WithLabelValues("abandoned"),
		pagingImpossible: pagings.WithLabelValues("unreachable"),
		pagingRestricted: pagings.WithLabelValues("restricted"),
		accessModified:   access.WithLabelValues("accepted"),
		accessRepeated:   access.WithLabelValues("repeated"),
		accessFailed:     access.WithLabelValues("failed"),
		setups:           counters("mme_s1_setups_total", "S1 Setup Requests, by answer.", "result"),
		rules:            counters("mme_policy_rule_matches_total", "Requests that each rule matched.", "rule", "mode"),
		dropped:          counters("mme_messages_dropped_total", "Messages that were not acted on.", "interface", "reason"),
		panics:           factory.NewCounter(prometheus.CounterOpts{Name: "mme_panics_total", Help: "Events that a bug cut short."}),
	}
	for k := range kinds {
		x.outcome(k, policy.OK) // so that a rate starts from zero
	}
	return x
}

func (x *metrics) outcome(k kind, why *policy.Reason) *lane.Sum {
	slot := x.outcomes[k].At(why)
	if counter := slot.Load(); counter != nil {
		return counter
	}
	family := x.procedures
	if k.isService() {
		family = x.services
	}
	counter := family.With(kindNames[k].label, string(why.Result), why.Name)
	slot.Store(counter)
	return counter
}

// drop counts a message that was not acted on.
func (x *metrics) drop(iface, reason string) { x.dropped.WithLabelValues(iface, reason).Inc() }

func (m *MME) exportS11(registry prometheus.Registerer) {
	metric.Events(registry, "mme_s11_events_total", "What happened on S11.", func() metric.Counts {
		s := m.s11.Stats()
		return metric.Counts{
			"sent": s.Sent, "send_failed": s.SendFailed, "received": s.Received, "retransmitted": s.Retransmitted,
			"timed_out": s.TimedOut, "busy": s.Busy, "duplicate": s.Duplicates, "malformed": s.Malformed, "unexpected": s.Unexpected,
			"unknown_peer": s.Filtered,
		}
	})
	metric.Gauge(registry, "mme_s11_pending_requests", "S11 requests that await an answer.", func() int { return m.s11.Stats().Pending })
}
