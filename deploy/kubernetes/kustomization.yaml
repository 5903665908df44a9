# PostgreSQL, Kafka, the namespace and the Secret "runrate" are yours to provide. See docs/running/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: runrate

resources:
  - ingestion.yaml
  - projector.yaml
  - billing.yaml
  - gateway.yaml

patches:
  - path: pod.patch.yaml
    target:
      kind: Deployment
      labelSelector: app.kubernetes.io/name=runrate

images:
  - name: runrate
    newName: registry.example.com/runrate
    newTag: 0.1.0

# Generated names carry a hash, so a changed setting rolls the pods that use it.
configMapGenerator:
  - name: runrate
    literals:
      - RUNRATE_MAX_BACKLOG=2000000
      - RUNRATE_PUBLIC_URL=https://runrate.example.com
      # The addresses of your Ingress.
      - RUNRATE_TRUST_PROXY=10.0.0.0/8
  - name: runrate-kafka
    literals:
      - KAFKA_BROKERS=kafka.example.com:9092
