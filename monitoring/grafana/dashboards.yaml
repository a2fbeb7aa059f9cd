apiVersion: 1
providers:
  - name: lothive
    type: file
    options:
      path: /etc/grafana/dashboards
