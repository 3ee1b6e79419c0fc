"""Weighted chains at middle size: unrelated starts agree, and so do other packages."""

import networks
import numpy as np
import pytest
from cases import needs_shared
from weight_oracle import Space

import bds_lit as bds
from bds_lit import stats
from bds_lit._compile.policy import forced
from bds_lit._sampling.weighted import alternating_walks, exchanges, weighted_moves

pytestmark = pytest.mark.filterwarnings("error")
LIMIT = 4.5  # standard errors
N_NODES = 60


def circulant(kind, offsets, weights):
    """Each node is linked to those at these offsets. Even nodes have heavier edges."""
    edges, values = [], []
    for offset, weight in zip(offsets, weights):
        for node in range(N_NODES):
            other = (node + offset) % N_NODES
            edges.append((node, other + N_NODES * (kind == "table")))
            values.append(weight * (3 if node % 2 == other % 2 == 0 else 1))
    if kind == "table":
        return bds.Graph(edges, 2 * N_NODES, directed=False, n_rows=N_NODES, weights=values)
    return bds.Graph(edges, N_NODES, directed=kind == "digraph", weights=values)


def summary(graph):
    matrix = graph.to_numpy()
    places = np.arange(N_NODES)
    gaps = abs(places[:, None] - places)
    is_near = np.minimum(gaps, N_NODES - gaps) <= 4
    among_even = matrix[::2, ::2]
    return [matrix[is_near].sum(), (among_even**2).sum(), np.count_nonzero(among_even)]


@pytest.mark.parametrize("kind", ["digraph", "graph", "table"])
@pytest.mark.parametrize(
    "law, weights",
    [
        ({"weights": "shuffled", "tolerance": 0.25}, (1, 2, 9)),
        ({"weights": "strengths"}, (1, 6, 5)),
        ({"weights": "strengths", "counts": False}, (1, 6, 5)),
        ({"weights": "events"}, (1, 6, 5)),
    ],
    ids=["tolerance", "counts", "reals", "events"],
)
def test_unrelated_starts_agree(law, weights, kind):
    """The two graphs share no edge, and have one model."""
    near = bds.NullModel(circulant(kind, (1, 2, 4), (1, 2, 9)), **law)
    far = bds.NullModel(circulant(kind, (7, 14, 22), weights), **law)
    assert near.allows(far.graph) and far.allows(near.graph)
    one = bds.measure(near, summary, 500, "chain", seed=0)
    other = bds.measure(far, summary, 500, "chain", seed=1)
    assert (abs(one.value - other.value) < LIMIT * np.hypot(one.stderr, other.stderr)).all()
    assert abs(one.value[0] - summary(near.graph)[0]) > 100 * one.stderr[0]


@needs_shared
@pytest.mark.parametrize(
    "web, law, mean, error",
    [
        ("Safariland", "events", 53.47502, 0.04258),
        ("Safariland", "shuffled", 11.0286, 0.02998),
        ("Memmott", "events", 47.36929, 0.0509),
        ("Memmott", "shuffled", 15.99578, 0.01322),
    ],
)
def test_null_means_of_weighted_nodf(web, law, mean, error):
    """The means are from vegan 2.6-4: r2dtable, and curveball followed by a permutation."""
    model = bds.NullModel(networks.weighted_networks()[web], weights=law)
    found = bds.measure(model, stats.weighted_nodf, 10_000, seed=0)
    assert abs(found.value - mean) < LIMIT * np.hypot(found.stderr, error)


def test_events_in_a_large_digraph_match_rejection():
    """The oracle pairs all the events at random, and keeps the pairings with no loop."""
    rng = np.random.default_rng(0)
    sources = rng.integers(40, size=100)
    targets = (sources + rng.integers(1, 4, size=100)) % 40
    matrix = np.zeros((40, 40))
    np.add.at(matrix, (sources, targets), 1)
    pairings = rng.permuted(np.tile(targets, (40_000, 1)), axis=1)
    pairings = pairings[(pairings != sources).all(axis=1)]
    n_edges = [len(np.unique(40 * sources + pairing)) for pairing in pairings]

    model = bds.NullModel(bds.as_graph(matrix, weight=True, directed=True), weights="events")
    found = bds.measure(model, lambda graph: len(graph.edges), 4000, seed=0)
    error = np.hypot(found.stderr, np.std(n_edges) / len(n_edges) ** 0.5)
    assert abs(found.value - np.mean(n_edges)) < LIMIT * error


