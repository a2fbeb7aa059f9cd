{{- with .Values.mappings.files }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "lothive.fullname" $ }}-mappings
  namespace: {{ $.Release.Namespace | quote }}
  labels:
    {{- include "lothive.labels" (list $ dict) | nindent 4 }}
data:
  {{- toYaml . | nindent 2 }}
{{- end }}
