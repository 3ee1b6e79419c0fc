"""Every move of the chain is reversible, and the compiled walk follows the plain distribution."""

import math
import random
import zlib
from collections import Counter
from dataclasses import replace
from functools import cache, partial
from itertools import islice

import hard_models
import numpy as np
import pytest
from chain_oracle import Walker
from model_oracle import Case, members, telling_cases
from models import ALONE_AND_IN_PAIRS, ANSWERS, WITH_TRIADS, model_of, ring
from scipy.sparse.csgraph import connected_components
from scipy.stats import chi2

import bds_lit as bds
from bds_lit._book import plain_chain
from bds_lit._compile.random_numbers import new_state
from bds_lit._models.options import accepted
from bds_lit._sampling.chain import occupancy
from bds_lit._sampling.chain.compound import CompoundMove
from bds_lit._sampling.chain.metropolis import NO_LIMIT, PenalizedWalk, edges_of, take_steps
from bds_lit._sampling.chain.moves import FreshScan, Mixture
from bds_lit._sampling.chain.quick_scan import plan_pass, swap_run
from bds_lit._sampling.chain.scans import Scanner, no_samples, room_for
from bds_lit._sampling.chain.windows import Window

STOP = np.zeros(1, np.int8)
RARE = 1e-6  # the chance of a false alarm in one comparison
DEGREES_ALONE = [(kind, ()) for kind in ("directed", "undirected", "bipartite")]
EVERY_MODEL = DEGREES_ALONE + ALONE_AND_IN_PAIRS + WITH_TRIADS
PENALTIES = {"barred": 0.9, "groups": 0.3, "strata": 0.2, "mutual": 0.4, "triads": 0.5}


@cache
def case_for(kind, names):
    rng = np.random.default_rng(zlib.crc32(repr(names).encode()))
    return telling_cases(rng, kind, names, 1)[0]


def mild_walk(kept, cap):
    move = PenalizedWalk.untuned(kept)
    penalties = np.array(list(PENALTIES.values()))
    return replace(move, terms=move.terms._replace(penalties=penalties, cap=cap))


def plain_window(case, graphs, move, cap):
    """The walker, the model's graphs as it writes them, and the distribution of one window."""
    walker = Walker(case, PENALTIES, move.menu[:3])
    listed = [frozenset(case._replace(arcs=arcs).edges) - walker.fixed for arcs in graphs]
    step = partial(
        plain_chain.metropolis_distribution,
        proposal_distribution=walker.proposal_distribution,
        energy=cache(walker.energy),
    )
    distribution = partial(
        plain_chain.excursion_distribution,
        step_distribution=cache(step),
        inside=set(listed),
        cap=cap,
    )
    return walker, listed, distribution


def assert_symmetric_and_irreducible(matrix):
    assert np.allclose(matrix.sum(axis=1), 1, rtol=0, atol=1e-12)
    assert np.allclose(matrix, matrix.T, rtol=0, atol=1e-12)
    assert connected_components(matrix > 1e-12)[0] == 1


@pytest.mark.parametrize(("kind", "names"), EVERY_MODEL, ids=str)
def test_the_exact_matrix_of_the_penalized_walk(kind, names):
    case, graphs = case_for(kind, names)
    _, listed, distribution = plain_window(case, graphs, mild_walk(model_of(case)._kept, 4), 4)
    assert_symmetric_and_irreducible(plain_chain.transition_matrix(listed, distribution))


@pytest.mark.parametrize("stuck", ANSWERS["stuck_under_swaps"]["cases"], ids=lambda c: c["size"])
def test_single_swaps_are_stuck_and_excursions_are_not(stuck):
    arcs = frozenset(map(tuple, stuck["arcs"]))
    case = Case("directed", stuck["n_nodes"], None, arcs, {"mutual": True})
    graphs = members(case)
    assert set(plain_chain.swap_distribution(arcs, directed=True)) & graphs == {arcs}
    _, listed, distribution = plain_window(case, graphs, mild_walk(model_of(case)._kept, 4), 4)
    assert_symmetric_and_irreducible(plain_chain.transition_matrix(listed, distribution))


def test_the_plain_chain_follows_the_plain_distribution():
    cycle = frozenset([(0, 1), (1, 2), (2, 3), (3, 0)])
    six = members(Case("directed", 4, None, cycle, {"mutual": True}))

    def violation(graph):
        return sum((b, a) in graph for a, b in graph) // 4

    swaps = partial(plain_chain.swap_distribution, directed=True)
    step = cache(
        partial(plain_chain.metropolis_distribution, proposal_distribution=swaps, energy=violation)
    )
    distribution = plain_chain.excursion_distribution(cycle, step, six, 200)
    rng, n = random.Random(0), 20_000
    seen = Counter(next(plain_chain.chain(cycle, violation, 1.0, True, rng)) for _ in range(n))
    assert_follows(seen, distribution)
    assert set(islice(plain_chain.chain(cycle, violation, math.inf, True, rng), 200)) == {cycle}


def assert_follows(seen, distribution):
    n = seen.total()
    assert set(seen) <= set(distribution) and len(seen) > 1
    for graph, chance in distribution.items():
        assert abs(seen[graph] - n * chance) < 5 * (n * chance) ** 0.5 + 3


def numbered(kept, edges):
    """The distinct graphs among `edges`, as sorted codes, and each one's number."""
    codes = np.sort(kept.codes(edges))
    keys = codes @ np.random.default_rng(0).integers(2**40, size=codes.shape[1])
    _, first, numbers = np.unique(keys, return_index=True, return_inverse=True)
    return codes[first], numbers


def windows_in_a_row(move, edges, n):
    walk = move.begin(edges, np.random.default_rng(0))
    out = np.empty((n, *edges.shape), np.int32)
    for row in out:
        take_steps(move.terms, walk, 1, NO_LIMIT, STOP)
        row[:] = edges_of(walk)
    return out


UNCONNECTED = [(k, names) for k, names in EVERY_MODEL if not {"connected", "strong"} & set(names)]


@pytest.mark.parametrize(("kind", "names"), UNCONNECTED, ids=str)
def test_the_compiled_walk_follows_the_plain_distribution(kind, names):
    case, graphs = case_for(kind, names)
    kept = model_of(case)._kept
    move = mild_walk(kept, 4)
    walker, _, distribution = plain_window(case, graphs, move, 4)
    codes, numbers = numbered(kept, windows_in_a_row(move, kept.graph.edges, 20_000))
    found = [frozenset(map(tuple, kept.pairs(row).tolist())) - walker.fixed for row in codes]
    statistic, cells = 0.0, 0
    for number, graph in enumerate(found):
        seen = Counter(found[later] for later in numbers[1:][numbers[:-1] == number])
        chances = distribution(graph)
        assert all(chances[other] > 0 for other in seen)
        for other, chance in chances.items():
            if (expected := seen.total() * chance) >= 5:
                statistic += (seen[other] - expected) ** 2 / expected
                cells += 1
    assert len(found) > 1 and statistic < chi2.isf(RARE, cells)


def assert_reversible(kept, samples):
    """Successive samples are all in the model, and pass each way between two graphs alike."""
    codes, numbers = numbered(kept, samples)
    distinct = kept.pairs(codes)
    graph = kept.graph
    for edges in distinct:
        found = bds.Graph(edges, graph.n_nodes, directed=graph.directed, n_rows=graph.n_rows)
        assert found.degrees == graph.degrees
    assert accepted(kept, distinct).all()
    passages = np.zeros((len(codes),) * 2)
    np.add.at(passages, (numbers[:-1], numbers[1:]), 1)
    both = np.triu(passages + passages.T, 1)
    common = both >= 10
    statistic = ((passages - passages.T)[common] ** 2 / both[common]).sum()
    assert statistic <= chi2.isf(RARE, max(common.sum(), 1))

    # Any stationary chain balances its passages round a cycle; a uniform one also visits alike.
    batches = np.array([np.bincount(b, minlength=len(codes)) for b in np.array_split(numbers, 50)])
    errors = batches.std(axis=0, ddof=1) / 50**0.5
    assert (abs(batches.mean(axis=0) - batches.mean()) <= 6 * errors + 1e-9).all()
    return len(codes)


def samples_of(move, edges, n, sweeps=1):
    out, rows = room_for(n, edges)
    move.advance(edges, np.random.default_rng(1), sweeps, out, rows, STOP)
    return out


def short_window(kept):
    return Window(2, 2, 3, kept.connection == "strong") if kept.connection else None


@pytest.fixture(params=["own cells", "hashed"])
def either_table(request, monkeypatch):
    """A hashed table for a tiny graph is so small that most of its cells are shared."""
    if request.param == "hashed":
        monkeypatch.setattr(occupancy, "FEW_CELLS", 0)
        monkeypatch.setattr(occupancy, "CELLS_PER_PAIR", 1)
    return request.param


@pytest.mark.parametrize(("kind", "names"), DEGREES_ALONE + ALONE_AND_IN_PAIRS, ids=str)
def test_a_scan_is_reversible(kind, names, either_table):
    case, graphs = case_for(kind, names)
    kept = model_of(case)._kept
    scanner = Scanner(kept)
    scan, edges = scanner.arrange(kept.graph.edges, np.random.default_rng(0), short_window(kept))
    reached = assert_reversible(kept, samples_of(scan, edges, 200_000))
    assert_reversible(kept, samples_of(replace(scan, halved=True), edges, 50_000, sweeps=2))
    if kind != "directed" and not names:
        assert reached == len(graphs) and scan.blank.hashed == (either_table == "hashed")


@pytest.mark.parametrize(
    ("kind", "names"), [case for case in EVERY_MODEL if case not in UNCONNECTED], ids=str
)
def test_the_walk_of_a_connected_model_is_reversible(kind, names):
    case, graphs = case_for(kind, names)
    kept = model_of(case)._kept
    samples = windows_in_a_row(mild_walk(kept, 6), kept.graph.edges, 20_000)
    assert assert_reversible(kept, samples) == len(graphs)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("n_nodes", [150, 3000], ids=["own cells", "hashed"])
def test_a_pass_is_undone_by_its_runs_in_reverse(n_nodes, directed):
    graph, rng = ring(n_nodes, range(1, 20, 2), directed), np.random.default_rng(0)
    scan, edges = Scanner(bds.NullModel(graph)._kept).arrange(graph.edges, rng)
    table = occupancy.also_barring(scan.blank, edges[:0])
    table = table._make(p.data if isinstance(p, np.ndarray) else p for p in table)
    columns = edges.T.copy()
    firsts, seconds = (column.data for column in columns)
    occupancy.occupy(table, firsts, seconds, new_state(rng))
    runs = np.zeros(3 * 200, int)
    runs = runs[: 3 * plan_pass(len(edges), runs, new_state(rng))].reshape(-1, 3).tolist()
    touched = [i + k for *starts, length in runs for i in starts for k in range(length)]
    assert len(set(touched)) == len(touched) > len(edges) - 40

    for backwards in False, True:
        for i, j, length in runs[::-1] if backwards else runs:
            parts = (side[k : k + length] for k in (i, j) for side in (firsts, seconds))
            swap_run(table, *parts, length, backwards)
        assert bds.Graph(columns.T, n_nodes, directed=directed).degrees == graph.degrees
        assert (edges != columns.T).mean() == 0 if backwards else (edges != columns.T).mean() > 0.3


def pairs_within(groups, edges):
    inner = [(a, b) for a, b in edges.tolist() if groups[a] == groups[b]]
    return sum((b, a) in inner for a, b in inner) // 2


def random_school(rng, n_groups):
    """Three mutual pairs and nine single arcs on eight nodes, in groups of unequal sizes."""
    pairs = rng.permuted(rng.permutation(np.argwhere(np.tri(8, k=-1)))[:12], axis=1)
    graph = bds.Graph(np.concatenate([pairs, pairs[:3, ::-1]]), 8, directed=True)
    return bds.NullModel(graph, mutual=True, groups=rng.integers(n_groups, size=8))


@pytest.mark.parametrize("n_groups", [2, 3])
def test_the_compound_move_keeps_exact_samples_uniform(n_groups):
    """Between any two values of a count, as many samples pass one way as the other."""
    rng, statistic, n_compared = np.random.default_rng(n_groups), 0.0, 0
    while n_compared < 4:
        model = random_school(rng, n_groups)
        kept, move = model._kept, CompoundMove(model._kept, model._kept.groups)
        trial = samples_of(move, kept.graph.edges.astype(np.int32), 5, sweeps=100)
        if len({pairs_within(kept.groups, edges) for edges in trial}) == 1:
            continue
        passages = np.zeros((4, 4))
        for graph in bds.sample(model, 1500, "exact", rng):
            edges = graph.edges.astype(np.int32)
            move.advance(edges, rng, 100, *no_samples(edges), STOP)
            assert accepted(kept, edges[None])[0]
            passages[pairs_within(kept.groups, graph.edges), pairs_within(kept.groups, edges)] += 1
        both = np.triu(passages + passages.T, 1)
        statistic += ((passages - passages.T)[both >= 20] ** 2 / both[both >= 20]).sum()
        n_compared += (both >= 20).sum()
    assert statistic < chi2.isf(RARE, n_compared)


def test_the_compound_move_with_the_scan_gives_a_known_mean():
    model, known = hard_models.two_groups()[0], hard_models.KNOWN["mutual_with_groups"]
    kept = model._kept
    move = Mixture((FreshScan(Scanner(kept), None), CompoundMove(kept, kept.groups)))
    samples = samples_of(move, kept.graph.edges.astype(np.int32), 4000, sweeps=30)
    means = np.reshape([pairs_within(kept.groups, edges) for edges in samples], (40, -1)).mean(1)
    error = np.hypot(means.std(ddof=1) / 40**0.5, known["stderr"])
    assert abs(means.mean() - known["mean"]) < 4 * error < 0.15