@pytest.mark.parametrize("weight, counts", [(20, True), (1000, False)])
def test_a_heavy_triangle_in_a_large_digraph_is_reversed(weight, counts):
    """Nodes 1 and 2 have the same degrees and strengths, so node 0 must favour neither."""
    rng = np.random.default_rng(0)
    matrix = np.zeros((60, 60))
    matrix[3:, 3:] = (rng.random((57, 57)) < 0.1) * rng.integers(1, 4, (57, 57))
    np.fill_diagonal(matrix, 0)
    matrix[:3, 3:5] = matrix[5:7, :3] = 1
    matrix[0, 1] = matrix[1, 2] = matrix[2, 0] = weight
    graph = bds.as_graph(matrix, weight=True, directed=True)
    model = bds.NullModel(graph, weights="strengths", counts=counts)
    found = bds.measure(model, lambda graph: graph.to_numpy()[0, 1:3] @ [1, -1], 300, seed=0)
    assert abs(found.value) < LIMIT * found.stderr < weight / 2


def beside_light_table(block, light_links=False):
    """A table of over 256 light edges, with `block` in its first rows and columns."""
    rng = np.random.default_rng(0)
    size = max(np.shape(block))
    matrix = (rng.random((N_NODES, N_NODES)) < 0.25) * rng.integers(1, 4, (N_NODES, N_NODES))
    matrix[:size] = matrix[:, :size] = 0
    matrix[: len(block), :size] = block
    if light_links:
        matrix[:size, size : size + 2] = matrix[size + 2 : size + 4, :size] = 1
    cells = np.argwhere(matrix)
    assert len(cells) > 256
    edges = cells + [0, N_NODES]
    return bds.Graph(edges, 2 * N_NODES, directed=False, n_rows=N_NODES, weights=matrix[*cells.T])


TWO_ROWS = [[600, 400, 0, 0], [0, 0, 850, 150]]  # which can only exchange all their edges at once


def heavy_diagonal(size, light_links, **law):
    """Within the block, only the diagonal and the next one are allowed."""
    table = beside_light_table(1000 * np.eye(size), light_links)
    gaps = [(a, N_NODES + b) for a in range(size) for b in range(size) if (b - a) % size > 1]
    return bds.NullModel(table, forbidden=gaps, **law)


def corner(graph):
    return graph.to_numpy()[0, 0]


@pytest.mark.parametrize(
    "model, mean",
    [
        (lambda: bds.NullModel(beside_light_table(TWO_ROWS), weights="strengths"), 300),
        (lambda: heavy_diagonal(4, False, weights="strengths"), 500),
    ],
    ids=["two rows", "a diagonal"],
)
def test_four_heavy_edges_move_together(model, mean):
    """By symmetry, the corner has its observed weight in half of the graphs, and else none."""
    found = bds.measure(model(), corner, 500, seed=0)
    assert abs(found.value - mean) < LIMIT * found.stderr < mean / 2


@pytest.mark.parametrize(
    "model",
    [
        lambda: heavy_diagonal(10, True, weights="strengths"),
        lambda: heavy_diagonal(7, True, weights="strengths", counts=False),
        lambda: heavy_diagonal(7, True, weights="shuffled", tolerance=0.05),
        lambda: bds.NullModel(beside_light_table(TWO_ROWS), weights="strengths", counts=False),
        lambda: bds.NullModel(
            beside_light_table([[0, 0, 700], [0, 1400, 0], [700, 0, 2100]]), weights="strengths"
        ),
    ],
    ids=["counts", "reals", "tolerance", "tied reals", "with other weights"],
)
def test_heavy_edges_that_no_move_can_shift_give_a_warning(model):
    with pytest.warns(bds.MixingWarning, match="would fit elsewhere if they moved together"):
        bds.measure(model(), corner, 100, seed=0, steps=100)


@pytest.mark.parametrize("degree", [3, 8, 12])
def test_second_starts_forget_heavy_edges_that_move_only_among_twins(degree):
    """Four rows have one degree and one strength. Two have equal counts, and two a huge one."""
    table = beside_light_table(np.zeros((4, 2 * degree + 2))).to_numpy()
    table[0, :degree] = table[1, degree : 2 * degree] = 1000
    for row in 2, 3:
        table[row, 2 * degree + row - 2] = 1000 * degree - 2 * (degree - 1)
        table[row, 1 - degree :] = 2
    model = bds.NullModel(bds.as_graph(table, bipartite=True, weight=True), weights="strengths")
    with pytest.warns(bds.MixingWarning, match="runs from a second start stay away"):
        bds.measure(model, corner, 100, seed=0, steps=100)


