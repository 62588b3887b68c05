# For a mailbox, put its settings in the Secret. For a folder, mount the share here and
# set INKROUTE_INTAKE_FOLDER.
apiVersion: apps/v1
kind: Deployment
metadata: {name: intake}
spec:
  replicas: 1
  strategy: {type: Recreate}
  selector: {matchLabels: {app.kubernetes.io/component: intake}}
  template:
    metadata:
      labels: {app.kubernetes.io/component: intake}
      annotations: {prometheus.io/port: "9400"}
    spec:
      containers:
        - name: inkroute
          args: [intake, --metrics-host=0.0.0.0, --metrics-port=9400]
          ports: [{name: http, containerPort: 9400}]
          resources:
            requests: {cpu: 100m, memory: 384Mi}
            limits: {cpu: "1", memory: 1Gi}
