{{- include "reveille.check" . -}}
# A file for each pod, since the image has no shell to work out a code from an ordinal.
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "reveille.name" . }}
  labels: {{- include "reveille.labels" . | nindent 4 }}
data:
{{- range $i := until (int .Values.replicas) }}
  {{- $pod := printf "%s-%d" (include "reveille.name" $) $i }}
  {{- $realm := dig "s6a" "origin_realm" "localdomain" $.Values.config }}
  {{- $own := dict "mme" (dict "name" $pod "code" (add $.Values.firstCode $i)) "s6a" (dict "origin_host" (printf "%s.%s" $pod $realm)) }}
  {{- if and $.Values.service.addresses (dig "s11" "sgw" "" $.Values.config) }}
    {{- $_ := set $own "s11" (dict "advertise" (index $.Values.service.addresses $i)) }}
  {{- end }}
  {{- if $.Values.secrets.subscribers }}
    {{- $_ := set $own "subscribers" (dict "file" "/etc/subscribers/subscribers.yaml") }}
  {{- end }}
  {{ $pod }}.yaml: | {{- mergeOverwrite (deepCopy $.Values.config) $own | toYaml | nindent 4 }}
{{- end }}
