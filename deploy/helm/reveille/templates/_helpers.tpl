{{/* Short enough for the suffixes of pods and Services. */}}
{{- define "reveille.name" -}}
{{- ternary .Release.Name (printf "%s-reveille" .Release.Name) (contains "reveille" .Release.Name) | trunc 50 | trimSuffix "-" -}}
{{- end -}}

{{- define "reveille.selector" -}}
app.kubernetes.io/name: reveille
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "reveille.labels" -}}
{{ include "reveille.selector" . }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ .Chart.Name }}-{{ .Chart.Version }}
{{- end -}}

{{- define "reveille.tokenSecret" -}}
{{- .Values.secrets.token | default (printf "%s-token" (include "reveille.name" .)) -}}
{{- end -}}

{{/* Refuses values that would render, but not serve. */}}
{{- define "reveille.check" -}}
{{- $replicas := int .Values.replicas -}}
{{- if and (gt $replicas 1) (not .Values.secrets.redis) -}}
  {{- fail "more than one replica is a pool: set secrets.redis" -}}
{{- end -}}
{{- if and .Values.secrets.redis (not (and (dig "s11" "sgw" "" .Values.config) (dig "s6a" "peer" "" .Values.config))) -}}
  {{- fail "a pool shares its SGW and HSS: set config.s11.sgw and config.s6a.peer" -}}
{{- end -}}
{{- if gt (add .Values.firstCode $replicas) 256 -}}
  {{- fail "MME codes end at 255: lower firstCode" -}}
{{- end -}}
{{- if and .Values.service.addresses (lt (len .Values.service.addresses) $replicas) -}}
  {{- fail "service.addresses needs one address for each replica" -}}
{{- end -}}
{{- if hasKey .Values.config "http" -}}
  {{- fail "config.http is the chart's, for its probes: set secrets.token, and leave TLS to an Ingress" -}}
{{- end -}}
{{- end -}}

{{- define "reveille.s1Protocol" -}}
{{- eq (dig "s1ap" "transport" "auto" .Values.config) "udp" | ternary "UDP" "SCTP" -}}
{{- end -}}
