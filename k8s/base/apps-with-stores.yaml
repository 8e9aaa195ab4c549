# Only these apps are given the keys to PostgreSQL and Kafka, and a way to them.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: apps-with-stores
spec:
  template:
    metadata:
      labels: { bylaw/stores: 'true' }
    spec:
      containers:
        - name: app
          env:
            - name: DATABASE_URL
              valueFrom: { secretKeyRef: { name: bylaw, key: DATABASE_URL } }
            - name: KAFKA_SASL_MECHANISM
              valueFrom: { secretKeyRef: { name: bylaw, key: KAFKA_SASL_MECHANISM, optional: true } }
            - name: KAFKA_SASL_USERNAME
              valueFrom: { secretKeyRef: { name: bylaw, key: KAFKA_SASL_USERNAME, optional: true } }
            - name: KAFKA_SASL_PASSWORD
              valueFrom: { secretKeyRef: { name: bylaw, key: KAFKA_SASL_PASSWORD, optional: true } }
          volumeMounts:
            - { name: ca, mountPath: /etc/bylaw/ca, readOnly: true }
      volumes:
        # The authorities of PostgreSQL and Kafka, for `sslrootcert` in DATABASE_URL and for KAFKA_TLS_CA_FILE.
        - { name: ca, configMap: { name: bylaw-ca, optional: true } }
