apiVersion: apps/v1
kind: Deployment
metadata:
  name: semantic-registry
  labels: { bylaw/stores: 'true' }
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: semantic-registry }
  template:
    metadata:
      labels: { app.kubernetes.io/name: semantic-registry }
    spec:
      containers:
        - name: app
          image: bylaw/semantic-registry
          env:
            - { name: BYLAW_EVALUATOR_URL, value: 'http://policy-evaluator:8000' }
          resources:
            requests: { cpu: 250m, memory: 512Mi }
            limits: { memory: 2Gi }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        # Where OPA compiles.
        - { name: tmp, emptyDir: { sizeLimit: 256Mi } }
---
apiVersion: v1
kind: Service
metadata:
  name: semantic-registry
spec:
  selector: { app.kubernetes.io/name: semantic-registry }
  ports:
    - { name: http, port: 8000, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: semantic-registry
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: semantic-registry }
