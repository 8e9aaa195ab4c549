apiVersion: apps/v1
kind: Deployment
metadata:
  name: analytics
spec:
  replicas: 1
  selector:
    matchLabels: { app.kubernetes.io/name: analytics }
  template:
    metadata:
      labels: { app.kubernetes.io/name: analytics }
    spec:
      containers:
        - name: app
          image: bylaw/analytics
          env:
            - { name: BYLAW_REGISTRY_URL, value: 'http://semantic-registry:8000' }
            - { name: BYLAW_EVALUATOR_URL, value: 'http://policy-evaluator:8000' }
          resources:
            requests: { cpu: 250m, memory: 512Mi }
            limits: { memory: 1Gi }
          volumeMounts:
            - { name: data, mountPath: /data }
      volumes:
        # A copy of the decision log, which a new pod makes again.
        - { name: data, emptyDir: { sizeLimit: 10Gi } }
---
apiVersion: v1
kind: Service
metadata:
  name: analytics
spec:
  selector: { app.kubernetes.io/name: analytics }
  ports:
    - { name: http, port: 8000, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: analytics
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: analytics }
