# What the three Deployments share.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: every-service
spec:
  strategy:
    # One extra pod at a time, since each takes database connections.
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  template:
    metadata:
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '3000'
        prometheus.io/path: /metrics
    spec:
      automountServiceAccountToken: false
      # Service links would add RUNRATE_* variables that are not settings.
      enableServiceLinks: false
      # The preStop pause, then up to 60 s of draining.
      terminationGracePeriodSeconds: 75
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      volumes:
        # For KAFKA_SSL_CA_FILE, when the brokers have a private authority.
        - name: kafka-ca
          secret: { secretName: runrate-kafka-ca, optional: true }
        # Uploads and workbooks are read from a temporary file.
        - name: tmp
          emptyDir: { sizeLimit: 4Gi }
      containers:
        - name: runrate
          ports:
            - { name: http, containerPort: 3000 }
          volumeMounts:
            - { name: kafka-ca, mountPath: /etc/runrate/kafka, readOnly: true }
            - { name: tmp, mountPath: /tmp }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          resources:
            requests: { cpu: 500m, memory: 640Mi }
            limits: { memory: 1Gi }
          # Ten minutes, since migrations run on start.
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 120
          # Not /health/ready: a restart cures no outage of PostgreSQL or Kafka.
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /health/ready, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 3
          lifecycle:
            # Requests keep arriving until every node has dropped the endpoint.
            preStop:
              sleep: { seconds: 5 }
