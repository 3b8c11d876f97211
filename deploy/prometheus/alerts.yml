groups:
  - name: reveille
    rules:
      - alert: MMEDown
        expr: up{job="reveille"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: MMERestarting
        expr: changes(process_start_time_seconds{job="reveille"}[15m]) >= 3
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has restarted {{ $value }} times in 15 minutes. Its log says why."

      - alert: MMELostENodeBs
        expr: mme_enbs <= max_over_time(mme_enbs[1h]) / 2 and max_over_time(mme_enbs[1h]) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has lost half or more of its eNodeBs; {{ $value }} remain."

      - alert: MMEServiceRequestsFailing
        expr: |
          sum by (instance) (rate(mme_service_requests_total{result="failed"}[5m]))
            / sum by (instance) (rate(mme_service_requests_total[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of service requests fail at {{ $labels.instance }}. The metric's reason says why."

      - alert: MMEServiceRequestsSlow
        expr: histogram_quantile(0.99, sum by (instance, le) (rate(mme_service_request_duration_seconds_bucket[5m]))) > 0.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "One wake in a hundred takes over half a second at {{ $labels.instance }}."

      - alert: MMEPagingUnanswered
        expr: |
          sum by (instance) (rate(mme_pagings_total{result="unanswered"}[10m]))
            / sum by (instance) (rate(mme_pagings_total{result=~"answered|unanswered"}[10m])) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of pagings go unanswered at {{ $labels.instance }}."

      - alert: MMECongested
        expr: mme_overload_level > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is shedding requests, at level {{ $value }}."

      - alert: MMEGatewaySilent
        expr: rate(mme_s11_events_total{event="timed_out"}[2m]) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "An SGW leaves requests from {{ $labels.instance }} unanswered."

      - alert: MMEWithoutHSS
        expr: mme_s6a_peers_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has no S6a peer, so no UE can attach."

      - alert: MMEWithoutVLR
        expr: mme_vlr_up == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has no VLR, so calls and SMS fail."

      - alert: MMEWithoutRedis
        expr: mme_pool_redis_up == 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot reach Redis. It serves on, but no other member would learn of its new UEs."

      - alert: MMEStoreBehind
        expr: mme_store_behind == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is not saving its UEs. Check its disk and limits.store_size."

      - alert: MMENearLimit
        expr: mme_limit_used / mme_limit > 0.9
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has used {{ $value | humanizePercentage }} of limits.{{ $labels.limit }}."

      - alert: MMEAtLimit
        expr: increase(mme_limit_refusals_total{limit!="log_rate"}[5m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "limits.{{ $labels.limit }} is turning work away at {{ $labels.instance }}."

      - alert: MMEReloadRefused
        expr: mme_last_reload_successful == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} refused its changed files, and would not start with them. Run mme check."

      - alert: MMEPanicked
        expr: increase(mme_panics_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "A bug cut an event short at {{ $labels.instance }}. The log has the stack."
