{{- if .Values.prometheusRule.enabled }}
{{- /* The Prometheus Operator names the job after the Service. */}}
{{- $release := printf "namespace=%q, job=%q" .Release.Namespace (include "lothive.fullname" .) }}
{{- $group := (.Files.Get "files/alerts.yaml" | fromYaml).groups | first }}
{{- $rules := list }}
{{- range $rule := $group.rules }}
  {{- $own := get $.Values.prometheusRule.alerts $rule.alert | default dict }}
  {{- $expr := replace `job="lothive"` $release $rule.expr }}
  {{- if hasKey $own "threshold" }}
    {{- $expr = regexReplaceAllLiteral "[0-9.]+$" $expr (toJson $own.threshold) }}
  {{- end }}
  {{- $link := replace "docs/runbook.md" $.Values.prometheusRule.runbookUrl $rule.annotations.runbook_url }}
  {{- $changes := dict "expr" $expr "annotations" (dict "runbook_url" $link) }}
  {{- if dig "enabled" true $own }}
    {{- $rules = mergeOverwrite $rule $changes (pick $own "for" "labels") | append $rules }}
  {{- end }}
{{- end }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "lothive.metadata" (list . .Values.prometheusRule.labels) | nindent 2 }}
spec:
  groups:
    - name: {{ $group.name }}
      rules:
        {{- toYaml $rules | nindent 8 }}
{{- end }}
