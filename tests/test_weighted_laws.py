"""Each law of edge weights draws every member with its right chance, and nothing else."""

import warnings
from collections import Counter

import numpy as np
import pytest
from pilots import skip_the_checks
from scipy.stats import chisquare, hypergeom
from weight_oracle import Space

import bds_lit as bds
from bds_lit._sampling.weighted import random_tables, weighted_moves
from bds_lit._sampling.weighted.heavy_rings import HeavyRings, _chance_to_accept, thresholds_for
from bds_lit._sampling.weighted.mending import room_for_forest
from bds_lit._sampling.weighted.records import listed_at_random, records_of
from bds_lit._sampling.weighted.turns import InTurn
from bds_lit._sampling.weighted.walker import sides_for_walks, walker_of
from bds_lit._sampling.weighted.wiring import pairing_of, wiring_of

pytestmark = pytest.mark.filterwarnings("error")
LEAST_P = 1e-5
FEWEST_EXPECTED = 10  # in a cell of the chi-square; rarer states share one
SWEEPS = 64  # so that a chain's samples are as good as independent, which the chi-square needs

TABLE = [[3, 1, 0, 2], [0, 2, 1, 0], [1, 0, 2, 3]]
DIGRAPH = [[0, 3, 1, 0, 0], [0, 0, 2, 1, 0], [1, 0, 0, 2, 0], [0, 1, 0, 0, 2], [2, 0, 1, 0, 0]]
GRAPH = [
    [0, 3, 1, 0, 0, 2],
    [3, 0, 2, 0, 1, 0],
    [1, 2, 0, 1, 0, 0],
    [0, 0, 1, 0, 2, 0],
    [0, 1, 0, 2, 0, 3],
    [2, 0, 0, 0, 3, 0],
]
SMALL_TABLE = [[3, 1, 0], [0, 2, 1], [1, 0, 2]]
SMALL_DIGRAPH = [[0, 2, 1, 0], [0, 0, 3, 0], [1, 0, 0, 2], [2, 0, 0, 0]]
SMALL_GRAPH = [[0, 3, 1, 0, 2], [3, 0, 2, 0, 0], [1, 2, 0, 1, 0], [0, 0, 1, 0, 2], [2, 0, 0, 2, 0]]
SPACES = {
    "table": Space(SMALL_TABLE, "bipartite"),
    "digraph": Space(SMALL_DIGRAPH, "directed"),
    "graph": Space(SMALL_GRAPH, "undirected"),
    "table with a gap": Space(SMALL_TABLE, "bipartite", [(0, 2)]),
    "digraph with a gap": Space(SMALL_DIGRAPH, "directed", [(3, 1)]),
    "graph with a gap": Space(SMALL_GRAPH, "undirected", [(1, 3)]),
    "triangle": Space([[0, 2, 0], [0, 0, 2], [2, 0, 0]], "directed"),
}
LAWS = {
    "shuffled": ({"weights": "shuffled"}, Space.shuffled),
    "tolerance": ({"weights": "shuffled", "tolerance": 0.4}, lambda space: space.shuffled(0.4)),
    "strengths": ({"weights": "strengths"}, Space.exact_strengths),
    "events": ({"weights": "events"}, Space.events),
}


def model_of(space, matrix=None, **law):
    matrix = space.matrix if matrix is None else matrix
    n_rows = len(matrix) if space.kind == "bipartite" else None
    shift = np.array([0, n_rows or 0])
    cells = np.argwhere(np.triu(matrix) if space.kind == "undirected" else matrix)
    graph = bds.Graph(
        cells + shift,
        shift[1] + matrix.shape[1],
        directed=space.kind == "directed",
        n_rows=n_rows,
        weights=matrix[tuple(cells.T)],
    )
    forbidden = [shift + pair for pair in space.forbidden]
    return bds.NullModel(graph, forbidden=forbidden or None, **law)


