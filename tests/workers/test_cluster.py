"""`--scheduler`, on a cluster of separate processes on loopback."""

import gc
import json
import os
import socket
import subprocess
import sys
import time

import pytest

import subg
from subg.learning import building
from subg.workers import cluster as clusters
from subg.workers.batches import Workers
from tests.learning.helpers import CORPUS
from tests.workers.test_processes import DEADLY, SENTENCES

distributed = pytest.importorskip("distributed")


WORKER = """import asyncio, sys, distributed
async def main():
    async with distributed.Worker(sys.argv[1], host="127.0.0.1", nthreads=2, dashboard_address="127.0.0.1:0") as worker:
        await worker.finished()
asyncio.run(main())
"""


class Local:
    """Its workers run in a folder of their own, where no relative path of the client leads anywhere."""

    def __init__(self, cluster, folder):
        self.cluster, self.folder = cluster, folder
        self.address = cluster.scheduler_address
        self.processes = []

    def grow(self, size):
        self.processes = [each for each in self.processes if each.poll() is None]
        for _ in range(size - len(self.processes)):
            command = [sys.executable, "-c", WORKER, self.address]
            self.processes.append(subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL))
        self.cluster.wait_for_workers(size, timeout=120)

    def kill(self, count):
        for _ in range(count):
            (process := self.processes.pop()).kill()
            process.wait()


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    options = {"host": "127.0.0.1", "protocol": "tcp://", "scheduler_port": 0, "silence_logs": 50}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0, dashboard_address=None, scheduler_kwargs=scheduler, **options
    ) as cluster:
        local = Local(cluster, tmp_path_factory.mktemp("workers"))
        try:
            yield local
        finally:
            gc.collect()
            local.kill(len(local.processes))


def test_parsing_needs_no_shared_disk(local, run, write, tmp_path, monkeypatch):
    local.grow(3)
    monkeypatch.chdir(tmp_path)
    write("own.lfg", CORPUS.with_name("grammar.lfg").read_text())
    write("mine.py", DEADLY.replace("sheep", "wolf"))
    write("heads.txt", "VP left V")
    write("trees.mrg", "\n".join(map(str, list(subg.read_trees(CORPUS))[:4])))
    weights = {"own-head VP:see -> V NP PP": 1.0}
    subg.Model(weights, ["deadly", "own-head:heads=heads.txt"], plugins=subg.Plugins("mine.py")).save("model")
    found = []
    for name, where in {"here": (), "there": ("--scheduler", local.address)}.items():
        options = "-m", "model", "--plugin", "mine.py", *where
        scored = run("eval", "trees.mrg", "-g", "own.lfg", "--no-cache", *options)
        parsed = run("parse", "own.lfg", *SENTENCES[:4], "--save", name, *options)
        found.append((scored, parsed, (tmp_path / name / "0001.forest").read_text()))
        assert (scored[0], parsed[0]) == (0, 1)
    assert found[0] == found[1] and not list(local.folder.iterdir())


def test_work_is_shared_among_the_workers(local):
    local.grow(3)
    unseen = {each.pid for each in local.processes}
    with Workers(1, local.address).map(
        lambda _: time.sleep(0.01) or os.getpid(), range(2000), None
    ) as results:
        while unseen:
            unseen.discard(next(results))


def test_training_outlives_workers(local, toy, monkeypatch):
    """One is lost while forests are built, and one while it holds shards of the gradient."""
    monkeypatch.setattr(building, "_BLOCK_SIZE", 400)
    local.grow(3)
    left = {("Building forests", 5), ("Optimizing", 3)}

    def progress(stage, done, _):
        if (stage, done) in left:
            left.remove((stage, done))
            local.kill(1)

    choices = {"cache": False, "optimizer": "lbfgs:iterations=5"}
    model = subg.train(toy, CORPUS, scheduler=local.address, progress=progress, **choices)
    assert not left and list(model.weights.items()) == list(
        subg.train(toy, CORPUS, **choices).weights.items()
    )


def test_the_joint_likelihood_is_the_same_on_a_cluster(local, toy):
    local.grow(1)
    trees = list(subg.read_trees(CORPUS))[:6]
    here, there = (
        subg.train(toy, trees, likelihood="joint", scheduler=each) for each in (None, local.address)
    )
    assert there.weights == here.weights and there.training["converged"]


def test_a_cluster_that_loses_every_worker_is_given_up(local, run, write, tmp_path, monkeypatch):
    local.grow(1)
    local.kill(len(local.processes) - 1)
    monkeypatch.setattr(clusters, "_SECONDS_WITHOUT_WORKERS", 0.2)
    plugin = write("deadly.py", DEADLY)
    subg.Model({}, ["deadly"], plugins=subg.Plugins(plugin)).save(tmp_path / "model")
    ranking = "-m", tmp_path / "model", "--plugin", plugin
    status, _, err = run("parse", "toy", "the sheep slept", *ranking, "--scheduler", local.address)
    assert status == 2 and "has had no worker" in err


def test_a_scheduler_that_is_not_there(run, monkeypatch):
    monkeypatch.setattr(clusters, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        status, _, err = run("parse", "toy", "Kim slept", "--scheduler", address)
        assert status == 2 and f"cannot reach the scheduler at {address}" in err
        reserved.listen()
        assert "cannot reach" in run("parse", "toy", "Kim slept", "--scheduler", address)[2]
        assert (
            "write tcp://HOST:PORT" in run("parse", "toy", "Kim slept", "--scheduler", f"tpc://{address}")[2]
        )
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert "pip install 'subg[cluster]'" in run("parse", "toy", "Kim slept", "--scheduler", address)[2]


def test_a_scheduler_in_someone_elses_settings_is_not_used(run, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "distributed", None)
    write("subg.toml", 'scheduler = "theirs"')
    _, out, err = run("parse", "toy", "Kim slept", "--json")
    assert json.loads(out)["count"] == 1 and "if you trust theirs, add --config subg.toml" in err
    assert "needs Dask" in run("parse", "toy", "Kim slept", "--config", "subg.toml")[2]
