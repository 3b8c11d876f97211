mme:
  name: "north (1)"
  mcc: "999"
  mnc: "070"
  extra_plmns: [{mcc: "001", mnc: "01"}]
  group_id: 2
  code: 3
  relative_capacity: 4
  tacs: [1, 2, 3]
  tai_lists: [[1, 2], [3]]
  network_name: "Réseau Nord"
  network_short_name: Nord
  ims_voice: true
  extended_service_request: false
  time_zones: [{tacs: [1, 2], zone: Asia/Kathmandu}]
s1ap:
  listen: "192.0.2.10:36413"
  transport: kernel
  extra_addresses: [192.0.2.11, "2001:db8::11"]
  allow: [192.0.2.0/24, "2001:db8::/32"]
s11:
  listen: "0.0.0.0:2124"
  advertise: 192.0.2.12
  user_plane: "192.0.2.13:2153"
  sgw: "192.0.2.20:2123"
  pgw: 192.0.2.21
  gateways: [{apn: ims, tacs: [1], sgw: "192.0.2.22:2123", pgw: 192.0.2.23}]
  t3: 1.5s
  n3: 0
  echo_interval: 2m
  local_networks: [{lhn: campus, sgw: "192.0.2.25:2123", pgw: 192.0.2.26}]
  modify_access_bearers: false
  needless_notifications: 3
  max_delay: 150ms
  allow: [198.51.100.7/32]
s6a:
  peer: "192.0.2.30:3868"
  second_peer: "[2001:db8::31]:3868"
  transport: sctp
  origin_host: mme.example.org
  origin_realm: example.org
  destination_realm: example.net
  destination_host: hss.example.net
  timeout: 5s
  watchdog: 31s
  causes: {3002: 15, 5001: 7}
t6a:
  peer: "192.0.2.40:3868"
  transport: sctp
  destination_realm: example.com
sgs:
  vlr: "192.0.2.50:29119"
  builtin: false
  transport: udp
  lac: 3
  areas: [{tacs: [1], lac: 4}]
  timeout: 7s
csfb:
  accept_combined: true
  t3442: 2m
s102:
  iws: "192.0.2.51:23273"
  builtin: false
  listen: "192.0.2.10:23274"
  timeout: 3s
  retries: 4
congestion:
  rate: 500
  burst: 50
  by_load: false
  t3346_min: 2m
  t3346_max: 4m
  overload: false
  throttle: false
events:
  webhook: "https://example.org/reveille"
  queue: 7
  retries: 0
  timeout: 9s
subscribers:
  file: /etc/mme/user_db.csv
policy:
  reauthenticate:
    every: 50
    age: 12h
  groups: {
    meters: ["001010000000100..001010000000199", "0010177*"],
    staff: ["001010000000001"]}
  rules: [
    {name: a, match: {type: [control_plane], imsi: ["00101*"], group: [meters], tac: [1], cell: [257], csg: [0], rat: [nb-iot], apn: [iot], rrc_cause: [mo-data], low_priority: false}, action: reject, cause: congestion, t3346: 10m, t3448: 30s, shadow: true},
    {name: b, match: {type: [mo_csfb], emergency: true}, action: reject, cause: cs_service_temporarily_not_available, t3442: 0},
    {name: c, match: {}, action: accept, refuse_paging_restriction: true}]
security:
  integrity: [eia3]
  ciphering: [eea0, eea1]
timers:
  t3412: 1h
  t3413: 11s
  t3422: 12s
  t3450: 13s
  t3460: 14s
  t3470: 15s
  t3485: 16s
  t3486: 17s
  t3489: 18s
  t3495: 19s
  t3396: 20m
  mobile_reachable_margin: 21m
  implicit_detach: 22m
  handover: 23s
  guti_lifetime: 1d
paging:
  retries: 5
  last_enb_first: false
  priority_arp: 6
limits:
  enbs: 7
  half_open: 9
  ues: 8
  unauthenticated: 10
  message_size: 64KiB
  nesting: 11
  send_queue: 1MiB
  s11_pending: 12
  s6a_pending: 13
  ue_procedures: 14
  ue_packets: 15
  config_file: 2MiB
  subscriber_file: 1GiB
  store_size: 3GiB
  log_rate: 17
emergency:
  apn: sos
  qci: 69
  arp: 2
  ambr: {uplink: 256kbps, downlink: 2Mbps}
  pgw: 192.0.2.24
  unauthenticated: true
  numbers: [112, "000"]
rlos:
  apn: rlos
  qci: 8
  arp: 14
  ambr: {uplink: 64kbps, downlink: 128kbps}
  pgw: 192.0.2.27
  authenticate: false
racs:
  enabled: true
  max_entries: 12
  dictionary: [{id: "0123456780000000000a", capability: "040b4801"}]
iot:
  psm: false
  edrx: false
  control_plane: false
  max_active_time: 1m
  max_periodic_tau: 2d
  buffered_packets: 9
gateway:
  listen: "192.0.2.40:2123"
  user_plane: "192.0.2.41:2152"
  pool: 10.45.0.0/24
  pool6: "fd00:45::/56"
  dns: [192.0.2.53]
  pcscf: [192.0.2.60, "2001:db8::60"]
  mtu: 1300
  tun: off
  tun_name: lte0
store:
  dir: /var/lib/mme
  redis: "rediss://redis.example.org:6380/2"
pool:
  lease: 3s
  adoption_rate: 2000
http:
  listen: "[::]:8080"
  token: hidden-token
  token_file: /etc/mme/token
  tls:
    cert: /etc/mme/cert.pem
    key: /etc/mme/key.pem
trace:
  all: true
log:
  level: debug
  format: json
