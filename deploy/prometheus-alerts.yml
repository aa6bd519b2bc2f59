groups:
  - name: liqload
    rules:
      - alert: LiqloadDatabaseDown
        expr: liqload_database_up == 0 or absent(liqload_database_up)
        for: 5m
      - alert: LiqloadSourceStale
        expr: max by (source) (liqload_newest_reading_age_seconds) > 3 * 86400
        for: 1h
      - alert: LiqloadRunFailed
        expr: delta(liqload_runs{state="failed"}[1h]) > 0
      - alert: LiqloadRunsNotTakenUp
        expr: liqload_runs{state="queued"} > 0
        for: 1h
      - alert: LiqloadWebhooksBehind
        expr: liqload_deliveries{state="pending"} > 0
        for: 1h
      - alert: LiqloadServerErrors
        expr: sum(rate(liqload_requests_total{status=~"5.."}[10m])) > 0
        for: 10m
      - alert: LiqloadManyWellsSlumping
        expr: delta(liqload_wells_by_behaviour{behaviour="slumping"}[1d]) > 10
