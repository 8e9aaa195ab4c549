# Each app fetches the identity provider's keys itself, and the evaluator may post to a webhook.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: https
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/part-of: bylaw }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 443 }]
