apiVersion: apps/v1
kind: Deployment
metadata:
  name: documentation
  labels: { bylaw/stores: 'true' }
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: documentation }
  template:
    metadata:
      labels: { app.kubernetes.io/name: documentation }
    spec:
      containers:
        - name: app
          image: bylaw/documentation
          env:
            - { name: BYLAW_REGISTRY_URL, value: 'http://semantic-registry:8000' }
            - name: BYLAW_AI_KEY
              valueFrom: { secretKeyRef: { name: bylaw, key: BYLAW_AI_KEY, optional: true } }
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 2Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: documentation
spec:
  selector: { app.kubernetes.io/name: documentation }
  ports:
    - { name: http, port: 8000, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: documentation
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: documentation }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: documentation
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: documentation }
  minReplicas: 2
  maxReplicas: 4
  metrics:
    - type: Resource
      resource: { name: cpu, target: { type: Utilization, averageUtilization: 70 } }
