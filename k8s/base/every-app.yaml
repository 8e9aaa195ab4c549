apiVersion: apps/v1
kind: Deployment
metadata:
  name: every-app
spec:
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      annotations: { prometheus.io/scrape: 'true', prometheus.io/port: '9464' }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # More than BYLAW_SHUTDOWN_DELAY, BYLAW_SHUTDOWN_TIMEOUT and the ten seconds that follow them.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/part-of: bylaw }
          matchLabelKeys: [app.kubernetes.io/name]
      containers:
        - name: app
          ports:
            - { name: http, containerPort: 8000 }
            - { name: metrics, containerPort: 9464 }
          envFrom:
            - configMapRef: { name: bylaw }
          env:
            - name: BYLAW_SERVICE_SECRET
              valueFrom: { secretKeyRef: { name: bylaw, key: BYLAW_SERVICE_SECRET } }
            # An app does not start without this or BYLAW_JWKS_URL.
            - name: BYLAW_JWT_SECRET
              valueFrom: { secretKeyRef: { name: bylaw, key: BYLAW_JWT_SECRET, optional: true } }
          # The port opens once the migrations have run, which may take minutes.
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 2
            failureThreshold: 300
          readinessProbe:
            httpGet: { path: /health/ready, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
