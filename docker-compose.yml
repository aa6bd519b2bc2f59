# Put POSTGRES_PASSWORD, and the secrets that deploy/config/liqload.toml names, in .env.
# Put each value in single quotes, or Compose takes a $ in it for a variable.
x-liqload: &liqload
  build:
    context: .
    args:
      EXTRAS: ${EXTRAS:-}
  restart: unless-stopped
  init: true
  env_file: .env
  volumes:
    - ./deploy/config:/config:ro
    - backups:/backups
  depends_on:
    database:
      condition: service_healthy

x-environment: &environment
  LIQLOAD_DATABASE_URL: postgresql://liqload@database:5432/liqload
  LIQLOAD_CONFIG: /config/liqload.toml
  # Not in the URL, where it would have to be percent-encoded.
  PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}

services:
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: liqload
      POSTGRES_DB: liqload
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "liqload"]
      interval: 5s
      retries: 20

  api:
    <<: *liqload
    command: ["liqload", "serve", "--host", "0.0.0.0", "--port", "8000"]
    environment:
      <<: *environment
      LIQLOAD_SCHEDULER: "false"
    ports:
      - "127.0.0.1:8000:8000"
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/readyz", timeout=5)
      interval: 15s
      start_period: 30s

  worker:
    <<: *liqload
    command: ["liqload", "worker"]
    environment: *environment

volumes:
  backups:
  database:
