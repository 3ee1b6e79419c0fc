"""The time for one sample of a null model, against igraph, and how it grows."""

import random
import time
from collections.abc import Callable, Iterator
from functools import partial

import igraph
import mixing
import networks
import numpy as np
from chain_speed import run_of, worth
from timing import in_new_process, print_table, side_by_side

import bds_lit as bds

MEMORY = """
import time, networks, timing, bds_lit as bds
model = bds.NullModel(networks.synthetic({n_nodes}), mutual=True)
start = time.perf_counter()
bds.sample(model, 2, "chain", seed=0, workers=1, progress=False)
print(time.perf_counter() - start, timing.peak_memory())
"""


def options(graph: bds.Graph, name: str) -> dict[str, object]:
    """Communities or ten random groups; as many forbidden pairs as edges, at random."""
    rng, n = np.random.default_rng(0), graph.n_nodes
    if name == "forbidden":
        codes = np.setdiff1d(rng.integers(n * n, size=len(graph.edges)), graph.edges @ [n, 1])
        return {name: np.column_stack(np.divmod(codes, n))}
    if name in ("groups", "strata") and graph.labels:
        igraph.set_random_number_generator(random.Random(0))
        return {name: graph.to_igraph().as_undirected().community_multilevel().membership}
    return {name: rng.integers(10, size=n) if name == "groups" else True}


def drawing(model: bds.NullModel, n: int, method: str) -> Callable[[], bds.Ensemble]:
    return partial(bds.sample, model, n, method, seed=0, workers=1, progress=False)


def _against(peer: Callable[[], object], model: bds.NullModel, method: str) -> list[object]:
    """Our time for an effective sample, with the pilot, and the peer's for one."""
    igraph.set_random_number_generator(None)  # its own, which is faster than Python's
    run = run_of(model, method)
    ours, theirs = side_by_side(run, peer, rounds=2)
    ensemble = run()
    effective = ensemble.ess
    if ensemble.method == "chain":  # samples that are far apart stand in for independent ones
        stick = mixing.yardstick(ensemble[:: max(len(ensemble) // 100, 4)])
        effective = worth(ensemble, stick)[1]
    each = ours / effective
    return [ensemble.method, ensemble.steps, 1e3 * each, 1e3 * theirs, theirs / each]


def _rows() -> Iterator[list[object]]:
    for name in "email-Eu-core", "wiki-Vote":
        graph = networks.read(name)
        rewire = partial(graph.to_igraph().rewire, 10 * len(graph.edges))
        for option in "mutual", "groups", "forbidden", "strata":
            model = bds.NullModel(graph, **options(graph, option))
            yield [
                name,
                option,
                *_against(rewire, model, "auto" if option == "strata" else "chain"),
            ]
        giant = networks.read(name, directed=False).to_igraph().connected_components().giant()
        generate = partial(igraph.Graph.Degree_Sequence, giant.degree(), method="vl")
        yield [name, "connected", *_against(generate, bds.NullModel(giant, connected=True), "auto")]


def _each(model: bds.NullModel, method: str, n: int) -> tuple[int | None, float, float]:
    """The sweeps, the seconds for the pilot and one sample, and those for each further sample."""
    seconds = []
    for size in 1, 1 + n:
        start = time.perf_counter()
        steps = drawing(model, size, method)().steps
        seconds.append(time.perf_counter() - start)
    return steps, seconds[0], (seconds[1] - seconds[0]) / n


def speed() -> None:
    header = ["network", "model", "method", "sweeps", "ms a sample", "igraph, ms", "× igraph"]
    print_table("Null models", header, _rows() if networks.DATA.is_dir() else [])
    igraph.set_random_number_generator(random.Random(0))
    tree = bds.NullModel(igraph.Graph.Tree_Game(2000), connected=True)
    drawing(bds.NullModel(igraph.Graph.Tree(9, 2), connected=True), 10**4, "auto")()
    rows = ([method, *_each(tree, method, n)] for method, n in [("auto", 1000), ("chain", 32)])
    print_table("A tree of 2,000 nodes", ["method", "sweeps", "s to start", "s a sample"], rows)


def _growth(name: str) -> Iterator[list[object]]:
    before = None
    for n_nodes in 10**3, 10**4, 10**5:
        graph = networks.synthetic(n_nodes)
        if name == "connected":
            graph = graph.largest_component()
        model = bds.NullModel(graph, **options(graph, name))
        n = max(5 * 10**6 // n_nodes, 100)
        steps, first, each = _each(model, "chain", n)
        yield [name, n_nodes, steps, first, 1e3 * each, before and each / before]
        before = each


def scaling() -> None:
    names = "mutual", "groups", "forbidden", "connected"
    small = networks.synthetic(1000).largest_component()
    for name in names:  # to compile
        drawing(bds.NullModel(small, **options(small, name)), 1, "chain")()
    header = ["model", "nodes", "sweeps", "s to start", "ms a sample", "× the row above"]
    print_table("The chain's growth", header, (row for name in names for row in _growth(name)))
    sizes = 10**4, 10**5, 10**6
    rows = ([n, *map(float, in_new_process(MEMORY.format(n_nodes=n)).split())] for n in sizes)
    print_table("The chain's memory", ["nodes", "s", "peak, GB"], rows)
