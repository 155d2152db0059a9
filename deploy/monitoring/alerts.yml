# Prometheus rules, for a scrape job named datagate. docs/monitoring.md says what to do about each.
groups:
  - name: datagate
    rules:
      - alert: DatagateDown
        expr: up{job="datagate"} == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: '{{ $labels.instance }} does not answer'}
      - alert: DatagateDatabaseDown
        expr: datagate_database_up == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: '{{ $labels.instance }} cannot reach its database'}
      - alert: DatagateWritesFailing
        expr: increase(datagate_database_failed_writes_total[5m]) > 0 and datagate_database_up == 1
        for: 6m
        labels: {severity: critical}
        annotations: {summary: '{{ $labels.instance }} cannot write to its database'}
      - alert: DatagateFailing
        expr: sum(rate(datagate_http_requests_total{code="500"}[10m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: 'Requests fail in the gateway itself'}
      - alert: DatagateManyUnavailable
        expr: sum(rate(datagate_verdicts_total{status="unavailable"}[10m])) / sum(rate(datagate_verdicts_total[10m])) > 0.1
        for: 15m
        labels: {severity: warning}
        annotations: {summary: 'Over a tenth of the verdicts are unavailable'}
      - alert: DatagateSlowLinks
        expr: histogram_quantile(0.5, sum by (le) (rate(datagate_http_request_duration_seconds_bucket{route="/resolve/*"}[10m]))) > 0.25
        for: 15m
        labels: {severity: warning}
        annotations: {summary: 'Half of the links take over a quarter of a second'}
      - alert: DatagateSourceFailing
        expr: sum by (source) (rate(datagate_source_calls_total{outcome="error"}[15m])) / sum by (source) (rate(datagate_source_calls_total[15m])) > 0.5
        for: 30m
        labels: {severity: warning}
        annotations: {summary: 'Most calls to {{ $labels.source }} fail'}
      - alert: DatagateBackgroundStopped
        expr: sum(increase(datagate_chore_runs_total{outcome="ok"}[15m])) == 0
        for: 15m
        labels: {severity: warning}
        annotations: {summary: 'No replica does background work'}
      - alert: DatagateChoreFailing
        expr: sum by (chore) (increase(datagate_chore_runs_total{outcome="error"}[15m])) > 2
        for: 15m
        labels: {severity: warning}
        annotations: {summary: 'The chore "{{ $labels.chore }}" keeps failing'}
      - alert: DatagateDepositsPaused
        expr: max by (repository) (datagate_deposits_paused) == 1
        for: 5m
        labels: {severity: warning}
        annotations: {summary: 'The deposits of {{ $labels.repository }} are paused'}
      - alert: DatagateDepositsRefused
        expr: max by (repository) (datagate_deposits_refused) > 0
        for: 1h
        labels: {severity: info}
        annotations: {summary: 'DataCite has refused records of {{ $labels.repository }}'}
      - alert: DatagateProfilesFailing
        expr: max(datagate_profiles_failing) > 0
        for: 1d
        labels: {severity: info}
        annotations: {summary: 'A profile has been unusable for a day'}
      - alert: DatagateReviewsWaiting
        expr: max(datagate_reviews_waiting) + max(datagate_networks_waiting) > 0
        for: 3d
        labels: {severity: info}
        annotations: {summary: 'Something has waited three days for a reviewer'}
