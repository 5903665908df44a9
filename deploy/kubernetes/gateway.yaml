apiVersion: apps/v1
kind: Deployment
metadata:
  name: runrate-gateway
  labels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: gateway }
spec:
  # No replicas here: each apply would override the autoscaler.
  selector:
    matchLabels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: gateway }
  template:
    metadata:
      labels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: gateway }
    spec:
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: gateway }
      containers:
        - name: runrate
          image: runrate
          args: [serve, --service, gateway]
          envFrom:
            - configMapRef: { name: runrate }
            - secretRef: { name: runrate }
          env:
            - { name: RUNRATE_INGESTION_URL, value: 'http://runrate-ingestion:3000' }
            - { name: RUNRATE_BILLING_URL, value: 'http://runrate-billing:3000' }
---
apiVersion: v1
kind: Service
metadata:
  name: runrate-gateway
  labels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: gateway }
spec:
  selector: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: gateway }
  ports:
    - { name: http, port: 3000, targetPort: http }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: runrate-gateway
  labels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: gateway }
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: runrate-gateway }
  minReplicas: 2
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 80 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: runrate-gateway
  labels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: gateway }
spec:
  maxUnavailable: 1
  # Otherwise an outage of a dependency, which makes pods unready, would block node drains.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: gateway }
