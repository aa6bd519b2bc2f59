groups:
  - name: liqload
    rules:
      - alert: LiqloadDatabaseDown
        expr: liqload_database_up == 0 or absent(liqload_database_up)
        for: 5m
      - alert: LiqloadDiskFull
        expr: liqload_disk_full == 1
        for: 2m
      - alert: LiqloadSourceStale
        expr: max by (source) (liqload_newest_reading_age_seconds) > 3 * 86400
        for: 1h
      - alert: LiqloadRunFailed
        expr: delta(liqload_runs{state="failed"}[1h]) > 0
      - alert: LiqloadNoWorker
        expr: liqload_workers == 0
        for: 5m
      - alert: LiqloadRunStalled
        expr: liqload_run_stalled_seconds > 1800
      - alert: LiqloadRescoringStalled
        expr: liqload_rescoring_wait_seconds > 3600
      - alert: LiqloadSourceDown
        expr: liqload_source_failing_seconds > 3600
      - alert: LiqloadBackupFailing
        expr: liqload_backup_failing_seconds > 0
      - alert: LiqloadBackupOld
        expr: liqload_backup_age_seconds > 2 * 86400
        for: 1h
      - alert: LiqloadDeliveriesBehind
        expr: liqload_delivery_wait_seconds > 3600
      - alert: LiqloadWebhookStopped
        expr: liqload_webhook_stopped == 1
      - alert: LiqloadManyWellsSilent
        expr: delta(liqload_wells_silent[1d]) > 10
      - alert: LiqloadServerErrors
        expr: sum(rate(liqload_requests_total{status=~"5.."}[10m])) > 0
        for: 10m
      - alert: LiqloadManyWellsSlumping
        expr: delta(liqload_wells_by_diagnosis{diagnosis="loading"}[1d]) > 10
