replicas: 2
firstCode: 10
config:
  mme: {mcc: "999", mnc: "070", tacs: [1, 2]}
  s1ap: {transport: kernel}
  s11: {sgw: 192.0.2.20}
  s6a: {peer: 192.0.2.30, origin_realm: example.org}
  limits: {ues: 2000000}
secrets: {redis: redis, token: token}
service: {type: LoadBalancer, addresses: [192.0.2.10, 192.0.2.11]}
hostNetwork: true
persistence: {storageClass: fast}
serviceMonitor: {enabled: true, labels: {release: prometheus}}
env: [{name: TZ, value: Europe/Lisbon}]
