# One replica of each app until load asks for more, tokens signed with a shared secret, and Kafka without TLS.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: bylaw-staging

resources:
  - ../../base

images:
  - { name: bylaw/gateway, newName: bylaw/gateway, newTag: 0.1.0 }
  - { name: bylaw/semantic-registry, newName: bylaw/semantic-registry, newTag: 0.1.0 }
  - { name: bylaw/policy-evaluator, newName: bylaw/policy-evaluator, newTag: 0.1.0 }
  - { name: bylaw/documentation, newName: bylaw/documentation, newTag: 0.1.0 }
  - { name: bylaw/analytics, newName: bylaw/analytics, newTag: 0.1.0 }

replicas:
  - { name: semantic-registry, count: 1 }

configMapGenerator:
  - name: bylaw
    behavior: merge
    literals:
      - KAFKA_BROKERS=kafka.example.com:9092
      - BYLAW_ACCESS_LOG=true

patches:
  - target: { kind: HorizontalPodAutoscaler }
    patch: |
      - { op: replace, path: /spec/minReplicas, value: 1 }
      - { op: replace, path: /spec/maxReplicas, value: 2 }
  - target: { kind: Ingress }
    patch: |
      - { op: replace, path: /spec/rules/0/host, value: bylaw.staging.example.com }
      - { op: replace, path: /spec/tls/0/hosts/0, value: bylaw.staging.example.com }
