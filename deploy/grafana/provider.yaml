apiVersion: 1
providers:
  - name: Reveille
    type: file
    options: {path: /etc/grafana/reveille}