def test_second_starts_forget_heavy_real_weights_that_move_only_among_twins():
    """Rows 0 and 1 have three heavy edges, and rows 2 and 3 a huge one, to a leaf."""
    rng = np.random.default_rng(0)
    table = beside_light_table(np.zeros((4, 8))).to_numpy().astype(float)
    table[0, :3] = table[1, 3:6] = 1000
    table[2, 6] = table[3, 7] = 2970
    table[:2, -2:] = table[2:4, -4:] = table[-2:, :6] = 8  # light links join them to the rest
    table *= rng.uniform(1, 1.001, table.shape)
    model = bds.NullModel(bds.as_graph(table, bipartite=True, weight=True), weights="strengths")
    with pytest.warns(bds.MixingWarning, match="runs from a second start stay away"):
        bds.measure(model, corner, 100, seed=0, steps=100)


@pytest.mark.parametrize(
    "matrix, kind",
    [
        ([[2, 1, 1], [3, 3, 1], [0, 3, 2]], "bipartite"),
        ([[1, 1, 2], [2, 2, 0], [3, 1, 3]], "bipartite"),
        ([[0, 0, 0, 1], [6, 0, 1, 2], [1, 3, 0, 6], [2, 6, 0, 0]], "directed"),
    ],
)
def test_steady_edges_with_no_free_pair_to_go_to_give_no_warning(matrix, kind):
    graph = bds.as_graph(np.array(matrix), weight=True, **{kind: True})
    samples = bds.sample(bds.NullModel(graph, weights="strengths"), 1000, seed=0, steps=64)
    assert len(set(samples)) == len(Space(matrix, kind).exact_strengths())


@pytest.mark.parametrize("counts", [True, False])
def test_heavy_edges_that_the_model_holds_give_no_warning(counts):
    table = beside_light_table(np.diag([500, 1000, 2000, 4000, 8000]), light_links=True)
    model = bds.NullModel(table, weights="strengths", counts=counts)
    assert bds.measure(model, corner, 100, seed=0).value > 450


@pytest.mark.parametrize(
    "law", [{"weights": "strengths"}, {"weights": "shuffled", "tolerance": 0.5}], ids=str
)
@pytest.mark.parametrize("kind", ["digraph", "graph", "table"])
def test_fetching_memory_ahead_changes_no_sample(kind, law, monkeypatch):
    """It is done only on a large graph. Run as Python, it would also raise at a wrong index."""
    monkeypatch.setattr(weighted_moves, "FEW_EDGES", 0)
    monkeypatch.setattr(weighted_moves, "annealed_starts", lambda *arguments: [])
    model = bds.NullModel(circulant(kind, (1, 2, 4), (1, 2, 9)), **law)
    stop = np.zeros(1, int)
    states = []
    for limit, mode in (exchanges.EDGES_IN_CACHE, "compiled"), (0, "python"):
        monkeypatch.setattr(alternating_walks, "EDGES_IN_CACHE", limit)
        monkeypatch.setattr(exchanges, "EDGES_IN_CACHE", limit)
        rng = np.random.default_rng(0)
        found = weighted_moves.equipment_for(model.graph, model._law, model._kept, rng, stop)
        state = found.observed.copy()
        with forced(mode):
            found.move.advance(state, rng, 10, state[:0], np.full(1, -1), stop)
        assert (state != found.observed).any()
        states.append(state)
    assert (states[0] == states[1]).all()


def test_real_weights_join_components_as_fine_counts_do():
    edges = [(first + a, first + b) for first in (0, 4) for b in range(4) for a in range(b)]
    weights = 1 + np.random.default_rng(0).random(12)
    found = []
    for units in weights, np.round(10**4 * weights):
        model = bds.NullModel(
            bds.Graph(edges, 8, directed=False, weights=units), weights="strengths"
        )
        found.append(bds.measure(model, stats.transitivity, 2000, seed=0))
    real, counted = found
    assert abs(real.value - counted.value) < LIMIT * np.hypot(real.stderr, counted.stderr) < 0.05


@pytest.mark.parametrize("heaviest", [1e6, 1e10, 1e15])
def test_light_nodes_keep_their_strengths_beside_a_huge_weight(heaviest):
    edges = [(a, b) for b in range(8) for a in range(b) if (a + b) % 3]
    weights = np.linspace(1.1, 2.9, len(edges))
    weights[0] = heaviest
    graph = bds.Graph(edges, 8, directed=False, weights=weights)
    for sample in bds.sample(bds.NullModel(graph, weights="strengths"), 100, seed=0):
        assert sample.strengths == pytest.approx(graph.strengths, rel=1e-11)