def states_of(space, ensemble):
    return [space.state_of(graph.to_numpy()) for graph in ensemble]


def fit(states, chances):
    """The chi-square's p-value, over all states."""
    seen = Counter(states)
    assert set(seen) <= set(chances)
    found = np.array([seen[state] for state in chances])
    expected = np.array(list(chances.values())) * len(states) / sum(chances.values())
    assert (found[expected > 2 * FEWEST_EXPECTED] > 0).all()
    is_rare = expected < FEWEST_EXPECTED
    if is_rare.any():
        found = np.append(found[~is_rare], found[is_rare].sum())
        expected = np.append(expected[~is_rare], expected[is_rare].sum())
    assert len(found) > 1
    return chisquare(found, expected).pvalue


def drawn(space, law, n=4000, sweeps=SWEEPS):
    model = model_of(space, **law)
    if law == {"weights": "shuffled"}:
        return states_of(space, bds.sample(model, n, "exact", seed=0))
    return states_of(space, bds.sample(model, n, "chain", seed=0, steps=sweeps))


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("space", SPACES)
def test_the_chances_are_those_of_the_law(space, law):
    arguments, listing = LAWS[law]
    chances = listing(SPACES[space])
    n = 4000 if len(chances) < 300 else 12_000
    assert fit(drawn(SPACES[space], arguments, n), chances) > LEAST_P


def test_the_chi_square_tells_the_laws_apart():
    space = SPACES["table"]
    uniform = dict.fromkeys(space.events(), 1)
    with pytest.raises(AssertionError):
        assert fit(drawn(space, {"weights": "events"}), uniform) > LEAST_P


@pytest.mark.parametrize(
    "matrix, kind, n_members, n_topologies, means",
    [
        (TABLE, "bipartite", 46, 12, (33.434783, 28.828571)),
        (DIGRAPH, "directed", 163, 95, (28.773006, 23.142983)),
        (GRAPH, "undirected", 183, 48, (70.852459, 52.394583)),
    ],
)
def test_larger_spaces(matrix, kind, n_members, n_topologies, means):
    """The figures come from another listing. The means are of the matrix's sum of squares."""
    space = Space(matrix, kind)
    members = space.exact_strengths()
    assert len(members) == n_members
    assert len({tuple(np.sign(state)) for state in members}) == n_topologies
    assert fit(drawn(space, {"weights": "strengths"}), members) > LEAST_P
    for law, mean in zip(["strengths", "events"], means):
        model = model_of(space, weights=law)
        found = bds.measure(model, lambda graph: (graph.to_numpy() ** 2).sum(), 3000, seed=1)
        assert abs(found.value - mean) < 4.5 * found.stderr


@pytest.mark.parametrize("law", ["tolerance", "strengths"])
@pytest.mark.parametrize("space", ["table", "digraph", "graph"])
def test_the_moves_of_large_graphs_keep_the_law_by_themselves(space, law, monkeypatch):
    """A bias in them could hide behind the penalized walk, which only small graphs get."""
    monkeypatch.setattr(weighted_moves, "FEW_EDGES", 0)
    space = SPACES[space]
    arguments, listing = LAWS[law]
    states = drawn(space, arguments, sweeps=1000)
    reached = set(states)
    assert reached <= set(listing(space)) and len(reached) > 0.9 * len(listing(space))
    assert fit(states, dict.fromkeys(reached, 1)) > LEAST_P


