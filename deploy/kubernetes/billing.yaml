apiVersion: apps/v1
kind: Deployment
metadata:
  name: runrate-billing
  labels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: billing }
spec:
  # No replicas here: each apply would override the autoscaler.
  selector:
    matchLabels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: billing }
  template:
    metadata:
      labels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: billing }
    spec:
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: billing }
      containers:
        - name: runrate
          image: runrate
          args: [serve, --service, billing]
          envFrom:
            - configMapRef: { name: runrate }
            - secretRef: { name: runrate }
---
apiVersion: v1
kind: Service
metadata:
  name: runrate-billing
  labels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: billing }
spec:
  selector: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: billing }
  ports:
    - { name: http, port: 3000, targetPort: http }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: runrate-billing
  labels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: billing }
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: runrate-billing }
  minReplicas: 2
  maxReplicas: 3
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 80 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: runrate-billing
  labels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: billing }
spec:
  maxUnavailable: 1
  # Otherwise an outage of a dependency, which makes pods unready, would block node drains.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: runrate, app.kubernetes.io/component: billing }
