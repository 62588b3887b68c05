# docs/operations.md says what to do for each. No rule names a job or a target, so they serve `inkroute up`,
# Compose and Kubernetes alike. Every API replica reports the same state, hence `max`.
groups:
  - name: inkroute-processes
    rules:
      - alert: InkrouteApiDown
        expr: absent(inkroute_dependency_up)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "No API answers, so mail is refused and most other alerts are blind."}

      - alert: InkrouteServerDown
        expr: min by (dependency) (inkroute_dependency_up) == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "The API cannot use its {{ $labels.dependency }}."}

      # Whatever the cause. A server may take a probe's small write and refuse a letter.
      - alert: InkrouteMailRefused
        expr: sum(increase(inkroute_http_requests_total{operation="submit_document",status=~"5.."}[5m])) > 0
        for: 6m
        labels: {severity: critical}
        annotations: {summary: "The API keeps answering submissions with a server error."}

      - alert: InkrouteDiskNearlyFull
        expr: min by (disk) (inkroute_disk_free_bytes) < 500e6
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Less than 500 MB are free on the API's {{ $labels.disk }} disk."}

      - alert: InkrouteWorkerMissing
        expr: group by (stage) (inkroute_queue_depth{stage!="indexing"}) unless on (stage) inkroute_model_info
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "No {{ $labels.stage }} worker is running."}

      # No mail waits for this stage, so a long queue is no fault while its worker runs.
      - alert: InkrouteIndexingWorkerMissing
        expr: sum by (stage) (inkroute_queue_depth{stage="indexing"}) > 0 unless on (stage) inkroute_model_info
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "No indexing worker is running, so some pages are not found by their words."}

      - alert: InkrouteChoreStalled
        expr: |
          time() - max by (chore) (inkroute_chore_last_success_timestamp_seconds{chore=~"requeue|deliver"}) > 300
          or time() - max by (chore) (inkroute_chore_last_success_timestamp_seconds) > 3600
          or absent(inkroute_chore_last_success_timestamp_seconds{chore="requeue"})
          or absent(inkroute_chore_last_success_timestamp_seconds{chore="deliver"})
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "The {{ $labels.chore }} chore is not being done."}

      - alert: InkrouteStepsFailing
        expr: sum by (stage, cause) (increase(inkroute_step_errors_total{cause!="input"}[15m])) > 5
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Steps of {{ $labels.stage }} keep failing: {{ $labels.cause }}."}

      - alert: InkrouteModelsDiffer
        expr: count(group by (method, version) (inkroute_model_info)) > 1
        for: 30m
        labels: {severity: warning}
        annotations: {summary: "The workers do not all run the same models."}

      - alert: InkrouteIntakeStalled
        expr: |
          max by (source) (inkroute_intake_up) == 0
          or (group by (source) (max_over_time(inkroute_intake_up[1d])) unless on (source) inkroute_intake_up)
        for: 10m
        labels: {severity: critical}
        annotations: {summary: "Mail cannot be taken from the {{ $labels.source }} intake."}

  - name: inkroute-mail
    rules:
      - alert: InkrouteMailStuck
        expr: |
          max by (priority) (inkroute_oldest_unfinished_seconds{priority="live"}) > 600
          or max by (priority) (inkroute_oldest_unfinished_seconds) > 86400
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "Some {{ $labels.priority }} mail has waited {{ $value | humanizeDuration }}."}

      # An import fills the bulk backlog on purpose.
      - alert: InkrouteBacklogNearlyFull
        expr: max(inkroute_unfinished_documents{priority="live"}) / min(inkroute_backlog_limit) > 0.8
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "The backlog of live mail is at {{ $value | humanizePercentage }} of its limit."}

      - alert: InkrouteMailFailed
        expr: max(inkroute_waiting_documents{status="failed"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "Failed documents that wait for a person: {{ $value }}."}

      - alert: InkrouteIntakeRefusedMail
        expr: sum by (source) (increase(inkroute_intake_mail_total{outcome="refused"}[12h])) > 0
        labels: {severity: warning}
        annotations: {summary: "Mail in the {{ $labels.source }} intake was too large to store."}

      - alert: InkrouteUrgentMailWaiting
        expr: max(inkroute_oldest_urgent_review_seconds) > 3600
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "Urgent mail has waited in review for {{ $value | humanizeDuration }}."}

      - alert: InkrouteReviewRateHigh
        expr: max(inkroute_review_ratio) > 0.5 and sum(increase(inkroute_steps_total{stage="routing"}[1h])) > 20
        for: 30m
        labels: {severity: warning}
        annotations: {summary: "{{ $value | humanizePercentage }} of the last hour's mail is in review."}

      # The lower bound, so that one mistake among many checks raises no alarm.
      - alert: InkrouteErrorAboveTarget
        expr: max(inkroute_measured_error_ratio{value="lower"}) > max(inkroute_error_target_ratio)
        for: 15m
        labels: {severity: critical}
        annotations: {summary: "Spot checks show that at least {{ $value | humanizePercentage }} of deliveries are wrong."}

      - alert: InkrouteDeliveryLate
        expr: max(inkroute_oldest_pending_delivery_seconds) > 900
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "A delivery has been owed for {{ $value | humanizeDuration }}."}

      - alert: InkrouteDeliveryFailed
        expr: max(inkroute_deliveries_owed{state="failed"}) > 0
        labels: {severity: critical}
        annotations: {summary: "Routed documents that did not reach their department: {{ $value }}."}
