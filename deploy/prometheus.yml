# Write a key for it with: liqload keys create prometheus --scope read > liqload.key
rule_files:
  - prometheus-alerts.yml
scrape_configs:
  - job_name: liqload
    scrape_interval: 1m
    metrics_path: /metrics
    authorization:
      credentials_file: liqload.key
    static_configs:
      - targets: ["127.0.0.1:8000"]
