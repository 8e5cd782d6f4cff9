# The site, a worker and PostgreSQL. docs/running.md says what to put in .env.
name: wardplan

x-wardplan: &wardplan
  build: .
  init: true
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  env_file: .env
  environment:
    DATABASE_URL: postgresql://wardplan:${POSTGRES_PASSWORD:?set it in .env}@database/wardplan
    WARDPLAN_URL: ${WARDPLAN_URL:-http://localhost:8000}
  volumes: [data:/data]

services:
  web:
    <<: *wardplan
    command: [serve, --host, 0.0.0.0, --no-worker]
    ports: ["127.0.0.1:8000:8000"]
    depends_on:
      database: {condition: service_healthy}
    healthcheck:
      # It answers once it has migrated. /health/ would wait for the worker, which waits for this.
      test:
        - CMD
        - python
        - -c
        - import http.client as h; c = h.HTTPConnection('localhost:8000'); c.request('HEAD', '/login/'); assert c.getresponse().status < 400
      interval: 10s
      start_period: 5m

  worker:
    <<: *wardplan
    command: [worker]
    depends_on:
      web: {condition: service_healthy}

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: wardplan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, localhost, --username, wardplan]
      interval: 5s

volumes:
  data:
  database:
