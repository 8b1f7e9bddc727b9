"""The machine that the service runs on: its cores, its Python, its SQLite, and its rights in Postgres."""

import os
import platform
import runpy
import secrets
import sqlite3
import sys
import sysconfig
from contextlib import closing

import psycopg
import pytest
from service_support import line, need_postgres
from sqlalchemy import make_url

from benchmarks.service_rig import POSTGRES_URL, ROOT, postgres_database
from tandem import cores
from tandem_app.settings import Settings, SetupError
from tandem_app.storage.database import Database
from tandem_app.storage.migrate import migrate

RUN = runpy.run_path(str(ROOT / "run.py"))
VERSION_1 = "5:cpuset:/\n4:cpu,cpuacct:/docker/1a\n0::/"


@pytest.mark.parametrize(
    ("membership", "files", "shared_by", "expected"),
    [
        (None, {}, 1, 64),
        ("0::/", {"cpu.max": "max 100000"}, 1, 64),
        ("0::/", {"cpu.max": "200000 100000"}, 1, 2),
        ("0::/", {"cpu.max": "250000 100000"}, 1, 3),
        ("0::/", {"cpu.max": "10000 100000"}, 1, 1),
        ("0::/", {"cpu.max": "9900000 100000"}, 1, 64),
        ("0::/a/b", {"a/b/cpu.max": "800000 100000", "a/cpu.max": "400000 100000", "c/cpu.max": "1 1"}, 1, 4),
        (VERSION_1, {"cpu/cpu.cfs_quota_us": "150000", "cpu/cpu.cfs_period_us": "50000"}, 1, 3),
        (VERSION_1, {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 1, 64),
        (None, {}, 3, 21),
        (None, {}, 100, 1),
        ("0::/", {"cpu.max": "400000 100000"}, 2, 4),
    ],
)
def test_cores_are_divided_and_kept_within_the_quota(tmp_path, monkeypatch, membership, files, shared_by, expected):
    for name, content in {**files, **({"membership": membership} if membership else {})}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content + "\n")
    monkeypatch.setattr(cores, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(cores, "CGROUPS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert cores.cores(shared_by) == expected


def test_workers_that_share_a_host_share_its_cores_unless_the_job_says_otherwise(rig):
    client = rig.serve(workers_per_host=1000).client
    for threads in (None, 2):
        client.ended(client.submit(line(), method="noting_threads", threads=threads))
    assert (rig.folder / "threads").read_text().split() == ["1", "2"]


def test_an_old_sqlite_is_named_at_the_start(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.34.1")
    with pytest.raises(SetupError, match=r"needs SQLite 3\.35 or newer.* has 3\.34\.1.*TANDEM_DATABASE_URL"):
        Database(Settings(data_dir=tmp_path, database_url=None))


@pytest.fixture
def role():
    need_postgres()
    name = f"tandem_test_{secrets.token_hex(6)}"
    with psycopg.connect(POSTGRES_URL, autocommit=True) as admin:
        admin.execute(f"CREATE ROLE {name} LOGIN PASSWORD 'not-to-be-shown'")
        yield name
        admin.execute(f"DROP ROLE {name}")


def start(url):
    with closing(Database(Settings(database_url=url))) as database:
        migrate(database)


@pytest.mark.parametrize(
    ("tables_exist", "rights", "reason"),
    [
        (False, "REVOKE CREATE ON SCHEMA public FROM PUBLIC", "permission denied for schema public"),
        (False, "REVOKE ALL ON SCHEMA public FROM PUBLIC", "no schema has been selected"),
        (True, "GRANT CREATE ON SCHEMA public TO {role}", "permission denied for table alembic_version"),
        (True, "GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role}", "no INSERT on table"),
    ],
)
def test_missing_rights_get_one_line_whose_advice_works(role, tables_exist, rights, reason):
    with postgres_database() as url, psycopg.connect(url, autocommit=True) as admin:
        as_role = make_url(url).set(username=role, password="not-to-be-shown").render_as_string(hide_password=False)
        if tables_exist:
            start(url)
        admin.execute(rights.format(role=role))
        with pytest.raises(SetupError, match=f"{role}.* lacks rights .*{reason}") as refusal:
            start(as_role)
        assert "\n" not in str(refusal.value)
        assert "not-to-be-shown" not in str(refusal.value)
        admin.execute(f"GRANT USAGE, CREATE ON SCHEMA public TO {role}")
        admin.execute(f"GRANT ALL ON ALL TABLES IN SCHEMA public TO {role}")
        start(as_role)


@pytest.mark.parametrize(
    ("version", "system", "build", "machine", "libc", "obstacle"),
    [
        ("3.11.0", "linux", "linux-x86_64", "x86_64", ("glibc", "2.28"), ""),
        ("3.14.2", "darwin", "macosx-10.13-universal2", "arm64", ("", ""), ""),
        ("3.12.0", "win32", "win-amd64", "AMD64", ("", ""), ""),
        ("3.10.9", "linux", "linux-x86_64", "x86_64", ("glibc", "2.36"), "This is CPython 3.10"),
        ("3.15.0", "linux", "linux-x86_64", "x86_64", ("glibc", "2.36"), "This is CPython 3.15"),
        ("3.12.0", "linux", "linux-x86_64", "x86_64", ("glibc", "2.17"), "This Linux has glibc 2.17"),
        ("3.12.0", "linux", "linux-x86_64", "x86_64", ("", ""), "This Linux has no glibc"),
        ("3.12.0", "darwin", "macosx-10.13-universal2", "x86_64", ("", ""), "This Python is built for macos-x86_64"),
        ("3.12.0", "win32", "win-arm64", "ARM64", ("", ""), "This Python is built for win-arm64"),
    ],
)
def test_run_py_knows_where_the_pins_install(monkeypatch, version, system, build, machine, libc, obstacle):
    with monkeypatch.context() as host:
        host.setattr(platform, "python_version_tuple", lambda: tuple(version.split(".")))
        host.setattr(platform, "machine", lambda: machine)
        host.setattr(platform, "libc_ver", lambda: libc)
        host.setattr(sysconfig, "get_platform", lambda: build)
        host.setattr(sys, "platform", system)
        assert RUN["obstacle"]() == obstacle


def test_run_py_picks_a_python_that_works_or_says_what_it_needs(tmp_path, monkeypatch):
    monkeypatch.setattr(platform, "python_version_tuple", lambda: ("3", "15", "0"))
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "python3.11").write_text("#!/bin/sh\nexit 127\n")  # as a version manager's shim may
    (tmp_path / "python3.11").chmod(0o755)
    with pytest.raises(SystemExit, match=r"(?s)This is CPython 3\.15.*needs Python 3\.11 to 3\.14"):
        RUN["suitable_python"]()
    (tmp_path / "python3.13").symlink_to(sys.executable)
    assert RUN["suitable_python"]() == ["python3.13"]
