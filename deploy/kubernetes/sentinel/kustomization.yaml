# Has KEDA find Redis through Sentinel.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

patches:
  - patch: |
      apiVersion: keda.sh/v1alpha1
      kind: TriggerAuthentication
      metadata: {name: redis}
      spec:
        secretTargetRef:
          - {parameter: addresses, name: keda-redis, key: addresses}
          - {parameter: sentinelMaster, name: keda-redis, key: sentinelMaster}
          - {parameter: sentinelPassword, name: keda-redis, key: sentinelPassword}
          - {parameter: password, name: keda-redis, key: password}
          - {parameter: tls, name: keda-redis, key: tls}
  - target: {kind: ScaledObject}
    patch: |
      - {op: replace, path: /spec/triggers/0/type, value: redis-sentinel}
      - {op: replace, path: /spec/triggers/1/type, value: redis-sentinel}
  - target: {kind: ScaledObject, name: pruning}
    patch: |
      - {op: replace, path: /spec/triggers/2/type, value: redis-sentinel}
