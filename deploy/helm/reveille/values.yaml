image:
  repository: reveille      # push the result of `make image` where the cluster can pull it
  tag: latest
  pullPolicy: IfNotPresent
  pullSecrets: []

replicas: 1                 # more than one needs secrets.redis
firstCode: 1                # the MME code of pod 0; the others count up

# mme.yaml. The chart sets each member's name, code, Diameter identity and addresses.
config:
  s1ap:
    transport: auto         # with kernel, the pod needs no capability
  log:
    format: json
  # s11: {sgw: 192.0.2.20}
  # s6a: {peer: 192.0.2.30}

# The names of Secrets that you have made.
secrets:
  token: ""                 # key "token", for the API; without it, the chart makes one
  subscribers: ""           # key "subscribers.yaml", for the built-in HSS
  redis: ""                 # key "url"; makes the members a pool

# Each member has a Service of its own, since an eNodeB connects to them all.
service:
  type: ClusterIP           # LoadBalancer for eNodeBs outside the cluster
  addresses: []             # one fixed address for each member, which its SGW is told too
  annotations: {}

hostNetwork: false          # use the node's address, with no NAT; one member to a node

persistence:
  size: 5Gi
  storageClass: ""

stopSeconds: 120            # to drain, or to save the contexts

serviceMonitor:
  enabled: false            # needs the Prometheus Operator
  interval: 15s
  labels: {}

resources:
  requests: {cpu: 250m, memory: 256Mi}
env: []
nodeSelector: {}
tolerations: []
