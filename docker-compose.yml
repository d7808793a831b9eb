# Put GNERC_SECRET_KEY, POSTGRES_PASSWORD and any other settings in .env. See docs/operators.md.
x-site: &site
  build: .
  image: gnerc
  env_file: .env
  environment:
    GNERC_SECRET_KEY: ${GNERC_SECRET_KEY:?set it in .env}
    GNERC_BASE_URL: ${GNERC_BASE_URL:-http://localhost:8000}
    DATABASE_URL: postgres://gnerc:${POSTGRES_PASSWORD:?set it in .env}@postgres/gnerc
    REDIS_URL: redis://redis
  volumes: [data:/data]
  restart: unless-stopped
  depends_on:
    prepare: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  prepare:
    <<: *site
    command: gnerc prepare
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}
  web:
    <<: *site
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: *site
    command: celery --app=gnerc.worker worker --queues=quick --concurrency=2
  file-worker:
    <<: *site
    command: celery --app=gnerc.worker worker --queues=files --concurrency=2
  beat:
    <<: *site
    command: celery --app=gnerc.worker beat --schedule=/tmp/schedule
  postgres:
    image: postgres:16
    environment:
      POSTGRES_USER: gnerc
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C.UTF-8
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: pg_isready --host=127.0.0.1 --username=gnerc
      interval: 2s
      retries: 30
    restart: unless-stopped
  redis:
    image: redis:7
    command: [redis-server, --save, ""]
    restart: unless-stopped

volumes:
  data:
  database:
