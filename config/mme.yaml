# Reveille's defaults: this file is built into mme. Copy only the keys that you
# change, and try the result with `mme check --config FILE`. A key behind a #
# has no default, or one that follows from other keys; its value is an example.
# docs/configuration.md has the ranges and the environment variables.

mme:
  name: mme1                    # shown to eNodeBs
  mcc: "001"
  mnc: "01"                     # 01 and 001 are different networks
  # extra_plmns: [{mcc: "999", mnc: "70"}]
  group_id: 1
  code: 1
  relative_capacity: 255        # this MME's weight in its pool
  tacs: [7]
  # tai_lists: [[7, 8], [9]]    # areas that a UE may cross without an update
  network_name: Reveille        # shown by phones
  network_short_name: Reveille
  ims_voice: false              # tell UEs that VoLTE is available
  extended_service_request: true    # tell UEs that they may use it for packet services
  # time_zones: [{tacs: [7], zone: Europe/Lisbon}]  # without it, the process's

s1ap:
  listen: "127.0.1.100:36412"   # where a stock srsENB looks
  transport: auto               # auto, kernel, raw or udp
  # extra_addresses: [192.0.2.11]   # multi-homing, with kernel SCTP
  # allow: [192.0.2.0/24]       # the only addresses that eNodeBs may have

s11:
  listen: "127.0.0.2:2123"
  # advertise: 192.0.2.10       # what gateways are told; needed with 0.0.0.0 or ::
  # user_plane: "192.0.2.10:2152"   # S11-U, for data over NAS
  # sgw: "192.0.2.20:2123"      # without it, the built-in gateway runs
  # pgw: 192.0.2.21             # without it, the SGW's address
  # gateways:                   # the first match wins, for sgw and for pgw
  #   - {apn: ims, pgw: 192.0.2.22}
  #   - {tacs: [7], sgw: "192.0.2.23:2123"}
  t3: 2s                        # the wait for an answer
  n3: 3                         # retransmissions
  echo_interval: 60s
  # local_networks: [{lhn: campus, pgw: 192.0.2.25}]    # stand-alone SIPTO gateways
  modify_access_bearers: true   # when the SGW announces it
  needless_notifications: 10    # a second; above this, SGWs are asked to delay them
  max_delay: 500ms              # the longest such delay; 0 never asks
  # allow: [192.0.2.21]         # who may send requests, besides the SGWs

s6a:
  # peer: "192.0.2.30:3868"     # without it, the built-in HSS runs
  # second_peer: "192.0.2.31:3868"
  transport: tcp                # tcp or sctp
  origin_host: mme.localdomain
  origin_realm: localdomain
  # destination_realm: localdomain  # without it, origin_realm
  # destination_host: hss.localdomain
  timeout: 4s
  watchdog: 30s
  # causes: {5001: 8}           # Diameter result code: EMM cause

t6a:
  # peer: "192.0.2.40:3868"     # an SCEF; without it, reports use the S6a connection
  transport: tcp                # tcp or sctp
  # destination_realm: localdomain

sgs:                            # calls by CS fallback, and SMS
  # vlr: "192.0.2.50:29118"     # without it or builtin, there is no SGs
  builtin: false                # run the lab VLR
  transport: auto               # auto, kernel, raw or udp
  lac: 1
  # areas: [{tacs: [7], lac: 2}]    # tracking areas under another LAC
  timeout: 10s                  # the wait for the VLR's answer

csfb:
  accept_combined: false        # accept a combined attach without a VLR
  t3442: 1m                     # the UE's wait after "CS service temporarily not available"

s102:                           # fallback to cdma2000 1x
  # iws: "192.0.2.51:23272"     # without it or builtin, there is no S102
  builtin: false                # run the lab IWS
  # listen: "192.0.2.10:23272"  # without it, the address of s11.listen
  timeout: 1s
  retries: 2

congestion:
  rate: 0                       # requests admitted a second; 0 is no limit
  burst: 0                      # how many may come at once; 0 is one second's
  by_load: true                 # shed requests when the MME falls behind
  t3346_min: 1m                 # a shed UE waits for a random time in this range
  t3346_max: 10m
  overload: true                # ask eNodeBs to hold UEs back
  throttle: true                # ask SGWs to hold notifications back

events:                         # reports of UE reachability
  # webhook: https://example.org/reveille
  queue: 10000                  # reports that may wait
  retries: 5
  timeout: 5s

