apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: bylaw
spec:
  tls:
    - { hosts: [bylaw.example.com], secretName: bylaw-tls }
  rules:
    - host: bylaw.example.com
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: { name: gateway, port: { name: http } }
