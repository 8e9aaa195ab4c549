apiVersion: apps/v1
kind: Deployment
metadata:
  name: policy-evaluator
  labels: { bylaw/stores: 'true' }
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: policy-evaluator }
  template:
    metadata:
      labels: { app.kubernetes.io/name: policy-evaluator }
    spec:
      containers:
        - name: app
          image: bylaw/policy-evaluator
          env:
            - { name: BYLAW_REGISTRY_URL, value: 'http://semantic-registry:8000' }
            - name: BYLAW_AUDIT_KEY
              valueFrom: { secretKeyRef: { name: bylaw, key: BYLAW_AUDIT_KEY, optional: true } }
            - name: BYLAW_HASH_KEY
              valueFrom: { secretKeyRef: { name: bylaw, key: BYLAW_HASH_KEY, optional: true } }
            - name: BYLAW_WEBHOOK_URL
              valueFrom: { secretKeyRef: { name: bylaw, key: BYLAW_WEBHOOK_URL, optional: true } }
            - name: BYLAW_WEBHOOK_SECRET
              valueFrom: { secretKeyRef: { name: bylaw, key: BYLAW_WEBHOOK_SECRET, optional: true } }
            - name: BYLAW_EMBEDDINGS_KEY
              valueFrom: { secretKeyRef: { name: bylaw, key: BYLAW_EMBEDDINGS_KEY, optional: true } }
          resources:
            requests: { cpu: 750m, memory: 512Mi }
            limits: { memory: 2Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: policy-evaluator
spec:
  selector: { app.kubernetes.io/name: policy-evaluator }
  ports:
    - { name: http, port: 8000, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: policy-evaluator
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: policy-evaluator }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: policy-evaluator
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: policy-evaluator }
  minReplicas: 2
  maxReplicas: 8
  metrics:
    - type: Resource
      resource: { name: cpu, target: { type: Utilization, averageUtilization: 70 } }
