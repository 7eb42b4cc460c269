name: gaugebook

x-app: &app
  build: { context: .., dockerfile: deploy/Dockerfile }
  env_file: .env
  environment:
    DATABASE_URL: postgres://gaugebook:${POSTGRES_PASSWORD:?set it in deploy/.env}@db/gaugebook
    REDIS_URL: redis://redis:6379/0
    GAUGEBOOK_DATA_DIR: /data
    WEB_BIND: 0.0.0.0:8000
  volumes: ["data:/data"]
  restart: unless-stopped
  depends_on:
    upgrade: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  upgrade:
    <<: *app
    command: gaugebook upgrade --wait
    restart: "no"
    depends_on:
      db: { condition: service_healthy }

  web:
    <<: *app
    command: gunicorn --config /etc/gaugebook/gunicorn.conf.py gaugebook.wsgi
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as u; u.urlopen('http://127.0.0.1:8000/healthz', timeout=8)"]
      interval: 15s
      timeout: 10s

  worker:
    <<: *app
    command: celery --app gaugebook worker --concurrency 2
    healthcheck:
      test: [CMD, celery, --app, gaugebook, inspect, ping, --timeout, "5"]
      interval: 60s
      timeout: 30s

  beat:
    <<: *app
    command: celery --app gaugebook beat

  db:
    image: postgres:15
    environment:
      POSTGRES_USER: gaugebook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["db:/var/lib/postgresql/data"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, gaugebook]
      interval: 5s
      retries: 20

  # It holds only ticks. Pending work is rows in the database, so Redis needs no volume.
  redis:
    image: redis:7
    command: redis-server --save "" --appendonly no
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  proxy:
    image: caddy:2
    command: sh /etc/caddy/proxy.sh run
    environment:
      GAUGEBOOK_URL: ${GAUGEBOOK_URL:?set it in deploy/.env}
      PROXY_TLS: ${PROXY_TLS:-internal}
      PROXY_PORT: ${PROXY_PORT:-443}
      PROXY_TO: web:8000
    ports: ["80:80", "${PROXY_PORT:-443}:${PROXY_PORT:-443}"]
    volumes: ["./Caddyfile:/etc/caddy/Caddyfile:ro", "./proxy.sh:/etc/caddy/proxy.sh:ro", "proxy:/data"]
    restart: unless-stopped
    depends_on:
      web: { condition: service_healthy }

volumes:
  data:
  db:
  proxy:
