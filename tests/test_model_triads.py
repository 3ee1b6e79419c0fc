"""`triads=True` keeps the census that networkx finds, on graphs of any size."""

from itertools import islice

import networkx as nx
import numpy as np
import pytest
from cases import random_graph
from models import ring

import bds_lit as bds
from bds_lit._models.closed_triads import SHAPES, closed_triads

pytestmark = pytest.mark.filterwarnings("error")


def census(graph):
    return nx.triadic_census(graph.to_networkx().to_directed())


@pytest.mark.parametrize("kind", ["directed", "undirected"])
def test_the_closed_triads_of_a_batch(kind):
    names = [nx.triad_type(nx.directed_havel_hakimi_graph(*zip(*shape))) for shape in SHAPES]
    rng = np.random.default_rng(0)
    for n in [0, 1, 2, *rng.integers(3, 16, 30).tolist()]:
        graphs = list(bds.sample(random_graph(rng, n, kind), 3, seed=0, workers=1))
        counts = closed_triads(np.array([g.edges for g in graphs]), n, kind == "directed")
        assert counts.tolist() == [[found[n] for n in names] for found in map(census, graphs)]


def test_the_closed_triads_decide_the_whole_census():
    telling = 0
    for seed in range(12):
        graph = bds.as_graph(nx.gnp_random_graph(6, 0.45, seed=seed, directed=True))
        wider = list(bds.realizations(bds.NullModel(graph, mutual=True)))
        same = {other for other in wider if census(other) == census(graph)}
        assert set(bds.realizations(bds.NullModel(graph, triads=True))) == same
        telling += 1 < len(same) < len(wider)
    assert telling >= 3


def test_what_it_means_for_each_kind():
    cycle = ring(5, directed=True)
    model = bds.NullModel(cycle, triads=True)
    assert model._kept.mutual and model == bds.NullModel(cycle, mutual=True, triads=True)
    assert model != bds.NullModel(cycle, mutual=True) and "triad census" in repr(model)
    assert bds.NullModel(ring(5), triads=True)._kept.options == ["triads"]
    table = bds.datasets.darwin_finches()
    assert bds.NullModel(table, triads=True) == bds.NullModel(table)
    assert not bds.NullModel(table, triads=True)._kept.triads


def test_the_argument_is_a_keyword_and_a_flag():
    for graph in ring(5), bds.datasets.darwin_finches():
        with pytest.raises(TypeError, match="triads must be True or False"):
            bds.NullModel(graph, triads="no")
    with pytest.raises(TypeError, match="positional"):
        bds.NullModel(ring(5), False, False, None, None, None, None, True)


@pytest.mark.parametrize("n", [0, 1, 4])
@pytest.mark.parametrize("directed", [True, False])
def test_graphs_without_edges(n, directed):
    graph = bds.Graph([], n, directed=directed)
    model = bds.NullModel(graph, triads=True)
    assert bds.count(model) == 1 and list(bds.realizations(model)) == [graph]


def test_a_graph_too_large_for_the_table_is_counted_from_its_degrees():
    """A hub is linked to all others. Six of those form a hexagon, and not two triangles."""
    spokes = [(node, 199) for node in range(199)]
    wheel = bds.Graph([*ring(6).edges.tolist(), *spokes], 200, directed=False)
    with pytest.raises(bds.TooLargeError):
        bds.count(bds.NullModel(wheel, connected=True), 3_500_000)  # half, as the table gets
    assert bds.count(bds.NullModel(wheel, connected=True, triads=True), 7_000_000) == 60


def test_a_hub_does_not_take_the_square_of_its_degree():
    star = bds.Graph(
        [(50_000, leaf) for leaf in range(10**5) if leaf != 50_000], 10**5, directed=False
    )
    assert bds.NullModel(star, triads=True).allows(star)


def test_a_large_model_is_not_counted_but_can_be_listed():
    model = bds.NullModel(ring(40), triads=True)
    with pytest.raises(bds.TooLargeError, match="this model exactly.*budget=100,000"):
        bds.count(model, 10**5)
    pairs = bds.NullModel(bds.realize(bds.Degrees([1] * 40)), triads=True)
    assert len(set(islice(bds.realizations(pairs, budget=10**5), 3))) == 3
