# For deploy/compose. The alerts and the dashboard expect the job "reveille".
global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: reveille
    static_configs:
      - targets: ["mme:9412"]
    dns_sd_configs:   # the pool's members, if that profile is up
      - {names: [pool], type: A, port: 9412, refresh_interval: 10s}
