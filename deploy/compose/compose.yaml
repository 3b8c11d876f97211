# `make image` first; docs/deployment.md tells the rest.
#   docker compose up                        a whole core, and simulated UEs
#   docker compose --profile monitoring up   with Prometheus and Grafana
#   docker compose --profile pool up         with a pool of two more MMEs on Redis
#
# The MMEs have fixed addresses, since their peers know them by address and the
# stored tunnels name them. REVEILLE_NET moves them all.

x-reveille: &reveille
  image: ${REVEILLE_IMAGE:-reveille}
  pull_policy: never
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  cap_add: [NET_RAW]            # unused on a host whose kernel has SCTP
  stop_grace_period: 1m

x-simulator: &simulator
  <<: *reveille
  healthcheck: {disable: true}
  volumes: ["./subscribers.yaml:/etc/reveille/subscribers.yaml:ro"]

x-member: &member
  <<: *reveille
  profiles: [pool]
  depends_on: [redis]

x-pool-settings: &pool-settings
  MME_STORE_REDIS: redis://redis
  MME_S11_SGW: ${REVEILLE_NET:-10.36.41}.29
  MME_S6A_PEER: ${REVEILLE_NET:-10.36.41}.29
  MME_HTTP_TOKEN: ${REVEILLE_TOKEN:-}

services:
  mme:
    <<: *reveille
    environment:
      MME_S1AP_LISTEN: ${REVEILLE_NET:-10.36.41}.10
      MME_SUBSCRIBERS_FILE: /etc/reveille/subscribers.yaml
      MME_HTTP_TOKEN: ${REVEILLE_TOKEN:-}   # without one, the API and the console are off
    volumes:
      - store:/var/lib/reveille
      - ./subscribers.yaml:/etc/reveille/subscribers.yaml:ro
    ports: ["127.0.0.1:${REVEILLE_PORT:-9412}:9412"]
    networks: {core: {ipv4_address: "${REVEILLE_NET:-10.36.41}.10"}}

  simulator:
    <<: *simulator
    command: >
      sim load --mme ${REVEILLE_NET:-10.36.41}.10 --local ${REVEILLE_NET:-10.36.41}.19
      --no-sgw --no-hss --subscribers /etc/reveille/subscribers.yaml --ues 200 --rate 100 --duration 0
    depends_on: {mme: {condition: service_healthy}}
    networks: {core: {ipv4_address: "${REVEILLE_NET:-10.36.41}.19"}}

  prometheus:
    image: prom/prometheus:v2.53.0
    profiles: [monitoring]
    restart: unless-stopped
    volumes: ["../prometheus:/etc/prometheus:ro"]
    ports: ["127.0.0.1:${PROMETHEUS_PORT:-9090}:9090"]
    networks: [core]

  grafana:
    image: grafana/grafana:11.2.0
    profiles: [monitoring]
    restart: unless-stopped
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"   # as a viewer
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/reveille/reveille.json
    volumes:
      - ../grafana/datasource.yaml:/etc/grafana/provisioning/datasources/reveille.yaml:ro
      - ../grafana/provider.yaml:/etc/grafana/provisioning/dashboards/reveille.yaml:ro
      - ../grafana/reveille.json:/etc/grafana/reveille/reveille.json:ro
    ports: ["127.0.0.1:${GRAFANA_PORT:-3000}:3000"]
    networks: [core]

  redis:
    image: redis:7-alpine
    profiles: [pool]
    restart: unless-stopped
    networks: [core]

  member-1:
    <<: *member
    environment:
      <<: *pool-settings
      MME_MME_CODE: "1"
      MME_MME_NAME: member-1
      MME_S6A_ORIGIN_HOST: member-1.localdomain
      MME_S1AP_LISTEN: ${REVEILLE_NET:-10.36.41}.21
      MME_S11_LISTEN: ${REVEILLE_NET:-10.36.41}.21
    networks: {core: {ipv4_address: "${REVEILLE_NET:-10.36.41}.21", aliases: [pool]}}

  member-2:
    <<: *member
    environment:
      <<: *pool-settings
      MME_MME_CODE: "2"
      MME_MME_NAME: member-2
      MME_S6A_ORIGIN_HOST: member-2.localdomain
      MME_S1AP_LISTEN: ${REVEILLE_NET:-10.36.41}.22
      MME_S11_LISTEN: ${REVEILLE_NET:-10.36.41}.22
    networks: {core: {ipv4_address: "${REVEILLE_NET:-10.36.41}.22", aliases: [pool]}}

  # It plays the pool's SGW and HSS too, which lets it page.
  pool-simulator:
    <<: *simulator
    profiles: [pool]
    command: >
      sim load --mme ${REVEILLE_NET:-10.36.41}.21 --mme ${REVEILLE_NET:-10.36.41}.22 --local ${REVEILLE_NET:-10.36.41}.29
      --ues 200 --rate 100 --paging 20 --duration 0
    depends_on: {member-1: {condition: service_healthy}, member-2: {condition: service_healthy}}
    networks: {core: {ipv4_address: "${REVEILLE_NET:-10.36.41}.29"}}

volumes:
  store:

networks:
  core:
    ipam:
      config:
        - subnet: ${REVEILLE_NET:-10.36.41}.0/24
          gateway: ${REVEILLE_NET:-10.36.41}.1
          ip_range: ${REVEILLE_NET:-10.36.41}.128/25   # for the services without a fixed address
