rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a dead process alerts, and a dead target that is not Runrate does not
    interval: 1m
    input_series:
      - series: runrate_health_check{job="pods", instance="a", check="database"}
        values: 1x4 stale
      - series: up{job="pods", instance="a"}
        values: 1x4 0x30
      - series: up{job="pods", instance="other"}
        values: 0x35
    alert_rule_test:
      - { alertname: RunrateProcessDown, eval_time: 8m, exp_alerts: [] }
      - { alertname: RunrateAbsent, eval_time: 8m, exp_alerts: [] }
      - alertname: RunrateProcessDown
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, job: pods, instance: a }
            exp_annotations:
              summary: a cannot be scraped.
      - alertname: RunrateAbsent
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No Runrate process reports metrics.

  - name: failing health checks alert, after time to reconnect
    interval: 1m
    input_series:
      - series: runrate_health_check{instance="a", check="database"}
        values: 1 0 1 1 0x10
      - series: runrate_health_check{instance="b", check="consumer"}
        values: 1 0 0 1 0x10
    alert_rule_test:
      - { alertname: RunrateDatabaseUnreachable, eval_time: 1m, exp_alerts: [] }
      - { alertname: RunrateConsumerDown, eval_time: 7m, exp_alerts: [] }
      - alertname: RunrateDatabaseUnreachable
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: critical, instance: a, check: database }
            exp_annotations:
              summary: a cannot reach PostgreSQL.
      - alertname: RunrateConsumerDown
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: warning, instance: b, check: consumer }
            exp_annotations:
              summary: b is not consuming from Kafka.

  - name: lag alerts only once nothing moves
    interval: 1m
    input_series:
      - series: runrate_projection_lag_events
        values: 500x30
      - series: runrate_projected_events_total{origin="kafka"}
        values: 0+100x15 1500x15
      - series: runrate_projected_events_total{origin="log"}
        values: 0x30
      - series: runrate_relay_lag_events
        values: 500x30
      - series: runrate_relayed_events_total
        values: 0+100x15 1500x15
    alert_rule_test:
      - { alertname: RunrateProjectionStalled, eval_time: 15m, exp_alerts: [] }
      - { alertname: RunrateRelayStalled, eval_time: 15m, exp_alerts: [] }
      - alertname: RunrateProjectionStalled
        eval_time: 25m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Events are waiting and none is being projected, so reports are stale.
      - alertname: RunrateRelayStalled
        eval_time: 25m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Accepted events are not reaching Kafka.

  - name: lag alerts when no projector is left, and an idle installation does not
    interval: 1m
    input_series:
      - series: runrate_projection_lag_events
        values: 0x10 3x10
      - series: runrate_relay_lag_events
        values: 0x20
    alert_rule_test:
      - { alertname: RunrateProjectionStalled, eval_time: 10m, exp_alerts: [] }
      - { alertname: RunrateRelayStalled, eval_time: 20m, exp_alerts: [] }
      - alertname: RunrateProjectionStalled
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Events are waiting and none is being projected, so reports are stale.

  - name: the lag that each copy reports is not added up
    interval: 1m
    input_series:
      - series: runrate_projection_lag_events{instance="a"}
        values: 600000x15 1200000x15
      - series: runrate_projection_lag_events{instance="b"}
        values: 600000x15 1200000x15
    alert_rule_test:
      - { alertname: RunrateBacklogHigh, eval_time: 15m, exp_alerts: [] }
      - alertname: RunrateBacklogHigh
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Over a million events await projection, and imports may soon get 429.

  - name: repeated failures alert, and a single one does not
    interval: 1m
    input_series:
      - series: runrate_relay_failures_total
        values: 0 1x14 2+1x15
      - series: runrate_projection_failures_total
        values: 0 1x14 2+1x15
    alert_rule_test:
      - { alertname: RunrateRelayFailing, eval_time: 4m, exp_alerts: [] }
      - { alertname: RunrateProjectionFailing, eval_time: 4m, exp_alerts: [] }
      - { alertname: RunrateRelayFailing, eval_time: 12m, exp_alerts: [] }
      - { alertname: RunrateProjectionFailing, eval_time: 12m, exp_alerts: [] }
      - alertname: RunrateRelayFailing
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Sending events to Kafka keeps failing.
      - alertname: RunrateProjectionFailing
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Projecting events keeps failing.

  - name: each event set aside alerts for an hour, the first of its series too
    interval: 1m
    input_series:
      - series: runrate_set_aside_total{kind="event"}
        values: _x5 1x90 2x10
    alert_rule_test:
      - { alertname: RunrateEventsSetAside, eval_time: 4m, exp_alerts: [] }
      - alertname: RunrateEventsSetAside
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: warning, kind: event }
            exp_annotations:
              summary: Work of kind event was set aside, and reports lack it until it is retried.
      - { alertname: RunrateEventsSetAside, eval_time: 80m, exp_alerts: [] }
      - alertname: RunrateEventsSetAside
        eval_time: 100m
        exp_alerts:
          - exp_labels: { severity: warning, kind: event }
            exp_annotations:
              summary: Work of kind event was set aside, and reports lack it until it is retried.

  - name: server errors alert, and probes neither cause nor dilute them
    interval: 1m
    input_series:
      - series: runrate_http_requests_total{route="/reports/mrr", status="200"}
        values: 0+90x40
      - series: runrate_http_requests_total{route="/reports/mrr", status="404"}
        values: 0+10x40
      - series: runrate_http_requests_total{route="/reports/mrr", status="500"}
        values: 0x20 10+10x20
      - series: runrate_http_requests_total{route="/health/ready", status="503"}
        values: 0+1000x40
    alert_rule_test:
      - { alertname: RunrateServerErrors, eval_time: 20m, exp_alerts: [] }
      - alertname: RunrateServerErrors
        eval_time: 40m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Over 5% of requests fail with a server error.

  - name: slow reports alert, and slow imports do not
    interval: 1m
    input_series:
      - series: runrate_http_request_duration_seconds_bucket{route="/reports/mrr", le="1"}
        values: 0+10x20 200x20
      - series: runrate_http_request_duration_seconds_bucket{route="/reports/mrr", le="5"}
        values: 0+10x40
      - series: runrate_http_request_duration_seconds_bucket{route="/reports/mrr", le="+Inf"}
        values: 0+10x40
      - series: runrate_http_request_duration_seconds_bucket{route="/data/invoices", le="1"}
        values: 0x40
      - series: runrate_http_request_duration_seconds_bucket{route="/data/invoices", le="5"}
        values: 0+10x40
      - series: runrate_http_request_duration_seconds_bucket{route="/data/invoices", le="+Inf"}
        values: 0+10x40
    alert_rule_test:
      - { alertname: RunrateReportsSlow, eval_time: 20m, exp_alerts: [] }
      - alertname: RunrateReportsSlow
        eval_time: 40m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Over 5% of reports take more than 2 s.

  - interval: 1m
    input_series:
      - series: 'runrate_job_runs_total{queue="billing",outcome="failed"}'
        values: '0+1x40 40x30'
    alert_rule_test:
      - eval_time: 35m
        alertname: RunrateJobsFailing
        exp_alerts:
          - exp_labels: { severity: warning, queue: billing }
            exp_annotations: { summary: Jobs of the queue billing keep failing. }
      - eval_time: 60m
        alertname: RunrateJobsFailing
        exp_alerts: []