@pytest.mark.parametrize(
    "matrix, kind", [(TABLE, "bipartite"), (DIGRAPH, "directed"), (GRAPH, "undirected")]
)
def test_heavy_rings_keep_the_law_by_themselves(matrix, kind):
    """They need not reach everything, so every member is a start equally often."""
    space = Space(matrix, kind)
    members = space.exact_strengths()
    model = model_of(space, weights="strengths")
    graph = model.graph
    rings = HeavyRings(sides_for_walks(graph), True, thresholds_for(graph))
    move = InTurn(pairing_of(model._kept), (rings,))
    rng, stop = np.random.default_rng(0), np.zeros(1, int)
    starts, ends = [], []
    for member in members:
        start = model_of(space, space.matrix_of(member), weights="strengths").graph
        for _ in range(6000 // len(members)):
            state = listed_at_random(start, rng)
            move.advance(state, rng, 500, state[:0], np.full(1, -1), stop)
            like = {"directed": graph.directed, "n_rows": graph.n_rows}
            end = bds.Graph(state["ends"], graph.n_nodes, weights=state["weight"], **like)
            starts.append(member)
            ends.append(space.state_of(end.to_numpy()))
    assert sum(start != end for start, end in zip(starts, ends)) > len(ends) / 2
    assert fit(ends, members) > LEAST_P


@pytest.mark.parametrize("length, chance", [(3, 10 / 13), (4, 0)])
def test_a_ring_that_makes_a_thirteenth_edge_heavy(length, chance):
    """Back, a short ring is one of 13·12·11 and not of 12·11·10. A long one would not be tried."""
    weights = [9] * 12 + [7]
    graph = bds.Graph([(0, node) for node in range(1, 14)], 14, directed=True, weights=weights)
    pairing = pairing_of(bds.NullModel(graph, weights="strengths")._kept)
    wiring = wiring_of(records_of(graph.edges, graph.weights), pairing, np.random.default_rng(0))
    walker = walker_of(wiring, sides_for_walks(graph), counts=True)
    forest = room_for_forest(28, 13)
    forest.changes[wiring.weights == 7] = 1
    assert _chance_to_accept(wiring, walker, forest, 8, 12, length) == pytest.approx(chance)


@pytest.mark.parametrize("events_per_cell", [0, 100])
def test_both_direct_samplers_of_tables(events_per_cell, monkeypatch):
    monkeypatch.setattr(random_tables, "EVENTS_PER_CELL", events_per_cell)
    space = Space([[3, 1, 0, 0], [0, 0, 0, 0], [0, 2, 0, 1], [1, 0, 0, 2]], "bipartite")
    ensemble = bds.sample(model_of(space, weights="events"), 8000, seed=0)
    assert ensemble.method == "exact" and ensemble.ess == pytest.approx(8000)
    assert fit(states_of(space, ensemble), space.events()) > LEAST_P


@pytest.mark.parametrize(
    "cells",
    [
        [[900, 3], [700, 2]],
        [[30, 40], [50, 200]],
        [[3000, 1000], [200, 4000]],
        [[10, 10**4], [10**5, 10**8]],
        [[10**8, 2 * 10**8], [3 * 10**8, 3 * 10**8]],
    ],
)
def test_a_cell_of_a_heavy_table_is_hypergeometric(cells, monkeypatch):
    monkeypatch.setattr(random_tables, "EVENTS_PER_CELL", 0)
    cells = np.array(cells)
    model = bds.NullModel(bds.as_graph(cells, weight=True, bipartite=True), weights="events")
    corners = [graph.to_numpy()[0, 0] for graph in bds.sample(model, 10_000, seed=0)]
    law = hypergeom(cells.sum(), cells[:, 0].sum(), cells[0].sum())
    bounds = np.unique(np.floor(law.mean() + law.std() * np.linspace(-3, 3, 25)))
    bounds = bounds[(bounds >= law.support()[0]) & (bounds < law.support()[1])]
    chances = dict(enumerate(np.diff([0, *law.cdf(bounds), 1])))
    assert fit(bounds.searchsorted(corners).tolist(), chances) > LEAST_P


@pytest.mark.parametrize("method", ["guided", "paper", "chain"])
def test_shuffles_by_every_sampler_of_edges(method):
    space = Space([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [-2, 0, 0, 0]], "directed")
    steps = SWEEPS if method == "chain" else None
    ensemble = bds.sample(model_of(space, weights="shuffled"), 10_000, method, seed=0, steps=steps)
    assert fit(states_of(space, ensemble.resample(500, seed=1)), space.shuffled()) > LEAST_P


def test_a_table_that_the_walks_split_is_drawn_whole():
    space = Space([[0, 0, 1], [0, 2, 0], [1, 0, 3]], "bipartite")
    members = space.exact_strengths()
    assert (1, 0, 0, 0, 0, 2, 0, 2, 2) in members
    ensemble = bds.sample(model_of(space, weights="strengths"), 4000, seed=0)
    shares = Counter(states_of(space, ensemble))
    assert set(shares) == set(members)
    assert all(abs(count / 4000 - 1 / len(members)) < 0.05 for count in shares.values())


@pytest.mark.parametrize(
    "matrix, kind",
    [
        ([[7, 2, 0], [3, 5, 4], [0, 6, 2]], "bipartite"),
        ([[0, 7, 2, 0], [3, 0, 5, 4], [0, 6, 0, 2], [5, 0, 3, 0]], "directed"),
        (
            [[0, 7, 2, 0, 4], [7, 0, 5, 3, 0], [2, 5, 0, 1, 0], [0, 3, 1, 0, 6], [4, 0, 0, 6, 0]],
            "undirected",
        ),
    ],
)
def test_real_weights_follow_the_counts_on_a_fine_grid(matrix, kind):
    """A state's class is its set of edges, and the size of its heaviest weight."""

    def classes(states):
        sizes = np.floor(2 * states.max(axis=1) + 0.25)  # no bound is a point of the grid
        return np.column_stack([states > 0, sizes]).astype(int)

    space = Space(matrix, kind)
    chances = space.on_fine_grid(60, classes)
    states = np.array(drawn(space, {"weights": "strengths", "counts": False}, sweeps=200))
    assert np.allclose(states @ space.incidence.T, space.strengths, rtol=1e-11)
    assert len(chances) > 10
    assert fit(list(map(tuple, classes(states).tolist())), chances) > LEAST_P


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("space", ["table", "digraph with a gap", "graph"])
def test_pairs_count_presence(space, law):
    space = SPACES[space]
    arguments, listing = LAWS[law]
    chances = listing(space)
    matrices = [space.matrix_of(state) != 0 for state in chances]
    exact = np.average(matrices, axis=0, weights=list(chances.values()))
    model = model_of(space, **arguments)
    for pooled in False, True:
        found = bds.edge_probabilities(model, 4000, seed=0, pooled=pooled)
        block = found.toarray()[: exact.shape[0], -exact.shape[1] :]
        assert abs(block - exact).max() < 0.05


@pytest.mark.parametrize("law", ["shuffled", "strengths", "events"])
@pytest.mark.parametrize("space", ["table", "digraph with a gap", "graph"])
def test_p_values_are_valid_with_one_sweep(space, law, monkeypatch):
    """The observed graph comes from the listing. The statistic is a random sum of its weights."""
    skip_the_checks(monkeypatch)
    space = SPACES[space]
    arguments, listing = LAWS[law]
    chances = listing(space)
    states = list(chances)
    rng = np.random.default_rng(0)
    shares = np.array(list(chances.values())) / sum(chances.values())
    scores = rng.normal(size=space.matrix.shape)
    ranks = []
    for seed, choice in enumerate(rng.choice(len(states), 150, p=shares)):
        model = model_of(space, space.matrix_of(states[choice]), **arguments)
        with warnings.catch_warnings(action="ignore"):  # one sweep is too few to mix
            test = bds.null_test(
                model,
                lambda graph: (graph.to_numpy() * scores).sum(),
                9,
                "greater",
                "chain",
                seed=seed,
                steps=1,
            )
        ranks.append(test.p_value)
    for level in 0.1, 0.3, 0.5:
        limit = level + 3.5 * (level * (1 - level) / len(ranks)) ** 0.5
        assert np.mean(np.array(ranks) <= level + 1e-9) <= limit
