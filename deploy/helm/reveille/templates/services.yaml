{{- $name := include "reveille.name" . -}}
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  labels: {{- include "reveille.labels" . | nindent 4 }}
spec:
  clusterIP: None
  selector: {{- include "reveille.selector" . | nindent 4 }}
  ports:
    - {name: http, port: 9412, targetPort: http}
{{- range $i := until (int .Values.replicas) }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-{{ $i }}
  labels: {{- include "reveille.labels" $ | nindent 4 }}
  annotations: {{- toYaml $.Values.service.annotations | nindent 4 }}
spec:
  type: {{ $.Values.service.type }}
  {{- $balanced := eq $.Values.service.type "LoadBalancer" }}
  {{- with $.Values.service.addresses }}
  {{ ternary "loadBalancerIP" "clusterIP" $balanced }}: {{ index . $i | quote }}
  {{- end }}
  {{- if $balanced }}
  externalTrafficPolicy: Local   # s1ap.allow and s11.allow need the peer's own address
  {{- end }}
  publishNotReadyAddresses: true   # a member that drains, or has lost its HSS, still serves its UEs
  selector:
    statefulset.kubernetes.io/pod-name: {{ $name }}-{{ $i }}
  ports:
    - {name: s1ap, port: 36412, protocol: {{ template "reveille.s1Protocol" $ }}}
    - {name: s11, port: 2123, protocol: UDP}
{{- end }}
