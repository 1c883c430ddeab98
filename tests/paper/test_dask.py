import os
import socket
import subprocess
import sys
import threading
import time

import pytest
from distributed import Client, LocalCluster

from batchsched import InputError
from batchsched.support import parallel
from paper.study.policies import Study, train_one

pytestmark = pytest.mark.slow
TASKS = [(Study(0, 60, 60, 50, 50, 50, 0.2), 1, "E7", "rl", run) for run in range(10)]


def outcomes(runs):
    return [(run.policy.weights.tolist(), run.records[0]["returns"].tolist()) for run in runs]


@pytest.fixture(scope="module")
def local():
    return outcomes(parallel.run_all(train_one, TASKS))


@pytest.fixture
def cluster():
    """A scheduler on loopback, and two worker processes."""
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with LocalCluster(n_workers=0, **options) as scheduler:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
        command += ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        workers = [subprocess.Popen([*command, "--name", str(n)]) for n in range(2)]
        try:
            with Client(scheduler, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=60)
            yield scheduler, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_cluster_gives_the_local_results(cluster, local):
    scheduler, workers = cluster
    address = scheduler.scheduler_address
    assert set(parallel.run_all(os.getpid, [()] * 4, address)) <= {each.pid for each in workers}
    assert outcomes(parallel.run_all(train_one, TASKS, address)) == local


def test_also_when_a_worker_is_killed_midway(cluster, local):
    (scheduler, workers), killed_while_busy = cluster, []

    def kill_once_it_has_delivered():
        state, deadline = scheduler.scheduler, time.monotonic() + 120
        victim = next(each for each in state.workers.values() if str(each.name) == "0")
        while time.monotonic() < deadline:
            done = sum(entry[2] == "memory" for entry in list(state.transition_log))
            if done >= 2 and victim.processing:
                workers[0].kill()
                return killed_while_busy.append(True)
            time.sleep(0.01)

    killer = threading.Thread(target=kill_once_it_has_delivered)
    killer.start()
    runs = parallel.run_all(train_one, TASKS, scheduler.scheduler_address)
    killer.join()
    assert killed_while_busy and outcomes(runs) == local


def test_an_unreachable_scheduler_gets_a_clear_error(monkeypatch):
    monkeypatch.setattr(parallel, "CONNECT_SECONDS", 1)
    with socket.socket() as reserved:  # bound but not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f'no Dask scheduler answers at "{address}"'):
            parallel.run_all(train_one, TASKS, address)
