"""Other processes, and a Dask cluster on loopback, give the result of one thread."""

import multiprocessing
import os
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from distributed import Client, LocalCluster

import bds_lit as bds

GRAPH = bds.realize(bds.datasets.D2)


def numbers(result):
    return [result.mean, result.std, result.p_value, result.ess, result.z]


def assert_same_as_one_thread(executor):
    for method in "guided", "paper", "exact":
        here = bds.sample(GRAPH, 600, method, seed=1, workers=1)
        there = bds.sample(GRAPH, 600, method, seed=1, executor=executor)
        assert list(here) == list(there) and np.array_equal(here.log_weights, there.log_weights)
    test = partial(bds.null_test, GRAPH, bds.stats.reciprocity, 40_000, seed=2, progress=False)
    assert numbers(test(executor=executor)) == numbers(test(workers=1))


def test_processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert_same_as_one_thread(executor)


def test_only_sums_come_back():
    results = []

    class Spy(ThreadPoolExecutor):
        def submit(self, *args):
            results.append(super().submit(*args))
            return results[-1]

    with Spy(1) as executor:
        bds.measure(GRAPH, bds.stats.reciprocity, 600, executor=executor)
    parts = [vars(part).copy() for future in results for part in future.result()]
    heaviest = [part.pop("top") for part in parts]  # log-weights, for the check on the tail
    assert all(top.ndim == 1 and len(top) <= 256 for top in heaviest)
    assert len(results) == 3 and all(np.size(v) == 1 for part in parts for v in part.values())


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        yield client


def test_dask(client):
    assert_same_as_one_thread(client.get_executor())
    pid = os.getpid()
    elsewhere = bds.measure(GRAPH, lambda g: os.getpid() != pid, 99, executor=client.get_executor())
    assert elsewhere.value == 1
    with pytest.raises(TypeError, match="get_executor"):
        bds.sample(GRAPH, 1, executor=client)


def test_dask_when_a_worker_is_lost(client, tmp_path):
    test = partial(bds.null_test, GRAPH, n=5000, seed=3, progress=False)
    fatal, marker = bds.sample(GRAPH, 2500, seed=3)[-1], tmp_path / "died"

    def statistic(graph):
        if graph == fatal and not marker.exists():
            marker.touch()
            time.sleep(2)  # Dask's executor can fail if a worker dies as its result is fetched
            os._exit(1)
        return bds.stats.reciprocity(graph)

    result = test(statistic, executor=client.get_executor())
    assert marker.exists() and numbers(result) == numbers(test(bds.stats.reciprocity, workers=1))
