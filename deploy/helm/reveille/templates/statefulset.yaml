{{- $name := include "reveille.name" . -}}
{{- $mayBeRaw := has (dig "s1ap" "transport" "auto" .Values.config) (list "auto" "raw") -}}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}
  labels: {{- include "reveille.labels" . | nindent 4 }}
spec:
  serviceName: {{ $name }}
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels: {{- include "reveille.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- include "reveille.labels" . | nindent 8 }}
      annotations:
        checksum/config: {{ list .Values.config .Values.firstCode .Values.service.addresses | toJson | sha256sum | quote }}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false   # a Service named mme would set MME_ variables
      terminationGracePeriodSeconds: {{ .Values.stopSeconds }}
      {{- if .Values.hostNetwork }}
      hostNetwork: true
      dnsPolicy: ClusterFirstWithHostNet
      {{- end }}
      imagePullSecrets: {{ toJson .Values.image.pullSecrets }}
      nodeSelector: {{ toJson .Values.nodeSelector }}
      tolerations: {{ toJson .Values.tolerations }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "reveille.selector" . | nindent 14 }}
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: mme
          image: "{{ .Values.image.repository }}:{{ .Values.image.tag }}"
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args: [run, --config, /etc/reveille/$(POD_NAME).yaml]
          env:
            - {name: POD_NAME, valueFrom: {fieldRef: {fieldPath: metadata.name}}}
            - {name: MME_S1AP_LISTEN, valueFrom: {fieldRef: {fieldPath: status.podIP}}}
            {{- if dig "s11" "sgw" "" .Values.config }}
            - {name: MME_S11_LISTEN, valueFrom: {fieldRef: {fieldPath: status.podIP}}}
            {{- end }}
            - {name: MME_HTTP_LISTEN, value: "0.0.0.0:9412"}
            - {name: MME_HTTP_TOKEN, valueFrom: {secretKeyRef: {name: {{ include "reveille.tokenSecret" . }}, key: token}}}
            {{- with .Values.secrets.redis }}
            - {name: MME_STORE_REDIS, valueFrom: {secretKeyRef: {name: {{ . }}, key: url}}}
            {{- end }}
            {{- range .Values.env }}
            - {{ toJson . }}
            {{- end }}
          ports:
            - {name: s1ap, containerPort: 36412, protocol: {{ template "reveille.s1Protocol" . }}}
            - {name: s11, containerPort: 2123, protocol: UDP}
            - {name: http, containerPort: 9412}
          startupProbe:   # HTTP opens once the stored UEs are back
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          {{- if .Values.secrets.redis }}
          lifecycle:
            preStop:
              exec: {command: [mme, drain]}
          {{- end }}
          resources: {{ toJson .Values.resources }}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: {{ $mayBeRaw }}   # NET_RAW comes from the binary's file capabilities
            capabilities:
              drop: [ALL]
              {{- if $mayBeRaw }}
              add: [NET_RAW]
              {{- end }}
          volumeMounts:
            - {name: store, mountPath: /var/lib/reveille}
            - {name: config, mountPath: /etc/reveille, readOnly: true}
            {{- if .Values.secrets.subscribers }}
            - {name: subscribers, mountPath: /etc/subscribers, readOnly: true}
            {{- end }}
      volumes:
        - {name: config, configMap: {name: {{ $name }}}}
        {{- with .Values.secrets.subscribers }}
        - {name: subscribers, secret: {secretName: {{ . }}, defaultMode: 0440}}
        {{- end }}
  volumeClaimTemplates:
    - metadata: {name: store}
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.persistence.storageClass }}
        storageClassName: {{ . }}
        {{- end }}
        resources:
          requests: {storage: {{ .Values.persistence.size }}}
{{- if .Values.secrets.redis }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ $name }}
  labels: {{- include "reveille.labels" . | nindent 4 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {{- include "reveille.selector" . | nindent 6 }}
{{- end }}
