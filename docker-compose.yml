# Runrate's services with PostgreSQL and Kafka, on one machine. See docs/running/deployment.md.
name: runrate

x-environment: &environment
  DATABASE_URL: postgres://runrate:${POSTGRES_PASSWORD:?set it to the output of openssl rand -hex 24}@postgres:5432/runrate
  RUNRATE_ADMIN_KEY: ${RUNRATE_ADMIN_KEY:?set it to the output of openssl rand -hex 24}
  RUNRATE_SECRET_KEY: ${RUNRATE_SECRET_KEY:?set it to the output of openssl rand -hex 24}
  RUNRATE_PUBLIC_URL: ${RUNRATE_PUBLIC_URL:-http://127.0.0.1:3000}
  # Passed on only when set.
  SMTP_URL:
  RUNRATE_MAIL_FROM:
  RUNRATE_TRUST_PROXY:
  RUNRATE_WEBHOOK_ALLOW:
  RUNRATE_MAX_BACKLOG:
  RUNRATE_LOG_LEVEL:
  OTEL_EXPORTER_OTLP_ENDPOINT:

x-service: &service
  build:
    context: .
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  mem_limit: 1g
  # Draining takes up to 60 s.
  stop_grace_period: 70s
  healthcheck:
    # The image has no curl.
    test:
      - CMD
      - node
      - -e
      - "fetch('http://127.0.0.1:3000/health/ready').then((response) => process.exit(response.ok ? 0 : 1))"
    interval: 10s
    timeout: 5s
    retries: 3
    start_period: 2m

services:
  postgres:
    image: postgres:18
    # Each Runrate process opens up to 17 connections, so the default of 100 allows only five.
    command: [postgres, -c, max_connections=400, -c, shared_buffers=512MB, -c, max_wal_size=4GB]
    environment:
      POSTGRES_USER: runrate
      POSTGRES_DB: runrate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to the output of openssl rand -hex 24}
    volumes:
      # From version 18 the image keeps its data in a versioned folder below this one.
      - postgres:/var/lib/postgresql
    # Parallel queries outgrow Docker's 64 MB.
    shm_size: 512m
    restart: unless-stopped
    stop_grace_period: 1m
    healthcheck:
      # Over TCP, since the temporary server of the first start answers on the Unix socket.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, runrate, -d, runrate]
      interval: 5s
      timeout: 5s
      retries: 5
      start_period: 1m

  kafka:
    image: apache/kafka:4.1.1
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      # The default is under /tmp, outside the volume.
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      # Ingestion creates the topic; one made on first use would have a single partition.
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      # The defaults need three brokers.
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    volumes:
      - kafka:/var/lib/kafka/data
    restart: unless-stopped
    stop_grace_period: 1m
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, 'localhost:9092']
      # Each check starts a JVM.
      interval: 30s
      timeout: 20s
      retries: 3
      start_period: 1m

  ingestion:
    <<: *service
    command: [serve, --service, ingestion]
    environment:
      <<: *environment
      KAFKA_BROKERS: kafka:9092
    depends_on:
      postgres: { condition: service_healthy }
      # Imports are accepted while Kafka is down.
      kafka: { condition: service_started }

  projector:
    <<: *service
    command: [serve, --service, projector]
    environment:
      <<: *environment
      KAFKA_BROKERS: kafka:9092
    depends_on:
      postgres: { condition: service_healthy }
      kafka: { condition: service_healthy }

  billing:
    <<: *service
    command: [serve, --service, billing]
    environment: *environment
    depends_on:
      postgres: { condition: service_healthy }

  gateway:
    <<: *service
    command: [serve, --service, gateway]
    environment:
      <<: *environment
      RUNRATE_INGESTION_URL: http://ingestion:3000
      RUNRATE_BILLING_URL: http://billing:3000
      RUNRATE_DATA_DIR: /tmp
    # With no SMTP_URL, mail is written here.
    tmpfs: [/tmp]
    ports:
      # Each copy needs its own host port: to scale, set a range such as 3000-3003.
      - '127.0.0.1:${RUNRATE_PORTS:-3000}:3000'
    depends_on:
      postgres: { condition: service_healthy }
      ingestion: { condition: service_healthy }

volumes:
  postgres:
  kafka:
