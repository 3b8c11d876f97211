{{- if not .Values.secrets.token }}
{{- $name := include "reveille.tokenSecret" . }}
apiVersion: v1
kind: Secret
metadata:
  name: {{ $name }}
  labels: {{- include "reveille.labels" . | nindent 4 }}
data:
  {{- /* An upgrade keeps the token that is there. */}}
  token: {{ lookup "v1" "Secret" .Release.Namespace $name | dig "data" "token" (randAlphaNum 32 | b64enc) }}
{{- end }}
