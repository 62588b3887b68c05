"""The Celery workers: a module for each queue, with its tasks and a `prepare` that loads what they need."""
