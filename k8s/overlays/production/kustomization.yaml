# Three evaluators or more, tokens from an identity provider, Kafka over TLS, and a sample of traces.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: bylaw

resources:
  - ../../base
  - https-egress.yaml

images:
  - { name: bylaw/gateway, newName: bylaw/gateway, newTag: 0.1.0 }
  - { name: bylaw/semantic-registry, newName: bylaw/semantic-registry, newTag: 0.1.0 }
  - { name: bylaw/policy-evaluator, newName: bylaw/policy-evaluator, newTag: 0.1.0 }
  - { name: bylaw/documentation, newName: bylaw/documentation, newTag: 0.1.0 }
  - { name: bylaw/analytics, newName: bylaw/analytics, newTag: 0.1.0 }

configMapGenerator:
  - name: bylaw
    behavior: merge
    literals:
      - KAFKA_BROKERS=kafka-1.example.com:9093,kafka-2.example.com:9093,kafka-3.example.com:9093
      - KAFKA_TLS=true
      - BYLAW_JWKS_URL=https://id.example.com/jwks.json
      - BYLAW_JWT_ISSUER=https://id.example.com
      - BYLAW_JWT_AUDIENCE=bylaw
      # Only applications ask for decisions, so a person cannot make up the facts of one.
      - BYLAW_DECIDERS=services
      - OTEL_EXPORTER_OTLP_ENDPOINT=http://collector.monitoring:4318
      - OTEL_TRACES_SAMPLER=parentbased_traceidratio
      - OTEL_TRACES_SAMPLER_ARG=0.01

patches:
  - target: { kind: HorizontalPodAutoscaler, name: policy-evaluator }
    patch: |
      - { op: replace, path: /spec/minReplicas, value: 3 }
