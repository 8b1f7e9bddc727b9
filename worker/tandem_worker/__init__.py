"""Runs jobs. The Celery task and the embedded worker share every line that touches one."""
