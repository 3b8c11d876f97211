package admin

import (
	"net/http"
	"time"

	"reveille/internal/admin/api"
	"reveille/internal/policy"
)

// summary is read from the metrics, so that the console and Prometheus cannot disagree.
func (d *Deps) summary(*http.Request) (api.Summary, error) {
	s := api.Summary{Time: time.Now().UTC(), Name: d.Name, Outcomes: []api.Outcome{}, Pagings: map[string]uint64{}}
	s.Latency.Buckets = []api.Bucket{}
	if err := d.Ready(); err != nil {
		s.NotReady = err.Error()
	}
	families, err := d.Metrics.Gather()
	for _, family := range families {
		for _, m := range family.GetMetric() {
			label, count, level := map[string]string{}, uint64(m.GetCounter().GetValue()), int(m.GetGauge().GetValue())
			for _, pair := range m.GetLabel() {
				label[pair.GetName()] = pair.GetValue()
			}
			switch name := family.GetName(); {
			case name == "mme_enbs":
				s.ENBs = level
			case name == "mme_ues" && label["state"] == "idle":
				s.IdleUEs = level
			case name == "mme_ues" && label["state"] == "connected":
				s.ConnectedUEs = level
			case name == "mme_pagings_total":
				s.Pagings[label["result"]] = count
			case name == "mme_service_requests_total":
				s.Outcomes = append(s.Outcomes, outcome(label["type"]+"_service_request", label, count))
			case name == "mme_procedures_total":
				s.Outcomes = append(s.Outcomes, outcome(label["procedure"], label, count))
			case name == "mme_service_request_duration_seconds":
				h := m.GetHistogram()
				s.Latency = api.Latency{Count: h.GetSampleCount(), Seconds: h.GetSampleSum()}
				for _, b := range h.GetBucket() {
					s.Latency.Buckets = append(s.Latency.Buckets, api.Bucket{Seconds: b.GetUpperBound(), Count: b.GetCumulativeCount()})
				}
			}
		}
	}
	return s, err
}

func outcome(procedure string, label map[string]string, count uint64) api.Outcome {
	o := api.Outcome{Procedure: procedure, Result: label["result"], Reason: label["reason"], Count: count}
	for _, why := range policy.Reasons() {
		if why.Name == o.Reason && why != policy.OK {
			o.Text, o.Clause = why.Text, why.Clause
		}
	}
	return o
}
