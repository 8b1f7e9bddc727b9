"""Instances, jobs, plans and keys, in SQLite or Postgres. The database is the only record of a job."""
