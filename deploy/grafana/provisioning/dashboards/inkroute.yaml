apiVersion: 1
providers:
  - name: inkroute
    type: file
    options: {path: /etc/grafana/dashboards}
