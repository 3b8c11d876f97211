# Runs the host's binaries in place of the images that compose.yaml would pull.
x-debian: &debian
  image: ${REVEILLE_IMAGE}
  pull_policy: never
  healthcheck: {disable: true}
  dns: [127.0.0.1]   # so that no question about a stopped service leaves the host
  working_dir: /tmp
  volumes: ["/usr:/usr:ro", "/lib:/lib:ro", "/lib64:/lib64:ro"]

services:
  prometheus:
    <<: *debian
    entrypoint: [prometheus, --config.file=/etc/prometheus/prometheus.yml, --storage.tsdb.path=/tmp/data]
  redis:
    <<: *debian
    entrypoint: [redis-server, --protected-mode, "no"]

networks:
  core:
    internal: true
    ipam:   # again, since Compose 1 replaces a network rather than merging it
      config: [{subnet: "${REVEILLE_NET}.0/24", gateway: "${REVEILLE_NET}.1", ip_range: "${REVEILLE_NET}.128/25"}]
