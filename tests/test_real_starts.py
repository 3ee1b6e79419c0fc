"""Second starts for real weights must be graphs of the model, or they would raise false alarms."""

import networkx as nx
import numpy as np
import pytest

import bds_lit as bds
from bds_lit._sampling.weighted.real_starts import real_starts
from bds_lit._sampling.weighted.records import listed_at_random
from bds_lit._sampling.weighted.wiring import pairing_of

pytestmark = pytest.mark.filterwarnings("error")


def network_of_sides(edges, weights, directed):
    """An undirected network, in which a digraph's nodes send and receive as different nodes."""
    network = nx.Graph()
    for (first, second), weight in zip(edges.tolist(), weights):
        network.add_edge(first, -1 - second if directed else second, weight=weight)
    return network


def bipartite_classes(network):
    components = map(network.subgraph, nx.connected_components(network))
    bipartite = filter(nx.is_bipartite, components)
    return {frozenset(map(frozenset, nx.bipartite.sets(one))) for one in bipartite}


def starts_of(graph, forbidden=None, seed=0):
    model = bds.NullModel(graph, weights="strengths", counts=False, forbidden=forbidden)
    rng = np.random.default_rng(seed)
    observed = listed_at_random(graph, rng)
    return real_starts(graph, observed, pairing_of(model._kept), rng, np.zeros(1, int))


def assert_in_model(start, graph):
    observed = network_of_sides(graph.edges, graph.weights, graph.directed)
    found = network_of_sides(start["ends"], start["weight"], graph.directed)
    assert (start["weight"] > 0).all()
    assert (start["ends"][:, 0] != start["ends"][:, 1]).all()
    assert dict(found.degree) == dict(observed.degree)
    strengths = dict(observed.degree(weight="weight"))
    assert dict(found.degree(weight="weight")) == pytest.approx(strengths, rel=1e-9, abs=0)
    assert bipartite_classes(found) == bipartite_classes(observed)


def in_blocks(kind, rng):
    """Four blocks of 12 nodes. The first two are bipartite, and the others only in a table."""
    matrix = np.zeros((48, 48))
    for first in range(0, 48, 12):
        block = rng.lognormal(size=(12, 12)) * (rng.random((12, 12)) < 0.6)
        if first < 24:
            block[:6, :6] = block[6:, 6:] = 0
        matrix[first : first + 12, first : first + 12] = block
    np.fill_diagonal(matrix, 0)
    if kind == "graph":
        matrix = np.triu(matrix) + np.triu(matrix).T
    options = {"bipartite": True} if kind == "table" else {"directed": kind == "digraph"}
    return bds.as_graph(matrix, weight=True, **options)


@pytest.mark.parametrize("kind", ["digraph", "graph", "table"])
def test_starts_are_new_graphs_of_the_model(kind):
    rng = np.random.default_rng(0)
    graph = in_blocks(kind, rng)
    observed = set(map(tuple, graph.edges.tolist()))
    crossed = zip(graph.edges[:-3, 0].tolist(), graph.edges[3:, 1].tolist())
    forbidden = [(a, b) for a, b in crossed if a < b and (a, b) not in observed][::3]
    assert forbidden

    starts = starts_of(graph, forbidden)
    assert len(starts) == 4
    for start in starts:
        assert_in_model(start, graph)
        ends = start["ends"] if graph.directed else np.sort(start["ends"], axis=1)
        pairs = set(map(tuple, ends.tolist()))
        assert not pairs & set(forbidden)
        blocks_changed = {first // 12 for first, _ in pairs - observed}
        assert len(blocks_changed) >= 3


@pytest.mark.parametrize(
    "network",
    [nx.circular_ladder_graph(3), nx.complete_bipartite_graph(3, 3), nx.cycle_graph(8)],
    ids=["a prism", "K33", "a ring"],
)
def test_equal_strengths_do_not_change_the_districts(network):
    """These degrees and strengths also fit graphs with more bipartite components, or fewer."""
    edges = list(network.edges)
    graph = bds.Graph(edges, len(network), directed=False, weights=np.full(len(edges), 0.5))
    starts = starts_of(graph)
    assert starts
    for start in starts:
        assert_in_model(start, graph)


@pytest.mark.parametrize("lightest", [1e-5, 1e-160])
def test_a_very_light_node_leaves_the_starts(lightest):
    edges = bds.as_graph(nx.karate_club_graph()).edges
    weights = np.random.default_rng(0).lognormal(size=len(edges))
    weights[(edges == 12).any(axis=1)] *= lightest
    graph = bds.Graph(edges, 34, directed=False, weights=weights)
    starts = starts_of(graph)
    assert starts
    for start in starts:
        assert_in_model(start, graph)


@pytest.mark.parametrize("heavy", [10.0, 1e5, 1e10])
def test_no_start_has_an_edge_that_must_weigh_nothing(heavy):
    """Nodes 0 and 1 have one strength, and only node 1 has a second edge."""
    edges = [(0, 2), (1, 3), (1, 4), (2, 4), (3, 5), (4, 5), (4, 6), (5, 6)]
    graph = bds.Graph(edges, 7, directed=False, weights=[heavy, heavy - 0.25, 0.25, *[2] * 5])
    for start in starts_of(graph):
        assert [0, 1] not in np.sort(start["ends"], axis=1).tolist()


def test_rounding_does_not_hide_the_mirror_image():
    """Rows 0 and 1 could exchange all their edges, but row 1's counts would add up to less."""
    table = np.zeros((12, 18))
    table[2:, :10] = 1  # so that a weight of 1 becomes a count of 2
    table[0, :2] = 0.55
    table[0, 10:17] = 100.13
    table[1, :8] = 0.7
    table[1, 17] = table[0].sum() - table[1].sum()
    graph = bds.as_graph(table, bipartite=True, weight=True)
    starts = [start for seed in range(4) for start in starts_of(graph, seed=seed)]
    assert {start["ends"][start["weight"].argmax(), 0] for start in starts} == {0, 1}


@pytest.mark.parametrize("scale", [1e-90, 1e90])
def test_the_unit_of_the_weights_does_not_matter(scale):
    edges = bds.as_graph(nx.karate_club_graph()).edges
    weights = scale * np.random.default_rng(0).lognormal(size=len(edges))
    graph = bds.Graph(edges, 34, directed=False, weights=weights)
    starts = starts_of(graph)
    assert len(starts) == 4
    for start in starts:
        assert_in_model(start, graph)