subscribers:
  # file: subscribers.yaml      # or an srsEPC user_db.csv; without it, two test SIMs

policy:                         # see docs/policy.md; SIGHUP reloads it
  reauthenticate:
    every: 0                    # service requests between new keys; 0 is never
    age: 0                      # the age at which keys are renewed; 0 is never
  # groups: {meters: [001010000000100..001010000000199, 0010177*]}
  # rules:                      # the first that matches decides
  #   - {name: meters-wait, match: {group: meters}, action: reject, cause: congestion, t3346: 10m}

security:                       # the first that the UE supports is chosen
  integrity: [eia2, eia1, eia3]
  ciphering: [eea2, eea1, eea3, eea0]

timers:
  t3412: 54m                    # periodic tracking area update
  t3413: 4s                     # paging
  t3422: 6s                     # detach
  t3450: 6s                     # attach accept, TAU accept, GUTI reallocation
  t3460: 6s                     # authentication, security mode
  t3470: 6s                     # identity
  t3485: 8s                     # bearer activation
  t3486: 8s                     # bearer modification
  t3489: 4s                     # ESM information
  t3495: 8s                     # bearer deactivation
  t3396: 0                      # back-off after a refused PDN; 0 sends none
  mobile_reachable_margin: 4m   # how late a periodic update may be
  implicit_detach: 4m           # how long an unreachable UE is then kept
  handover: 10s
  guti_lifetime: 0              # 0: a new GUTI only at attach and normal TAU

paging:
  retries: 2
  last_enb_first: true
  priority_arp: 0               # ARP levels 1 to this one page with priority

limits:
  enbs: 4096
  half_open: 4096               # associations without S1 Setup
  ues: 1000000
  unauthenticated: 16384        # connections at one eNodeB
  message_size: 128KiB          # of S1AP
  nesting: 16                   # levels of Diameter AVPs
  send_queue: 4MiB              # for one eNodeB
  s11_pending: 65536
  s6a_pending: 16384
  ue_procedures: 16             # that wait for one UE
  ue_packets: 64                # likewise, on S11-U
  config_file: 1MiB             # only MME_LIMITS_CONFIG_FILE comes in time to change it
  subscriber_file: 128MiB       # a sixteenth of it for YAML
  store_size: 4GiB              # the context log in store.dir
  log_rate: 100                 # lines of one kind in a second

emergency:
  # apn: sos                    # without it, there is no emergency service
  qci: 5
  arp: 1
  ambr: {uplink: 1Mbps, downlink: 1Mbps}
  # pgw: 192.0.2.24
  unauthenticated: false        # admit UEs that cannot be authenticated
  # numbers: ["112", "999"]

rlos:                           # restricted local operator services
  # apn: rlos                   # without it, there are none
  qci: 9
  arp: 15
  ambr: {uplink: 256kbps, downlink: 256kbps}
  # pgw: 192.0.2.26
  authenticate: true            # try to, though a failure does not refuse the UE

racs:                           # radio capability IDs
  enabled: false
  max_entries: 10000
  # dictionary: [{id: "01234567800000000001", capability: "040b4801"}]

iot:
  psm: true
  edrx: true
  control_plane: true           # data over NAS
  max_active_time: 186m         # the longest T3324 granted
  max_periodic_tau: 9920h       # the longest extended T3412 granted
  buffered_packets: 8           # kept for a UE that is asleep

gateway:                        # the built-in one
  listen: "127.0.0.3:2123"
  # user_plane: "192.0.2.10:2152"   # S1-U; without it, the S1 address
  pool: 172.16.0.0/16
  pool6: "fd00:172:16::/48"
  dns: [8.8.8.8]
  # pcscf: [192.0.2.60]         # for phones that ask where IMS is
  mtu: 1400
  tun: auto                     # auto, on or off
  tun_name: reveille0

store:
  # dir: /var/lib/mme           # without it, ~/.local/state/reveille
  # redis: redis://192.0.2.9    # share contexts with a pool; see docs/pool.md

pool:
  lease: 5s                     # a member that is silent for so long is taken for dead
  adoption_rate: 10000          # UEs a second that are adopted or handed over

http:
  listen: "127.0.0.1:9412"      # elsewhere, all but /metrics and health needs a token
  # token: a-long-random-string
  # token_file: token           # or keep it in a file
  # tls:
  #   cert: cert.pem
  #   key: key.pem

trace:
  all: false                    # keep every UE's latest messages; for a lab

log:
  level: info                   # debug, info, warn or error
  format: console               # console or json
