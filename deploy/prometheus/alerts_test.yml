# promtool test rules deploy/prometheus/alerts_test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a busy service with the odd bad file raises nothing
    interval: 1m
    input_series:
      - {series: 'inkroute_dependency_up{dependency="redis"}', values: 1x20 0 1x70}
      - {series: 'inkroute_http_requests_total{operation="submit_document",status="503"}', values: 1x20 4x70}
      - {series: 'inkroute_disk_free_bytes{disk="tmp"}', values: 9000000000x90}
      - {series: 'inkroute_queue_depth{stage="seal",priority="live"}', values: 30x90}
      - {series: 'inkroute_queue_depth{stage="indexing",priority="live"}', values: 0x30 0+1000x59}
      - {series: 'inkroute_model_info{stage="indexing",method="default",version="a"}', values: _x30 1x60}
      - {series: 'inkroute_model_info{stage="seal",method="default",version="a"}', values: 1x90}
      - {series: 'inkroute_model_info{stage="logo",method="default",version="a"}', values: 1x90}
      - {series: 'inkroute_chore_last_success_timestamp_seconds{chore="requeue"}', values: 0+60x90}
      - {series: 'inkroute_chore_last_success_timestamp_seconds{chore="deliver"}', values: 0+60x90}
      - {series: 'inkroute_chore_last_success_timestamp_seconds{chore="tidy"}', values: 0x40 2400x50}
      - {series: 'inkroute_step_errors_total{stage="detection",cause="input"}', values: 0+2x90}
      - {series: 'inkroute_step_errors_total{stage="detection",cause="crash"}', values: 0x30 1x60}
      - {series: 'inkroute_intake_up{source="imap"}', values: 1x20 0x4 1x65}
      - {series: 'inkroute_intake_mail_total{source="imap",outcome="refused"}', values: 0x90}
      - {series: 'inkroute_oldest_unfinished_seconds{priority="live"}', values: 40x90}
      - {series: 'inkroute_oldest_unfinished_seconds{priority="bulk"}', values: 7200x90}
      - {series: 'inkroute_unfinished_documents{priority="live"}', values: 30x90}
      - {series: 'inkroute_unfinished_documents{priority="bulk"}', values: 10000x90}
      - {series: inkroute_backlog_limit, values: 10000x90}
      - {series: 'inkroute_waiting_documents{status="review"}', values: 12x90}
      - {series: 'inkroute_waiting_documents{status="failed"}', values: 0x20 1x5 0x64}
      - {series: inkroute_review_ratio, values: 0.1x90}
      - {series: 'inkroute_steps_total{stage="routing"}', values: 0+100x90}
      - {series: inkroute_oldest_pending_delivery_seconds, values: 60x90}
      - {series: 'inkroute_deliveries_owed{state="pending"}', values: 3x90}
      - {series: 'inkroute_deliveries_owed{state="failed"}', values: 0x90}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS{alertstate="firing"}[90m])', eval_time: 90m, exp_samples: []}

  - name: processes that vanish are missed, though no target is left to be down
    interval: 1m
    input_series:
      - {series: 'inkroute_dependency_up{dependency="catalog"}', values: 1x4 stale}
      - {series: 'inkroute_intake_up{source="folder"}', values: 1x4 stale}
      - {series: 'inkroute_chore_last_success_timestamp_seconds{chore="requeue"}', values: 0+60x20}
      - {series: 'inkroute_chore_last_success_timestamp_seconds{chore="deliver"}', values: 0+60x4 stale}
    alert_rule_test:
      - alertname: InkrouteApiDown
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "No API answers, so mail is refused and most other alerts are blind."}
      - alertname: InkrouteIntakeStalled
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: critical, source: folder}
            exp_annotations: {summary: Mail cannot be taken from the folder intake.}
      - alertname: InkrouteChoreStalled
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical, chore: deliver}
            exp_annotations: {summary: The deliver chore is not being done.}

  - name: processes that run but do not work are noticed
    interval: 1m
    input_series:
      - {series: 'inkroute_dependency_up{dependency="store",instance="a"}', values: 0x20}
      - {series: 'inkroute_dependency_up{dependency="store",instance="b"}', values: 1x20}
      - {series: 'inkroute_http_requests_total{operation="submit_document",status="503"}', values: 1+1x20}
      - {series: 'inkroute_disk_free_bytes{disk="home"}', values: 1000000x20}
      - {series: 'inkroute_intake_up{source="imap"}', values: 0x20}
      - {series: 'inkroute_intake_mail_total{source="imap",outcome="refused"}', values: 0 0 1x18}
      - {series: 'inkroute_chore_last_success_timestamp_seconds{chore="requeue"}', values: 0x20}
      - {series: 'inkroute_chore_last_success_timestamp_seconds{chore="deliver",instance="a"}', values: 0x20}
      - {series: 'inkroute_chore_last_success_timestamp_seconds{chore="deliver",instance="b"}', values: 0+60x20}
      - {series: 'inkroute_step_errors_total{stage="seal",cause="crash"}', values: 0+1x20}
    alert_rule_test:
      - alertname: InkrouteServerDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, dependency: store}
            exp_annotations: {summary: The API cannot use its store.}
      - alertname: InkrouteMailRefused
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: The API keeps answering submissions with a server error.}
      - alertname: InkrouteDiskNearlyFull
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, disk: home}
            exp_annotations: {summary: Less than 500 MB are free on the API's home disk.}
      - alertname: InkrouteIntakeStalled
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical, source: imap}
            exp_annotations: {summary: Mail cannot be taken from the imap intake.}
      - alertname: InkrouteIntakeRefusedMail
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, source: imap}
            exp_annotations: {summary: Mail in the imap intake was too large to store.}
      - alertname: InkrouteChoreStalled
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: critical, chore: requeue}
            exp_annotations: {summary: The requeue chore is not being done.}
      - alertname: InkrouteStepsFailing
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, stage: seal, cause: crash}
            exp_annotations: {summary: "Steps of seal keep failing: crash."}

  - name: a stage needs one worker, and a rollout must end
    interval: 1m
    input_series:
      - {series: 'inkroute_queue_depth{stage="seal",priority="live"}', values: 0x40}
      - {series: 'inkroute_queue_depth{stage="logo",priority="live"}', values: 0x40}
      - {series: 'inkroute_queue_depth{stage="indexing",priority="bulk"}', values: 3x40}
      - {series: 'inkroute_model_info{stage="logo",method="default",version="a"}', values: 1x40}
      - {series: 'inkroute_model_info{stage="routing",method="default",version="b"}', values: 1x40}
    alert_rule_test:
      - alertname: InkrouteWorkerMissing
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, stage: seal}
            exp_annotations: {summary: No seal worker is running.}
      - alertname: InkrouteIndexingWorkerMissing
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, stage: indexing}
            exp_annotations: {summary: "No indexing worker is running, so some pages are not found by their words."}
      - {alertname: InkrouteModelsDiffer, eval_time: 20m, exp_alerts: []}
      - alertname: InkrouteModelsDiffer
        eval_time: 31m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: The workers do not all run the same models.}

  - name: mail that waits is reported once, however many replicas tell of it
    interval: 1m
    input_series:
      - {series: 'inkroute_oldest_unfinished_seconds{priority="live",instance="a"}', values: 0+60x20}
      - {series: 'inkroute_oldest_unfinished_seconds{priority="live",instance="b"}', values: 0+60x20}
      - {series: 'inkroute_unfinished_documents{priority="live"}', values: 9000x20}
      - {series: inkroute_backlog_limit, values: 10000x20}
      - {series: 'inkroute_waiting_documents{status="failed",instance="a"}', values: 2x20}
      - {series: 'inkroute_waiting_documents{status="failed",instance="b"}', values: 2x20}
      - {series: inkroute_oldest_pending_delivery_seconds, values: 600+60x20}
      - {series: 'inkroute_deliveries_owed{state="failed"}', values: 1x20}
    alert_rule_test:
      - alertname: InkrouteMailStuck
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical, priority: live}
            exp_annotations: {summary: Some live mail has waited 20m 0s.}
      - alertname: InkrouteBacklogNearlyFull
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: The backlog of live mail is at 90% of its limit.}
      - alertname: InkrouteMailFailed
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Failed documents that wait for a person: 2."}
      - alertname: InkrouteDeliveryLate
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: A delivery has been owed for 30m 0s.}
      - alertname: InkrouteDeliveryFailed
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "Routed documents that did not reach their department: 1."}

  - name: the measured error counts only when its lower bound is above the target
    interval: 1m
    input_series:
      - {series: inkroute_error_target_ratio, values: 0.001x60}
      - {series: 'inkroute_measured_error_ratio{value="estimate"}', values: 0.02x60}
      - {series: 'inkroute_measured_error_ratio{value="upper"}', values: 0.09x60}
      - {series: 'inkroute_measured_error_ratio{value="lower"}', values: 0.0009x30 0.004x30}
    alert_rule_test:
      - {alertname: InkrouteErrorAboveTarget, eval_time: 30m, exp_alerts: []}
      - alertname: InkrouteErrorAboveTarget
        eval_time: 50m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: Spot checks show that at least 0.4% of deliveries are wrong.}

  - name: urgent mail raises the alarm after an hour in review, and other mail does not
    interval: 1m
    input_series:
      - {series: inkroute_oldest_review_seconds, values: 90000x100}
      - {series: inkroute_oldest_urgent_review_seconds, values: 0+60x80 0x20}
    alert_rule_test:
      - {alertname: InkrouteUrgentMailWaiting, eval_time: 60m, exp_alerts: []}
      - alertname: InkrouteUrgentMailWaiting
        eval_time: 70m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: Urgent mail has waited in review for 1h 10m 0s.}
      - {alertname: InkrouteUrgentMailWaiting, eval_time: 85m, exp_alerts: []}

  - name: a high review rate counts only when there is enough mail
    interval: 1m
    input_series:
      - {series: inkroute_review_ratio, values: 0.75x100}
      - {series: 'inkroute_steps_total{stage="routing"}', values: 0x10 4x49 4+10x40}
    alert_rule_test:
      - {alertname: InkrouteReviewRateHigh, eval_time: 55m, exp_alerts: []}
      - alertname: InkrouteReviewRateHigh
        eval_time: 100m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: 75% of the last hour's mail is in review.}
