# Apply an overlay, which adds the addresses of your own set-up. docs/deployment.md lists the keys of the Secret.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: bylaw

labels:
  - pairs: { app.kubernetes.io/part-of: bylaw }
    includeTemplates: true

resources:
  - namespace.yaml
  - gateway.yaml
  - semantic-registry.yaml
  - policy-evaluator.yaml
  - documentation.yaml
  - analytics.yaml
  - ingress.yaml
  - network-policies.yaml

patches:
  - path: every-app.yaml
    target: { kind: Deployment }
  - path: apps-with-stores.yaml
    target: { kind: Deployment, labelSelector: bylaw/stores=true }

configMapGenerator:
  - name: bylaw
    literals:
      - BYLAW_ENGINE=opa-wasm
      - BYLAW_METRICS_PORT=9464
      # Time for the cluster's nodes to hear that a pod is leaving.
      - BYLAW_SHUTDOWN_DELAY=5
