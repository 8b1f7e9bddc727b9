"""What a tenant can make a front end hold by waiting, or by not reading, is bounded."""

import http.client
import json
import socket
from contextlib import closing
from urllib.parse import urlsplit

import psutil
import pytest
from service_support import line, problem, scripted_rig, with_matrix

from benchmarks.service_rig import Client, wait_for
from tandem_app.settings import MIB

LARGE = with_matrix(1200)
"""About 11 MB, which is more than the buffers of a socket take."""


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """A front end, and a client of each of two tenants."""
    limits = {"max_waiting_polls": 2, "max_body_bytes": 16 * MIB, "max_pending_bytes": 16 * MIB}
    with scripted_rig(tmp_path_factory.mktemp("connections"), **limits) as rig:
        keys = [rig.run("keys", "create", "--tenant", tenant).stdout.strip() for tenant in "ab"]
        front_end = rig.serve()
        with Client(front_end.url, keys[0]) as loud, Client(front_end.url, keys[1]) as quiet:
            yield front_end, loud, quiet


def asking(client, path):
    """A connection that has sent a request, and takes in little of the reply until it is read."""
    connection = http.client.HTTPConnection(urlsplit(str(client.base_url)).netloc)
    connection.connect()
    connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 128 * 1024)
    connection.request("GET", path, headers=client.headers)
    return closing(connection)


def stored_path(client):
    return f"/v1/instances/{client.post('/v1/instances', json=LARGE).raise_for_status().json()['id']}"


def test_unread_replies_count_against_their_tenant_alone_and_arrive_whole(service):
    _, loud, quiet = service
    path = stored_path(loud)
    with asking(loud, path) as first, asking(loud, path) as second:
        replies = [first.getresponse(), second.getresponse()]
        wait_for(lambda: loud.get("/v1/instances").status_code == 429, "both replies to count")
        for refused in (loud.get(path), loud.post("/v1/validations", json={"instance": line()})):
            assert "TANDEM_MAX_PENDING_BYTES" in problem(refused, 429, "rate_limited")["detail"]
        assert quiet.ended(quiet.submit(line(), method="in_order"))["status"] == "succeeded"
        assert json.load(replies[0])["instance"] == LARGE
        assert loud.get("/v1/instances").status_code == 200


def test_a_reply_that_nobody_reads_is_given_up(rig):
    front_end = rig.serve(max_wait_s=2)
    with asking(front_end.client, stored_path(front_end.client)) as connection:
        reply = connection.getresponse()
        front_end.wait_for_log("The caller stopped reading its reply")
        with pytest.raises(http.client.IncompleteRead):
            reply.read()


@pytest.mark.parametrize("ending", ["?wait_s=300", "/events"])
def test_waiting_polls_and_streams_are_limited_and_end_when_their_caller_leaves(service, ending):
    _, loud, quiet = service
    ended = loud.ended(loud.submit(line(), method="in_order"))["id"]
    others = quiet.ended(quiet.submit(line(), method="in_order"))["id"]
    job_id = loud.submit(line(), method="silent", time_limit_s=600)
    with asking(loud, f"/v1/jobs/{job_id}/events") as first, asking(loud, f"/v1/jobs/{job_id}{ending}"):
        assert first.getresponse().status == loud.get(f"/v1/jobs/{job_id}").status_code == 200
        refused = loud.get(f"/v1/jobs/{ended}{ending}")
        assert "TANDEM_MAX_WAITING_POLLS" in problem(refused, 429, "rate_limited")["detail"]
        assert quiet.get(f"/v1/jobs/{others}{ending}").status_code == 200

    def has_room_for_two():
        with asking(loud, f"/v1/jobs/{job_id}/events") as one, asking(loud, f"/v1/jobs/{job_id}/events") as two:
            return one.getresponse().status == two.getresponse().status == 200

    wait_for(has_room_for_two, "the front end to notice that the callers left")
    loud.post(f"/v1/jobs/{job_id}/cancel")


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_NOFILE"), reason="needs Linux")
def test_a_front_end_raises_a_low_limit_on_open_files(rig):
    own = psutil.Process()
    before = own.rlimit(psutil.RLIMIT_NOFILE)
    own.rlimit(psutil.RLIMIT_NOFILE, (512, before[1]))
    try:
        front_end = rig.serve()
    finally:
        own.rlimit(psutil.RLIMIT_NOFILE, before)
    assert psutil.Process(front_end.popen.pid).rlimit(psutil.RLIMIT_NOFILE)[0] == min(before[1], 65_536)
