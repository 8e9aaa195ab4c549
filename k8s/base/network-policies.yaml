# Whatever no policy here allows is refused, in both directions.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: every-app
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/part-of: bylaw }
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{ port: 9464 }]
      from:
        - namespaceSelector: { matchLabels: { bylaw/monitoring: 'true' } }
  egress:
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
    - ports: [{ port: 8000 }]
      to:
        - podSelector: { matchLabels: { app.kubernetes.io/part-of: bylaw } }
    - ports: [{ port: 4318 }]
      to:
        - namespaceSelector: { matchLabels: { bylaw/monitoring: 'true' } }
---
# PostgreSQL, PgBouncer and Kafka, by their ports. Add `to:` in your overlay to name their addresses as well.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: stores
spec:
  podSelector:
    matchLabels: { bylaw/stores: 'true' }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 5432 }, { port: 6432 }, { port: 9092, endPort: 9096 }]
---
# Label the namespaces of the ingress controller and of the applications that call Bylaw.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gateway
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: gateway }
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: 8000 }]
      from:
        - namespaceSelector: { matchLabels: { bylaw/client: 'true' } }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: semantic-registry
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: semantic-registry }
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: 8000 }]
      from:
        - podSelector: { matchLabels: { app.kubernetes.io/name: gateway } }
        - podSelector: { matchLabels: { app.kubernetes.io/name: policy-evaluator } }
        - podSelector: { matchLabels: { app.kubernetes.io/name: documentation } }
        - podSelector: { matchLabels: { app.kubernetes.io/name: analytics } }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: policy-evaluator
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: policy-evaluator }
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: 8000 }]
      from:
        - podSelector: { matchLabels: { app.kubernetes.io/name: gateway } }
        - podSelector: { matchLabels: { app.kubernetes.io/name: semantic-registry } }
        - podSelector: { matchLabels: { app.kubernetes.io/name: analytics } }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: documentation
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: documentation }
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: 8000 }]
      from:
        - podSelector: { matchLabels: { app.kubernetes.io/name: gateway } }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: analytics
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: analytics }
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: 8000 }]
      from:
        - podSelector: { matchLabels: { app.kubernetes.io/name: gateway } }
