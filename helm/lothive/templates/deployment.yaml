{{- $folders := dict "secrets" (include "lothive.secrets" . | trim) "mappings" (include "lothive.mappings" . | trim) -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "lothive.metadata" (list . dict) | nindent 2 }}
spec:
  replicas: {{ .Values.replicaCount }}
  {{- with .Values.strategy }}
  strategy:
    {{- toYaml . | nindent 4 }}
  {{- end }}
  selector:
    matchLabels:
      {{- include "lothive.selectorLabels" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "lothive.labels" (list . .Values.podLabels) | nindent 8 }}
      annotations:
        checksum/mappings: {{ toJson .Values.mappings.files | sha256sum | quote }}
        {{- with .Values.podAnnotations }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    spec:
      serviceAccountName: {{ include "lothive.serviceAccountName" . | quote }}
      automountServiceAccountToken: false
      # They would set variables such as LOTHIVE_PORT, among the service's own.
      enableServiceLinks: false
      terminationGracePeriodSeconds: {{ .Values.terminationGracePeriodSeconds }}
      {{- with .Values.podSecurityContext }}
      securityContext:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- range $name, $value := pick .Values "imagePullSecrets" "priorityClassName" "nodeSelector" "tolerations" "affinity" "topologySpreadConstraints" }}
      {{- if $value }}
      {{- dict $name $value | toYaml | nindent 6 }}
      {{- end }}
      {{- end }}
      containers:
        - name: lothive
          image: {{ include "lothive.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args:
            - serve
            {{- range $name, $value := .Values.planning.parameters }}
            - {{ printf "--param=%s=%s" $name (include "lothive.text" $value) | quote }}
            {{- end }}
            {{- range .Values.extraArgs }}
            - {{ quote . }}
            {{- end }}
          env:
            {{- include "lothive.env" . | trim | nindent 12 }}
            {{- with .Values.extraEnv }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          {{- with .Values.extraEnvFrom }}
          envFrom:
            {{- toYaml . | nindent 12 }}
          {{- end }}
          ports:
            - name: http
              containerPort: {{ .Values.http.port }}
          terminationMessagePolicy: FallbackToLogsOnError
          {{- range $name, $value := pick .Values "startupProbe" "livenessProbe" "readinessProbe" "resources" "securityContext" }}
          {{- if $value }}
          {{- dict $name $value | toYaml | nindent 10 }}
          {{- end }}
          {{- end }}
          volumeMounts:
            - name: tmp
              mountPath: /tmp
            {{- range $name, $sources := $folders }}
            {{- if $sources }}
            - name: {{ $name }}
              mountPath: /etc/lothive/{{ $name }}
              readOnly: true
            {{- end }}
            {{- end }}
            {{- with .Values.extraVolumeMounts }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
      volumes:
        - name: tmp
          emptyDir:
            sizeLimit: {{ .Values.tmpSizeLimit | quote }}
        {{- range $name, $sources := $folders }}
        {{- if $sources }}
        - name: {{ $name }}
          projected:
            sources:
              {{- $sources | nindent 14 }}
        {{- end }}
        {{- end }}
        {{- with .Values.extraVolumes }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
