"""What the workers count. Every label takes its values from a fixed list, never from the mail."""

from prometheus_client import Counter, Gauge, Histogram

CAUSES = ("input", "outage", "setup", "bug", "crash", "timeout")
_SECONDS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 20, 45)

steps = Counter("inkroute_steps", "Steps completed.", ["stage"])
pages = Counter("inkroute_pages", "Pages in the steps completed.", ["stage"])
seconds = Histogram("inkroute_step_seconds", "Time taken by a completed step.", ["stage"], buckets=_SECONDS)
cpu_seconds = Counter("inkroute_step_cpu_seconds", "CPU time spent in steps.", ["stage"])
retries = Counter("inkroute_step_retries", "Steps that ended on a second or later attempt.", ["stage"])
duplicates = Counter("inkroute_step_duplicates", "Messages for a step already done or taken.", ["stage"])
errors = Counter("inkroute_step_errors", "Attempts that went wrong.", ["stage", "cause"])
model = Gauge(
    "inkroute_model_info", "The models in use.", ["stage", "method", "version"], multiprocess_mode="max"
)

requeued = Counter("inkroute_steps_requeued", "Stalled steps that were queued again.", ["stage"])
deliveries = Counter("inkroute_delivery_attempts", "Attempts to deliver mail.", ["channel", "outcome"])
chore_succeeded = Gauge(
    "inkroute_chore_last_success_timestamp_seconds",
    "When a chore last ran through; 0 until it has.",
    ["chore"],
    multiprocess_mode="max",
)


def start_stage(stage: str) -> None:
    """Export the stage's series at 0, since `rate` does not see the step from nothing to 1."""
    for metric in (steps, pages, seconds, cpu_seconds, retries, duplicates):
        metric.labels(stage)
    for cause in CAUSES:
        errors.labels(stage, cause)
