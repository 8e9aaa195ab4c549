# All of Bylaw as separate services on one machine. docs/deployment.md says how to make the secrets.
name: bylaw

x-keys: &keys
  BYLAW_JWT_SECRET: ${BYLAW_JWT_SECRET:?set it to 32 or more random characters}
  BYLAW_SERVICE_SECRET: ${BYLAW_SERVICE_SECRET:?set it to 32 or more other random characters}

x-stores: &stores
  DATABASE_URL: postgres://bylaw:${POSTGRES_PASSWORD:?set it to random letters and digits}@postgres:5432/bylaw
  KAFKA_BROKERS: kafka:9092
  BYLAW_ENGINE: opa-wasm

x-build: &build
  context: ..
  dockerfile: docker/Dockerfile

x-app: &app
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  stop_grace_period: 35s
  depends_on:
    postgres: { condition: service_healthy }

services:
  gateway:
    <<: *app
    image: bylaw/gateway
    build: { <<: *build, target: gateway }
    ports: ['127.0.0.1:8000:8000']
    environment:
      <<: *keys
      BYLAW_REGISTRY_URL: http://semantic-registry:8000
      BYLAW_EVALUATOR_URL: http://policy-evaluator:8000
      BYLAW_DOCUMENTATION_URL: http://documentation:8000
      BYLAW_ANALYTICS_URL: http://analytics:8000

  semantic-registry:
    <<: *app
    image: bylaw/semantic-registry
    build: { <<: *build, target: semantic-registry }
    environment:
      <<: [*keys, *stores]
      BYLAW_EVALUATOR_URL: http://policy-evaluator:8000

  policy-evaluator:
    <<: *app
    image: bylaw/policy-evaluator
    build: { <<: *build, target: policy-evaluator }
    environment:
      <<: [*keys, *stores]
      BYLAW_REGISTRY_URL: http://semantic-registry:8000

  documentation:
    <<: *app
    image: bylaw/documentation
    build: { <<: *build, target: documentation }
    environment:
      <<: [*keys, *stores]
      BYLAW_REGISTRY_URL: http://semantic-registry:8000

  analytics:
    <<: *app
    image: bylaw/analytics
    build: { <<: *build, target: analytics }
    volumes: ['analytics:/data']
    environment:
      <<: *keys
      BYLAW_REGISTRY_URL: http://semantic-registry:8000
      BYLAW_EVALUATOR_URL: http://policy-evaluator:8000

  # Only on demand:  docker compose run --rm cli token
  cli:
    <<: *app
    profiles: [tools]
    restart: 'no'
    image: bylaw/cli
    build: { <<: *build, target: cli }
    command: [--help]
    environment:
      <<: [*keys, *stores]
      BYLAW_URL: http://gateway:8000

  postgres:
    image: postgres:16
    restart: unless-stopped
    volumes: ['postgres:/var/lib/postgresql/data']
    environment:
      POSTGRES_USER: bylaw
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to random letters and digits}
    healthcheck:
      # Over TCP: while it sets a new database up, it listens on its socket only.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=bylaw]
      interval: 2s
      retries: 60

  # Nothing waits for it: events stay in the outboxes until it is up.
  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    ports: ['127.0.0.1:9094:9094']
    volumes: ['kafka:/var/lib/kafka/data']
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093,HOST://:9094
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092,HOST://127.0.0.1:9094
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,HOST:PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      # With the usual three replicas of the internal topics, no consumer could ever join.
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1

volumes:
  analytics:
  kafka:
  postgres:
