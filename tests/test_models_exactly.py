"""Every method draws every graph of a small model, uniformly, and no other."""

import math
import zlib

import numpy as np
import pytest
from cases import KINDS, random_graph
from model_oracle import Case, members, same_degrees, telling_cases
from models import (
    ALONE_AND_IN_PAIRS,
    ANSWERS,
    WITH_TRIADS,
    arcs_of,
    graph_of,
    misfit,
    model_of,
    ring,
)

import bds_lit as bds

pytestmark = pytest.mark.filterwarnings("error")
LIMIT = 4.5  # standard deviations: about one false alarm in 300,000 comparisons
EVERYTHING = [("directed", ("mutual", "connected", "groups", "forbidden", "fixed"))]


def check(case, graphs, seed):
    model, n = model_of(case), max(40 * len(graphs), 400)
    assert {arcs for arcs in same_degrees(case) if model.allows(graph_of(case, arcs))} == graphs
    listed = list(bds.realizations(model))
    assert set(map(arcs_of, listed)) == graphs and len(listed) == len(graphs) == bds.count(model)
    for method in "exact", "guided", "chain":
        ensemble = bds.sample(model, n, method, seed, workers=1)
        assert ensemble.method == method and misfit(ensemble, graphs) < LIMIT, (method, case)
    found = bds.estimate_count(model, 5000, seed)
    assert abs(10**found.log10 / len(graphs) - 1) <= LIMIT * found.relative_error + 1e-9


@pytest.mark.parametrize(("kind", "names"), ALONE_AND_IN_PAIRS + EVERYTHING, ids=str)
def test_each_option_and_each_pair(kind, names):
    rng = np.random.default_rng(zlib.crc32(repr((kind, names)).encode()))
    for case, graphs in telling_cases(rng, kind, names, 2):
        check(case, graphs, rng)


@pytest.mark.parametrize(
    ("kind", "names"), [*WITH_TRIADS, ("directed", (*EVERYTHING[0][1], "triads"))], ids=str
)
def test_triads_alone_and_with_each_option(kind, names):
    rng = np.random.default_rng(zlib.crc32(repr((kind, names)).encode()))
    for case, graphs in telling_cases(rng, kind, names, 2):
        check(case, graphs, rng)


@pytest.mark.parametrize("stuck", ANSWERS["stuck_under_swaps"]["cases"], ids=lambda c: c["size"])
def test_graphs_that_no_swap_can_leave(stuck):
    arcs = frozenset(map(tuple, stuck["arcs"]))
    case = Case("directed", stuck["n_nodes"], None, arcs, {"mutual": True})
    assert len(graphs := members(case)) == stuck["size"]
    check(case, graphs, 0)


def test_a_cycle_that_every_swap_would_break():
    cycle = ring(5, directed=True)
    case = Case("directed", 5, None, arcs_of(cycle), {"connected": "strong"})
    check(case, members(case), 0)


def test_trees():
    tree = bds.Graph([(0, 1), (0, 2), (0, 3), (3, 4), (4, 5)], 6, directed=False)
    for more in {}, {"forbidden": [(1, 4)]}:
        case = Case("undirected", 6, None, arcs_of(tree), {"connected": True} | more)
        check(case, members(case), 0)


def test_trees_with_triads():
    tree = bds.Graph([(0, 1), (0, 2), (0, 3), (3, 4), (4, 5)], 6, directed=False)
    for more in {}, {"connected": True}, {"connected": True, "forbidden": [(1, 4)]}:
        case = Case("undirected", 6, None, arcs_of(tree), {"triads": True} | more)
        check(case, members(case), 0)


def cubic(n):
    rungs = [(i, i + n // 2) for i in range(n // 2)]
    graph = bds.Graph([*ring(n).edges.tolist(), *rungs], n, directed=False)
    return bds.NullModel(graph, connected=True)


def tournaments(n):
    return bds.NullModel(ring(n, range(1, n // 2 + 1), directed=True), mutual=True)


def menage(n):
    seats = bds.Graph([(i, n + (i + 2) % n) for i in range(n)], 2 * n, directed=False, n_rows=n)
    return bds.NullModel(seats, forbidden=[(i, n + (i + j) % n) for i in range(n) for j in (0, 1)])


FAMILIES = {"connected_cubic_graphs": cubic, "regular_tournaments": tournaments, "menage": menage}


@pytest.mark.parametrize(
    ("family", "n"), [(name, n) for name in FAMILIES for n in ANSWERS[name] if n != "source"]
)
def test_published_counts(family, n):
    model, size = FAMILIES[family](int(n)), ANSWERS[family][n]
    assert bds.count(model) == size
    found = bds.estimate_count(model, 100_000 if size == 2640 else 10_000, seed=0)
    assert abs(10**found.log10 / size - 1) <= LIMIT * found.relative_error + 1e-9 < 0.5


def test_the_chain_is_uniform_on_the_tournaments_of_seven():
    model = tournaments(7)
    ensemble = bds.sample(model, 40_000, seed=0)
    assert ensemble.method == "chain"
    assert misfit(ensemble, set(map(arcs_of, bds.realizations(model)))) < LIMIT


@pytest.mark.parametrize("kind", KINDS)
def test_blocks_of_every_sort_have_exact_weights(kind):
    rng = np.random.default_rng(0)
    for _ in range(25):
        model = bds.NullModel(random_graph(rng, 18, kind), strata=np.arange(18) % 3)
        found = bds.estimate_count(model, 2000, rng)
        assert abs(10**found.log10 / bds.count(model) - 1) <= LIMIT * found.relative_error + 1e-9


def test_many_strata_multiply():
    block = bds.realize(bds.datasets.D2)
    size, copies = block.n_nodes, 300
    edges = np.concatenate([block.edges + size * copy for copy in range(copies)])
    graph = bds.Graph(edges, size * copies, directed=True)
    model = bds.NullModel(graph, strata=np.arange(size * copies) // size)
    assert bds.count(model) == 40100**copies
    found = bds.estimate_count(model, 200, seed=0)
    assert found.ess > 100
    assert abs(10 ** (found.log10 - copies * math.log10(40100)) - 1) < LIMIT * found.relative_error
    for method in "auto", "exact":
        ensemble = bds.sample(model, 3, method, seed=0)
        assert ensemble.method != "chain" and all(map(model.allows, ensemble))
