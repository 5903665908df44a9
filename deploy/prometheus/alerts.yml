# For one installation, scraped copy by copy under any job name. See docs/running/deployment.md.
groups:
  - name: runrate
    rules:
      - alert: RunrateAbsent
        expr: absent(runrate_health_check)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No Runrate process reports metrics.

      - alert: RunrateProcessDown
        # Runrate's targets are told from others by what they reported before.
        expr: up == 0 and on (job, instance) last_over_time(runrate_health_check[1d])
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} cannot be scraped.'

      - alert: RunrateDatabaseUnreachable
        expr: runrate_health_check{check="database"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} cannot reach PostgreSQL.'

      - alert: RunrateConsumerDown
        expr: runrate_health_check{check="consumer"} == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} is not consuming from Kafka.'

      - alert: RunrateProjectionStalled
        # Every copy reports the whole lag, hence max. "unless" also holds when no projector is left.
        expr: >-
          max(runrate_projection_lag_events) > 0
          unless sum(rate(runrate_projected_events_total[2m])) > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Events are waiting and none is being projected, so reports are stale.

      - alert: RunrateBacklogHigh
        # Half the default RUNRATE_MAX_BACKLOG.
        expr: max(runrate_projection_lag_events) > 1000000
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Over a million events await projection, and imports may soon get 429.

      - alert: RunrateRelayStalled
        expr: >-
          max(runrate_relay_lag_events) > 0
          unless sum(rate(runrate_relayed_events_total[2m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Accepted events are not reaching Kafka.

      - alert: RunrateRelayFailing
        # The window is shorter than "for", so a single retry stays quiet.
        expr: sum(rate(runrate_relay_failures_total[5m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Sending events to Kafka keeps failing.

      - alert: RunrateProjectionFailing
        expr: sum(rate(runrate_projection_failures_total[5m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Projecting events keeps failing.

      - alert: RunrateJobsFailing
        # A job that fails is tried every ten minutes at the least.
        expr: sum by (queue) (rate(runrate_job_runs_total{outcome="failed"}[11m])) > 0
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: Jobs of the queue {{ $labels.queue }} keep failing.

      - alert: RunrateEventsSetAside
        # increase() misses a series whose first sample is already 1, which the second half catches.
        expr: >-
          sum by (kind) (
            increase(runrate_set_aside_total[1h]) > 0
            or (runrate_set_aside_total > 0 unless last_over_time(runrate_set_aside_total[1h] offset 1h))
          )
        labels: { severity: warning }
        annotations:
          summary: Work of kind {{ $labels.kind }} was set aside, and reports lack it until it is retried.

      - alert: RunrateServerErrors
        expr: >-
          sum(rate(runrate_http_requests_total{status=~"5..", route!~"/health/.*|/metrics"}[5m]))
          / sum(rate(runrate_http_requests_total{route!~"/health/.*|/metrics"}[5m])) > 0.05
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: Over 5% of requests fail with a server error.

      - alert: RunrateReportsSlow
        expr: >-
          histogram_quantile(0.95,
            sum by (le) (rate(runrate_http_request_duration_seconds_bucket{route=~"/reports/.*"}[5m]))
          ) > 2
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Over 5% of reports take more than 2 s.
