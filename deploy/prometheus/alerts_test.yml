# promtool test rules alerts_test.yml
# Each alert fires for one series, and stays quiet for a near miss.
rule_files: [alerts.yml]

tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="reveille",instance="bad"}', values: 1 0x5}
      - {series: 'up{job="reveille",instance="good"}', values: 1 1 1 1 1 0}
      - {series: 'up{job="other",instance="good"}', values: 0x6}
    alert_rule_test:
      - alertname: MMEDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad, job: reveille}
            exp_annotations: {summary: "bad does not answer."}

  - interval: 1m
    input_series:
      - {series: 'process_start_time_seconds{job="reveille",instance="bad"}', values: 1 2 3 4 4 4}
      - {series: 'process_start_time_seconds{job="reveille",instance="good"}', values: 1 2x4}
    alert_rule_test:
      - alertname: MMERestarting
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad, job: reveille}
            exp_annotations: {summary: "bad has restarted 3 times in 15 minutes. Its log says why."}

  - interval: 1m
    input_series:
      - {series: 'mme_enbs{instance="bad"}', values: 10 5x4}
      - {series: 'mme_enbs{instance="good"}', values: 10 9x4}
      - {series: 'mme_enbs{instance="new"}', values: 0x5}
    alert_rule_test:
      - alertname: MMELostENodeBs
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad}
            exp_annotations: {summary: "bad has lost half or more of its eNodeBs; 5 remain."}

  - interval: 1m
    input_series:
      - {series: 'mme_service_requests_total{instance="bad",result="accepted"}', values: 0+90x15}
      - {series: 'mme_service_requests_total{instance="bad",result="failed"}', values: 0+10x15}
      - {series: 'mme_service_requests_total{instance="good",result="rejected"}', values: 0+99x15}
      - {series: 'mme_service_requests_total{instance="good",result="failed"}', values: 0+1x15}
    alert_rule_test:
      - alertname: MMEServiceRequestsFailing
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad}
            exp_annotations: {summary: "10% of service requests fail at bad. The metric's reason says why."}

  - interval: 1m
    input_series:
      - {series: 'mme_service_request_duration_seconds_bucket{instance="bad",le="0.5"}', values: 0+90x15}
      - {series: 'mme_service_request_duration_seconds_bucket{instance="bad",le="1"}', values: 0+100x15}
      - {series: 'mme_service_request_duration_seconds_bucket{instance="bad",le="+Inf"}', values: 0+100x15}
      - {series: 'mme_service_request_duration_seconds_bucket{instance="good",le="0.5"}', values: 0+100x15}
      - {series: 'mme_service_request_duration_seconds_bucket{instance="good",le="1"}', values: 0+100x15}
      - {series: 'mme_service_request_duration_seconds_bucket{instance="good",le="+Inf"}', values: 0+100x15}
    alert_rule_test:
      - alertname: MMEServiceRequestsSlow
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: "One wake in a hundred takes over half a second at bad."}

  - interval: 1m
    input_series:
      - {series: 'mme_pagings_total{instance="bad",result="answered"}', values: 0+5x15}
      - {series: 'mme_pagings_total{instance="bad",result="unanswered"}', values: 0+5x15}
      - {series: 'mme_pagings_total{instance="bad",result="unreachable"}', values: 0+90x15}
      - {series: 'mme_pagings_total{instance="good",result="answered"}', values: 0+9x15}
      - {series: 'mme_pagings_total{instance="good",result="unanswered"}', values: 0+1x15}
    alert_rule_test:
      - alertname: MMEPagingUnanswered
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: "50% of pagings go unanswered at bad."}

  - interval: 1m
    input_series:
      - {series: 'mme_overload_level{instance="bad"}', values: 2x10}
      - {series: 'mme_overload_level{instance="good"}', values: 0x7 3x2}
    alert_rule_test:
      - alertname: MMECongested
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: "bad is shedding requests, at level 2."}

  - interval: 1m
    input_series:
      - {series: 'mme_s11_events_total{instance="bad",event="timed_out"}', values: 0+1x10}
      - {series: 'mme_s11_events_total{instance="good",event="timed_out"}', values: 0x4 1x5}
    alert_rule_test:
      - alertname: MMEGatewaySilent
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad, event: timed_out}
            exp_annotations: {summary: "An SGW leaves requests from bad unanswered."}

  - interval: 1m
    input_series:
      - {series: 'mme_s6a_peers_up{instance="bad"}', values: 1 0x4}
      - {series: 'mme_s6a_peers_up{instance="good"}', values: 2 1x4}
    alert_rule_test:
      - alertname: MMEWithoutHSS
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad}
            exp_annotations: {summary: "bad has no S6a peer, so no UE can attach."}

  - interval: 1m
    input_series:
      - {series: 'mme_vlr_up{instance="bad"}', values: 1 0x4}
      - {series: 'mme_vlr_up{instance="good"}', values: 1x4 0}
    alert_rule_test:
      - alertname: MMEWithoutVLR
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: "bad has no VLR, so calls and SMS fail."}

  - interval: 1m
    input_series:
      - {series: 'mme_pool_redis_up{instance="bad"}', values: 1 0x4}
      - {series: 'mme_pool_redis_up{instance="good"}', values: 1x4 0}
    alert_rule_test:
      - alertname: MMEWithoutRedis
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: "bad cannot reach Redis. It serves on, but no other member would learn of its new UEs."}

  - interval: 1m
    input_series:
      - {series: 'mme_store_behind{instance="bad"}', values: 0 1x4}
      - {series: 'mme_store_behind{instance="good"}', values: 0 1 0x3}
    alert_rule_test:
      - alertname: MMEStoreBehind
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad}
            exp_annotations: {summary: "bad is not saving its UEs. Check its disk and limits.store_size."}

  - interval: 1m
    input_series:
      - {series: 'mme_limit{instance="bad",limit="ues"}', values: 100x10}
      - {series: 'mme_limit_used{instance="bad",limit="ues"}', values: 95x10}
      - {series: 'mme_limit{instance="bad",limit="enbs"}', values: 100x10}
      - {series: 'mme_limit_used{instance="bad",limit="enbs"}', values: 90x10}
    alert_rule_test:
      - alertname: MMENearLimit
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad, limit: ues}
            exp_annotations: {summary: "bad has used 95% of limits.ues."}

  - interval: 1m
    input_series:
      - {series: 'mme_limit_refusals_total{instance="bad",limit="ues"}', values: 0x3 1 1}
      - {series: 'mme_limit_refusals_total{instance="good",limit="log_rate"}', values: 0+9x5}
    alert_rule_test:
      - alertname: MMEAtLimit
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad, limit: ues}
            exp_annotations: {summary: "limits.ues is turning work away at bad."}

  - interval: 1m
    input_series:
      - {series: 'mme_last_reload_successful{instance="bad"}', values: 1 0x9}
      - {series: 'mme_last_reload_successful{instance="good"}', values: 1 0x6 1x2}
    alert_rule_test:
      - alertname: MMEReloadRefused
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: "bad refused its changed files, and would not start with them. Run mme check."}

  - interval: 1m
    input_series:
      - {series: 'mme_panics_total{instance="bad"}', values: 0x15 1x4}
      - {series: 'mme_panics_total{instance="good"}', values: 0 1x19}
    alert_rule_test:
      - alertname: MMEPanicked
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: "A bug cut an event short at bad. The log has the stack."}
