# Inkroute's own processes. PostgreSQL, Redis, S3, KEDA and two Secrets are yours to supply: see docs/deploy.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: inkroute

resources:
  - namespace.yaml
  - api.yaml
  - workers.yaml
  - scaling.yaml
  # - intake.yaml

# For Redis behind Sentinel:
# components: [sentinel]

images:
  - {name: inkroute, newTag: 0.1.0}

labels:
  - pairs: {app.kubernetes.io/name: inkroute}
    includeSelectors: true

configMapGenerator:
  - name: settings
    literals:
      - INKROUTE_S3_BUCKET=inkroute
      - INKROUTE_DESTINATIONS=/etc/inkroute/destinations.yaml
  # It is read again when it changes, so a change need not restart every pod.
  - name: destinations
    files: [destinations.yaml]
    options: {disableNameSuffixHash: true}

patches:
  - path: patches/every-pod.yaml
    target: {kind: Deployment}
  - path: patches/every-worker.yaml
    target: {kind: Deployment, labelSelector: role=worker}
  - path: patches/reading-workers.yaml
