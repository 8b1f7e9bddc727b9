"""How long matrices and cached tables are kept, on SQLite and on Postgres."""

import time
from concurrent.futures import ThreadPoolExecutor

from sqlalchemy import select

from tandem_app.settings import Settings
from tandem_app.storage import jobs, matrices, road_store, tables
from tandem_app.storage.instances import NewInstance
from tandem_app.storage.road_store import RoadStore, expire_roads


def test_the_cache_drops_what_is_old_or_over_its_size(database, monkeypatch):
    monkeypatch.setattr(road_store, "CACHE_BYTES", 10)
    ours, theirs = RoadStore(database, "a"), RoadStore(database, "b")
    theirs.keep("first", b"theirs", 600)
    for key in ("first", "second", "third", "third"):
        ours.keep(key, b"1234", 600)
        time.sleep(0.002)  # SQLite's clock counts milliseconds
    ours.keep("stale", b"", -1)
    ours.keep("huge", b"12345678901", 600)
    assert [ours.cached(key) for key in ("first", "second", "third", "stale", "huge")] == [
        None,
        *[b"1234"] * 2,
        None,
        None,
    ]
    assert theirs.cached("first") == b"theirs"
    expire_roads(database)
    with database.read() as connection:
        assert sorted(connection.scalars(select(tables.road_cache.c.key))) == ["first", "second", "third"]


def test_all_tenants_and_workers_share_an_engines_quota(database):
    with ThreadPoolExecutor(4) as pool:
        waits = list(pool.map(lambda tenant: RoadStore(database, tenant).spend("google", 625, 3000), "abcdefgh"))
    assert waits.count(0) == 4
    assert all(0 <= wait_s <= 60 for wait_s in waits)
    assert RoadStore(database, "a").spend("another", 625, 3000) == 0


def test_a_deleted_matrix_is_erased_once_the_open_jobs_have_ended(database):
    grids, store = matrices.profile_of({"places": ["a"], "duration_s": [[0.0]]}), RoadStore(database, "a")
    unused, named = (matrices.insert_matrix(database, Settings(), "a", grids, None, None).id for _ in range(2))
    matrices.delete_matrix(database, "a", unused)
    job = jobs.submit_job(database, jobs.NewJob("a", "solve", NewInstance.pack(b"{}", None, 0), b"{}", 1), 10)
    matrices.delete_matrix(database, "a", named)
    assert store.matrix(unused) is None
    expire_roads(database)
    assert (store.matrix(named).duration_s, matrices.find_matrix(database, "a", named)) == ([[0.0]], None)
    jobs.cancel_job(database, "a", job.id)
    expire_roads(database)
    assert store.matrix(named) is None
