# Put POSTGRES_PASSWORD, PUBLIC_URL and any other settings in .env, and a TLS proxy in front of port 8000.
x-groupage: &groupage
  build: .
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgres://groupage@postgres/groupage
    PGPASSWORD: ${POSTGRES_PASSWORD:?} # Not in the URL, where it would need escaping.
    BROKER_URL: redis://redis:6379/0

services:
  web:
    <<: *groupage
    command: groupage serve --no-worker --host 0.0.0.0
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["web:/data", "maps:/data/maps"]
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_started }
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://localhost:8000/healthz')"]
      interval: 5s
      start_period: 60s
  worker:
    <<: *groupage
    command: groupage worker
    volumes: ["kernels:/data", "maps:/data/maps"]
    depends_on:
      web: { condition: service_healthy } # It migrates.
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: groupage
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "--username=groupage", "--host=localhost"]
      interval: 5s
  redis:
    image: redis:7
    restart: unless-stopped

volumes:
  web:
  kernels:
  maps:
  postgres:
