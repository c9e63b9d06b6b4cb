# The servers, the admin and a worker, for development. Untried: it has never been run.
# The databases ask for no password, so every port is published on loopback only.
#
#   TENON_ADMIN_TOKEN=$(openssl rand -hex 24) docker compose up

x-tenon: &tenon
  build: .
  init: true
  configs:
    - { source: tenon, target: /app/tenon.config.json }
  depends_on:
    postgres: { condition: service_healthy }
    mysql: { condition: service_healthy }
    redis: { condition: service_healthy }

services:
  postgres:
    image: postgres:17
    environment: { POSTGRES_HOST_AUTH_METHOD: trust, POSTGRES_DB: acme }
    ports: ['127.0.0.1:5432:5432']
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, postgres]
      interval: 3s
      retries: 20

  mysql:
    image: mysql:8.4
    environment: { MYSQL_ALLOW_EMPTY_PASSWORD: 'yes', MYSQL_DATABASE: bolt }
    ports: ['127.0.0.1:3306:3306']
    healthcheck:
      test: [CMD, mysqladmin, ping, --host, 127.0.0.1]
      interval: 3s
      retries: 40

  redis:
    image: redis:7
    ports: ['127.0.0.1:6379:6379']
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 3s
      retries: 20

  admin:
    <<: *tenon
    command: [admin, --host, 0.0.0.0, --port, '3000']
    environment: [TENON_ADMIN_TOKEN]
    ports: ['127.0.0.1:3000:3000']
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:3000/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
      interval: 10s

  worker:
    <<: *tenon
    command: [worker]
    restart: on-failure

configs:
  tenon:
    content: |
      {
        "servers": {
          "postgres": { "url": "postgres://postgres@postgres/postgres" },
          "mysql": { "url": "mysql://root@mysql" }
        },
        "tenants": [
          { "id": "acme", "server": "postgres", "database": "acme" },
          { "id": "bolt", "server": "mysql", "database": "bolt" }
        ],
        "redis": "redis://redis"
      }
