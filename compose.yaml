# Copy deploy/example.env to .env and fill it in; then: docker compose up -d --build
name: qsojudge

x-settings: &settings
  QSOJUDGE_DATA: /data
  QSOJUDGE_DATABASE_URL: postgresql://qsojudge:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/qsojudge
  QSOJUDGE_NATS_URL: nats://${NATS_TOKEN:?set it in .env}@nats:4222
  QSOJUDGE_INTERNAL_TOKEN: ${QSOJUDGE_INTERNAL_TOKEN:?set it in .env}

x-service: &service
  build: { context: ., dockerfile: deploy/Dockerfile }
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment: *settings
  depends_on:
    nats: { condition: service_healthy }
    postgres: { condition: service_healthy }
  healthcheck:
    test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=9)"]
    interval: 10s
    timeout: 10s
    start_period: 60s

services:
  nats:
    image: nats:2.12-alpine
    command: [nats-server, --config, /etc/nats/nats.conf]
    restart: unless-stopped
    environment:
      # Quoted, because the broker would read a value that begins with a digit as a number.
      NATS_TOKEN: '"${NATS_TOKEN:?set it in .env}"'
    volumes: ["./deploy/nats.conf:/etc/nats/nats.conf:ro", "broker:/data"]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8222/healthz"]
      interval: 5s

  postgres:
    image: postgres:17-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: qsojudge
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, -q, -h, 127.0.0.1, -U, qsojudge]
      interval: 5s

  ingest:
    <<: *service
    command: [qsojudge, serve, ingest, --host, 0.0.0.0, --port, "8000"]

  crosscheck:
    <<: *service
    command: [qsojudge, serve, crosscheck, --host, 0.0.0.0, --port, "8000"]

  scoring:
    <<: *service
    command: [qsojudge, serve, scoring, --host, 0.0.0.0, --port, "8000"]

  audio:
    <<: *service
    command: [qsojudge, serve, audio, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      QSOJUDGE_SPEECH_MODEL: ${QSOJUDGE_SPEECH_MODEL:-}
      XDG_CACHE_HOME: /data/cache
    volumes: ["recordings:/data"]

  gateway:
    <<: *service
    command: [qsojudge, serve, gateway, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      QSOJUDGE_ADMIN_TOKEN: ${QSOJUDGE_ADMIN_TOKEN:?set it in .env}
      QSOJUDGE_METRICS_TOKEN: ${QSOJUDGE_METRICS_TOKEN:-}
      QSOJUDGE_CORS_ORIGINS: ${QSOJUDGE_CORS_ORIGINS:-}
      QSOJUDGE_PUBLIC_URL: ${QSOJUDGE_PUBLIC_URL:-}
      QSOJUDGE_MAIL_FROM: ${QSOJUDGE_MAIL_FROM:-}
      QSOJUDGE_SMTP_HOST: ${QSOJUDGE_SMTP_HOST:-}
      QSOJUDGE_SMTP_PORT: ${QSOJUDGE_SMTP_PORT:-}
      QSOJUDGE_SMTP_SECURITY: ${QSOJUDGE_SMTP_SECURITY:-}
      QSOJUDGE_SMTP_USER: ${QSOJUDGE_SMTP_USER:-}
      QSOJUDGE_SMTP_PASSWORD: ${QSOJUDGE_SMTP_PASSWORD:-}
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
      QSOJUDGE_INGEST_URL: http://ingest:8000
      QSOJUDGE_CROSSCHECK_URL: http://crosscheck:8000
      QSOJUDGE_SCORING_URL: http://scoring:8000
      QSOJUDGE_AUDIO_URL: http://audio:8000
    ports: ["${LISTEN:-127.0.0.1:8000}:8000"]

volumes:
  broker:
  database:
  recordings:
