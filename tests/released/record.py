"""Has the Tandem on the import path fill a SQLite file and a Postgres database, and saves both with its replies.

The one argument is the folder to write to. docs/development.md has the command.
"""

import gzip
import json
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.service_rig import ROOT, Client, Receiver, Rig, wait_for

BRIEF = {"max_iterations": 50, "threads": 1}
EXAMPLES = ("docking", "en-route", "fargo", "microhubs", "satellites", "survey")
MATRIX = {"name": "Töölö", "places": ["d", "a", "b"], "duration_s": [[0, 60, None], [70, 0, 50], [90, 55, 0]]}


def example(name):
    return json.loads((ROOT / "examples" / f"{name}.json").read_text())


def post(client, path, body=None, **headers):
    return client.post(path, json=body, headers=headers).raise_for_status().json()["id"]


def finished_work(client):
    """Stores and solves one of each kind of thing. Returns the paths that show them, and a repeatable submission."""
    matrix = post(client, "/v1/matrices", MATRIX)
    on_matrix = {
        "depots": [{"id": "d"}],
        "customers": [{"id": "a"}, {"id": "b"}],
        "trucks": [{"id": "van", "start": "d"}],
        "profiles": {"road": {"source": "matrix", "matrix_id": matrix}},
    }
    repeatable = {"instance": on_matrix, "options": BRIEF}
    instances = [post(client, "/v1/instances", example(name)) for name in EXAMPLES]
    jobs = [post(client, "/v1/jobs", {"instance_id": instance, "options": BRIEF}) for instance in instances]
    jobs.append(post(client, "/v1/jobs", repeatable, **{"Idempotency-Key": "monday"}))
    frontier = post(client, "/v1/frontiers", {"instance_id": instances[-1], "options": BRIEF})
    assert {client.ended(job)["status"] for job in (*jobs, frontier)} == {"succeeded"}
    client.delete(f"/v1/instances/{instances.pop(0)}").raise_for_status()  # its job keeps it
    paths = ["/v1/webhook-secret", "/v1/instances", "/v1/matrices", f"/v1/matrices/{matrix}"]
    paths += [f"/v1/instances/{instance}" for instance in instances]
    paths += [f"/v1/jobs/{job}{part}" for job in jobs for part in ("", "/plan", "/instance")]
    paths += [f"/v1/jobs/{frontier}", f"/v1/jobs/{frontier}/frontier"]
    return paths, {"body": repeatable, "key": "monday", "job": jobs[-1]}


def fill(rig):
    """Use a service, then kill it with a job running, a job queued and a webhook undelivered."""
    front_end = rig.serve(webhook_hosts="127.0.0.1", webhook_retry_s=3600)
    revoked = rig.run("keys", "create", "--tenant", "acme").stdout.strip()
    rig.run("keys", "revoke", next(word for word in rig.run("keys", "list").stdout.split() if word.startswith("key_")))
    key = rig.run("keys", "create", "--tenant", "acme").stdout.strip()
    client = Client(front_end.url, key)
    paths, repeatable = finished_work(client)
    with Receiver(503) as receiver:
        announced = client.submit(example("fargo"), receiver.url, **BRIEF)
        wait_for(lambda: front_end.logged("Webhook failed"), "the first try")
    replies = {path: client.get(path).raise_for_status().json() for path in paths}
    metrics = [name for name in client.metrics() if not name.startswith("tandem_http")]
    running = client.submit(example("fargo"), time_limit_s=1, threads=1)
    queued = client.submit(example("fargo"), **BRIEF)
    client.wait_for_plan(running)
    assert [client.job(job)["status"] for job in (running, queued)] == ["running", "queued"]
    front_end.kill()
    open_work = {"running": running, "queued": queued, "announced": announced}
    return {
        "key": key,
        "revoked": revoked,
        "replies": replies,
        "repeatable": repeatable,
        "metrics": metrics,
    } | open_work


def save(path, content):
    path.write_bytes(gzip.compress(content, mtime=0))


def main(target):
    with TemporaryDirectory() as folder, Rig(Path(folder)) as rig:
        save(target / "sqlite.json.gz", json.dumps(fill(rig)).encode())
        file = rig.settings["data_dir"] / "tandem.db"
        with closing(sqlite3.connect(file)) as connection:
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        save(target / "sqlite.db.gz", file.read_bytes())
    with TemporaryDirectory() as folder, Rig(Path(folder)) as rig:
        rig.use_postgres()
        save(target / "postgres.json.gz", json.dumps(fill(rig)).encode())
        dump = ["pg_dump", "--inserts", "--no-owner", "--no-privileges", rig.settings["database_url"]]
        save(target / "postgres.sql.gz", subprocess.check_output(dump))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
