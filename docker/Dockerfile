# One target for each app:  docker build -f docker/Dockerfile --target gateway -t bylaw/gateway .

FROM golang:1.26-bookworm AS opa
RUN CGO_ENABLED=0 go install github.com/open-policy-agent/opa@v1.22.4

FROM node:22-bookworm-slim AS build
WORKDIR /source
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build && node docker/assemble.js /images

# The files stay root's, so the app cannot change them. It writes only to /tmp and /data.
FROM node:22-bookworm-slim AS runtime
RUN install -d -o 1000 -g 1000 /data
ENV NODE_ENV=production HOST=0.0.0.0 PORT=8000 BYLAW_DATA_DIR=/data
WORKDIR /app
USER 1000:1000
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.PORT + '/health/ready').then((r) => process.exit(r.ok ? 0 : 1))"]

FROM runtime AS gateway
COPY --from=build /images/gateway /app
ENTRYPOINT ["node", "dist/apps/gateway/src/main.js"]

FROM runtime AS semantic-registry
COPY --from=opa /go/bin/opa /usr/local/bin/opa
COPY --from=build /images/semantic-registry /app
ENTRYPOINT ["node", "dist/apps/semantic-registry/src/main.js"]

FROM runtime AS policy-evaluator
COPY --from=build /images/policy-evaluator /app
ENTRYPOINT ["node", "dist/apps/policy-evaluator/src/main.js"]

FROM runtime AS documentation
COPY --from=build /images/documentation /app
ENTRYPOINT ["node", "dist/apps/documentation/src/main.js"]

FROM runtime AS analytics
COPY --from=build /images/analytics /app
ENTRYPOINT ["node", "dist/apps/analytics/src/main.js"]

# The `bylaw` command: for tokens and backups, or to serve everything from one container.
FROM runtime AS cli
COPY --from=build /images/cli /app
ENTRYPOINT ["node", "apps/cli/bin/bylaw.js"]
CMD ["serve"]
