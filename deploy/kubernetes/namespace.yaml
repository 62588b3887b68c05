apiVersion: v1
kind: Namespace
metadata:
  name: inkroute
  labels: {pod-security.kubernetes.io/enforce: restricted}
