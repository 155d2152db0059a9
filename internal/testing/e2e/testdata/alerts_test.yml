rule_files: [../../../../deploy/monitoring/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'datagate_database_up{instance="a"}', values: 1 1 0 0 0 1}
      - {series: 'datagate_source_calls_total{source="CDA",outcome="error"}', values: 0+9x60}
      - {series: 'datagate_source_calls_total{source="CDA",outcome="ok"}', values: 0+1x60}
      - {series: 'datagate_source_calls_total{source="MAST",outcome="error"}', values: 0+1x60}
      - {series: 'datagate_source_calls_total{source="MAST",outcome="ok"}', values: 0+9x60}
    alert_rule_test:
      - {alertname: DatagateDatabaseDown, eval_time: 2m, exp_alerts: []}
      - alertname: DatagateDatabaseDown
        eval_time: 4m
        exp_alerts: [{exp_labels: {instance: a, severity: critical}, exp_annotations: {summary: a cannot reach its database}}]
      - alertname: DatagateSourceFailing
        eval_time: 50m
        exp_alerts: [{exp_labels: {source: CDA, severity: warning}, exp_annotations: {summary: Most calls to CDA fail}}]
