# The whole service on one host. It does not start without its passwords: see docs/deploy.md.
name: inkroute

x-settings: &settings
  INKROUTE_DATABASE_URL: postgresql://inkroute:${POSTGRES_PASSWORD:?set it in deploy/.env}@postgres/inkroute
  INKROUTE_REDIS_URL: redis://:${REDIS_PASSWORD:?set it in deploy/.env}@redis:6379/0
  INKROUTE_S3_ENDPOINT: http://minio:9000
  INKROUTE_S3_ACCESS_KEY: inkroute
  INKROUTE_S3_SECRET_KEY: ${MINIO_PASSWORD:?set it in deploy/.env}
  INKROUTE_DESTINATIONS: /etc/inkroute/destinations.yaml

x-service: &service
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging: {driver: local}

x-health: &health
  interval: 10s
  timeout: 5s
  start_period: 60s

x-inkroute: &inkroute
  <<: *service
  image: inkroute:0.1.0
  pull_policy: never
  environment: *settings
  env_file: [{path: settings.env, required: false}]
  init: true
  read_only: true
  cap_drop: [ALL]
  tmpfs: ["/tmp:mode=1777", "/var/lib/inkroute:uid=10001,gid=10001"]
  volumes: ["./config:/etc/inkroute:ro"]
  mem_limit: 768m
  stop_grace_period: 60s
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}
    minio: {condition: service_started}
  healthcheck:
    <<: *health
    test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:9400/readyz')"]

services:
  api:
    <<: *inkroute
    build: {context: .., dockerfile: deploy/Dockerfile}
    command: serve --host 0.0.0.0 --port 8000
    environment:
      <<: *settings
      INKROUTE_API_KEY: ${INKROUTE_API_KEY:?set it in deploy/.env}
    ports: ["127.0.0.1:8000:8000"]
    mem_limit: 2g
    healthcheck:
      <<: *health
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]

  detection:
    <<: *inkroute
    command: worker detection --metrics-host 0.0.0.0 --metrics-port 9400
    # So that a file which hangs one stops no other mail.
    deploy: {replicas: 2}
  strokes:
    <<: *inkroute
    command: worker strokes --metrics-host 0.0.0.0 --metrics-port 9400
  pruning:
    <<: *inkroute
    command: worker pruning --metrics-host 0.0.0.0 --metrics-port 9400
  logo:
    <<: *inkroute
    command: worker logo --metrics-host 0.0.0.0 --metrics-port 9400
  seal:
    <<: *inkroute
    command: worker seal --metrics-host 0.0.0.0 --metrics-port 9400
  signature:
    <<: *inkroute
    command: worker signature --metrics-host 0.0.0.0 --metrics-port 9400
  routing:
    <<: *inkroute
    command: worker routing --metrics-host 0.0.0.0 --metrics-port 9400
  text:
    <<: *inkroute
    command: worker text --metrics-host 0.0.0.0 --metrics-port 9400
    mem_limit: 1g
  indexing:
    <<: *inkroute
    command: worker indexing --metrics-host 0.0.0.0 --metrics-port 9400
    mem_limit: 1g
    # A tenth of a usual share of a busy host, so that it delays no mail.
    cpu_shares: 102
  reconciler:
    <<: *inkroute
    command: worker reconciler --metrics-host 0.0.0.0 --metrics-port 9400
  delivery:
    <<: *inkroute
    command: worker delivery --metrics-host 0.0.0.0 --metrics-port 9400

  intake:
    <<: *inkroute
    profiles: [intake]
    command: intake --metrics-host 0.0.0.0 --metrics-port 9400
    environment:
      <<: *settings
      INKROUTE_INTAKE_FOLDER: /scans
    volumes: ["${SCANS_FOLDER:-./scans}:/scans"]
    mem_limit: 1g

  postgres:
    <<: *service
    image: pgvector/pgvector:0.8.7-pg16
    environment:
      POSTGRES_USER: inkroute
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in deploy/.env}
    shm_size: 256m
    # For backups.
    ports: ["127.0.0.1:15432:5432"]
    volumes: ["catalog:/var/lib/postgresql/data"]
    healthcheck:
      <<: *health
      # Over TCP, since the server that sets up a new database answers on the socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=inkroute]

  redis:
    <<: *service
    image: redis:7.4-alpine
    command:
      - redis-server
      - --requirepass
      - ${REDIS_PASSWORD:?set it in deploy/.env}
      - --appendonly
      - "yes"
      - --maxmemory-policy
      - noeviction
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in deploy/.env}
    volumes: ["queues:/data"]
    healthcheck:
      <<: *health
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]

  minio:
    <<: *service
    # Silo is the maintained fork of MinIO, whose own images are frozen.
    image: ${MINIO_IMAGE:-pgsty/silo:RELEASE.2026-11-12T00-00-00Z}
    command: server /data
    environment:
      MINIO_ROOT_USER: inkroute
      MINIO_ROOT_PASSWORD: ${MINIO_PASSWORD:?set it in deploy/.env}
      MINIO_BROWSER: "off"
    # For backups.
    ports: ["127.0.0.1:9000:9000"]
    volumes: ["objects:/data"]

  prometheus:
    <<: *service
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro", "metrics:/prometheus"]

  grafana:
    <<: *service
    image: grafana/grafana:12.3.1
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in deploy/.env}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/inkroute.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana

volumes:
  catalog:
  objects:
  queues:
  metrics:
  grafana:
