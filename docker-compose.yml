# Set FBIO_DB_PASSWORD, and FBIO_URL for HTTPS, in a file named .env. See docs/running.md.
name: fbio

x-fbio: &fbio
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    DATABASE_URL: postgres://fbio@database/fbio
    PGPASSWORD: ${FBIO_DB_PASSWORD:?Set FBIO_DB_PASSWORD in .env}
    FBIO_URL: ${FBIO_URL:-}
    FBIO_MAIL_URL: ${FBIO_MAIL_URL:-}
    FBIO_MAIL_FROM: ${FBIO_MAIL_FROM:-}
  volumes:
    - keys:/data
  depends_on:
    database:
      condition: service_healthy

services:
  web:
    <<: *fbio
    command: [python, -m, config.processes, web, --host, 0.0.0.0]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -m, config.processes, check-web]
      start_period: 60s

  worker:
    <<: *fbio
    command: [python, -m, config.processes, worker]
    healthcheck:
      test: [CMD, python, -m, config.processes, check-worker]
      interval: 60s
      start_period: 60s

  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: fbio
      POSTGRES_PASSWORD: ${FBIO_DB_PASSWORD:?Set FBIO_DB_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while it sets itself up, the image runs a passing server on the socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, fbio]
      interval: 5s
      retries: 20

volumes:
  keys:
  database:
