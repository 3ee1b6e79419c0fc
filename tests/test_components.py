"""The largest component is the one that networkx finds, and its nodes can be traced."""

import networkx as nx
import numpy as np
import pytest
from cases import KINDS, random_graph

import bds_lit as bds

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(("kind", "strong"), [*((k, False) for k in KINDS), ("directed", True)])
def test_against_networkx(kind, strong):
    rng = np.random.default_rng(0)
    find = nx.strongly_connected_components if strong else nx.weakly_connected_components
    for n in rng.integers(1, 14, 300).tolist():
        dense = random_graph(rng, n, kind)
        edges = dense.edges[rng.random(len(dense.edges)) < rng.random()]
        graph = bds.Graph(edges, n, directed=dense.directed, n_rows=dense.n_rows)
        links = nx.empty_graph(n, nx.DiGraph)
        links.add_edges_from(edges.tolist())
        nodes = sorted(max(find(links), key=lambda nodes: (len(nodes), -min(nodes))))

        part = graph.largest_component(strong=strong)
        assert type(part) is bds.Graph and part.directed == graph.directed
        assert part.labels == tuple(nodes)
        assert {(nodes[a], nodes[b]) for a, b in part.edges} == set(links.subgraph(nodes).edges)
        rows = None if graph.n_rows is None else sum(node < graph.n_rows for node in nodes)
        assert part.n_rows == rows
        assert part.largest_component(strong=strong) == part
        assert bds.NullModel(part, connected="strong" if strong else True).allows(part)


def test_labels_are_kept_even_if_a_row_and_a_column_share_one():
    table = bds.Graph([(0, 2), (1, 3), (1, 4)], 5, directed=False, n_rows=2, labels="xyxyz")
    expected = bds.Graph([(0, 1), (0, 2)], 3, directed=False, n_rows=1, labels="yyz")
    assert table.largest_component() == expected


@pytest.mark.parametrize(("directed", "n_rows"), [(True, None), (False, None), (False, 0)])
def test_the_empty_graph(directed, n_rows):
    empty = bds.Graph([], 0, directed=directed, n_rows=n_rows)
    assert empty.largest_component(strong=directed) == empty


def test_the_flag_is_checked():
    for n_rows in None, 1:
        with pytest.raises(ValueError, match="strong=True needs a directed graph"):
            bds.Graph([(0, 1)], 2, directed=False, n_rows=n_rows).largest_component(strong=True)
    with pytest.raises(TypeError, match="strong must be True or False"):
        bds.Graph([(0, 1)], 2, directed=True).largest_component(strong="no")


@pytest.mark.parametrize(("connected", "call"), [(True, r"\(\)"), ("strong", r"\(strong=True\)")])
def test_a_model_that_needs_it_names_it(connected, call):
    with pytest.raises(ValueError, match=f"largest_component{call}"):
        bds.NullModel(bds.Graph([(0, 1)], 3, directed=True), connected=connected)
