"""The weighted statistics, against networkx, igraph, their definitions and published values."""

import json
import math
import signal
import sys
import tracemalloc
from functools import partial
from itertools import permutations
from pathlib import Path

import networks
import networkx as nx
import numpy as np
import pytest
import scipy.stats
from cases import KINDS, needs_shared, random_graph
from models import ring
from processes import run_program

import bds_lit as bds
from bds_lit import stats
from bds_lit._core.batches import Batch, builtin
from bds_lit._statistics import weighted_distances

ANSWERS = json.loads((Path(__file__).parent / "data" / "weighted-statistics.json").read_text())
FOR_ANY_KIND = [
    stats.entropy,
    stats.weighted_clustering,
    stats.weighted_path_length,
    stats.weighted_efficiency,
    stats.weighted_rich_club,
]
BY_KIND = {
    "directed": [stats.weighted_reciprocity],
    "undirected": [partial(stats.weighted_clustering, scale=3)],
    "bipartite": [stats.weighted_nodf],
}
each_kind = pytest.mark.parametrize("kind", KINDS)
close = partial(pytest.approx, rel=1e-10, abs=0, nan_ok=True)


def with_weights(graph, weights):
    return bds.Graph(
        graph.edges, graph.n_nodes, directed=graph.directed, n_rows=graph.n_rows, weights=weights
    )


def weighted(graph, rng):
    """With counts that often tie, or with reals that span several powers of ten."""
    n_edges = len(graph.edges)
    if rng.random() < 0.5:
        return with_weights(graph, rng.integers(1, 5, n_edges))
    return with_weights(graph, rng.lognormal(0, 2, n_edges))


def graphs(kind):
    rng = np.random.default_rng(0)
    sizes = [1, 2, 2, 3, 3, 45, *rng.integers(4, 20, 40)]
    found = [random_graph(rng, n, kind) for n in sizes]
    if kind == "bipartite":
        found.append(networks.table(rng.random((40, 90)) < rng.random((40, 1))))
    else:
        found.append(ring(150, (1, 2, 9), kind == "directed"))
        found.append(networks.synthetic(200, 2.5, kind == "directed"))
    return [weighted(graph, rng) for graph in found]


def adjacency(graph):
    matrix = np.zeros((graph.n_nodes, graph.n_nodes))
    matrix[*graph.edges.T] = graph.weights
    return matrix if graph.directed else matrix + matrix.T


@each_kind
def test_entropy_agrees_with_scipy(kind):
    for graph in graphs(kind):
        expected = scipy.stats.entropy(graph.weights) if len(graph.edges) else math.nan
        assert stats.entropy(graph) == close(expected)


def test_shuffling_moves_the_entropy_by_no_more_than_a_few_roundings():
    rng, graph = np.random.default_rng(0), ring(200_000)
    weights = rng.lognormal(size=200_000)
    found = [stats.entropy(with_weights(graph, rng.permutation(weights))) for _ in range(4)]
    assert np.ptp(found) < 1e-15 * found[0]


def test_reciprocity_by_its_definition():
    for graph in graphs("directed"):
        matrix = adjacency(graph)
        expected = np.minimum(matrix, matrix.T).sum() / (matrix.sum() or math.nan)
        assert stats.weighted_reciprocity(graph) == close(expected)
        if len(graph.edges):
            both_ways = bds.as_graph(matrix + matrix.T, directed=True, weight=True)
            assert stats.weighted_reciprocity(both_ways) == 1


@each_kind
def test_clustering_agrees_with_networkx(kind):
    for graph in graphs(kind):
        expected = nx.average_clustering(graph.to_networkx(), weight="weight")
        assert stats.weighted_clustering(graph) == close(expected)
        largest = graph.weights.max(initial=0)
        assert stats.weighted_clustering(graph, scale=7) == close(expected * largest / 7)


@pytest.mark.parametrize("kind", ["directed", "undirected"])
def test_clustering_with_signs_agrees_with_networkx(kind):
    """networkx divides by the largest weight and not the largest size, so here they are one."""
    rng = np.random.default_rng(0)
    for graph in graphs(kind)[:25]:
        signs = rng.choice([-1, 1], len(graph.edges))
        signs[graph.weights == graph.weights.max(initial=0)] = 1
        signed = with_weights(graph, signs * graph.weights)
        opposite = with_weights(graph, -signed.weights)
        expected = nx.average_clustering(signed.to_networkx(), weight="weight")
        assert stats.weighted_clustering(signed) == pytest.approx(expected, abs=1e-13)
        assert stats.weighted_clustering(opposite) == pytest.approx(-expected, abs=1e-13)


def distances_by_igraph(graph):
    matrix = np.array(graph.to_igraph().distances(weights=(1 / graph.weights).tolist()))
    return matrix[~np.eye(graph.n_nodes, dtype=bool)]


@each_kind
@pytest.mark.parametrize("way", ["sweeps", "searches"])
def test_distances_agree_with_igraph(kind, way, monkeypatch):
    if way == "searches":
        monkeypatch.setattr(weighted_distances, "MOST_NODES_SWEPT", 0)
    n_connected = 0
    for graph in graphs(kind)[1:]:
        distances = distances_by_igraph(graph)
        assert stats.weighted_path_length(graph) == close(distances.mean())
        assert stats.weighted_efficiency(graph) == close((1 / distances).mean())
        n_connected += np.isfinite(distances).all()
    assert 5 < n_connected < 40


def chain(n_nodes, kind, rng, closed):
    """A ring or a path, with short chords. Its shortest paths have too many edges for sweeps."""
    steps = (1, 2) if kind == "undirected" else (1, 2, -1)
    edges = ring(n_nodes, steps, kind == "directed").edges
    if not closed:
        edges = edges[np.ptp(edges, axis=1) <= 2]
    return bds.Graph(
        edges, n_nodes, directed=kind == "directed", weights=1 + rng.random(len(edges))
    )


@pytest.mark.parametrize("kind", ["directed", "undirected"])
def test_long_paths_and_short_ones_in_one_batch(kind, monkeypatch):
    rng, n_nodes = np.random.default_rng(0), 400
    small_world = weighted(ring(n_nodes, (1, 7, 50), kind == "directed"), rng)
    path = chain(n_nodes, kind, rng, closed=False)
    kept = path.edges.max(axis=1) < n_nodes - 1
    broken = bds.Graph(
        path.edges[kept], n_nodes, directed=path.directed, weights=path.weights[kept]
    )
    members = [path, small_world, broken, small_world, chain(n_nodes, kind, rng, closed=True)]
    batch = padded_batch(members, small_world, rng)
    distances = np.array([distances_by_igraph(graph) for graph in members])

    def check():
        assert builtin(stats.weighted_path_length).values(batch) == close(distances.mean(axis=1))
        efficiencies = (1 / distances).mean(axis=1)
        assert builtin(stats.weighted_efficiency).values(batch) == close(efficiencies)

    check()
    monkeypatch.setattr(weighted_distances, "MOST_NODES_SWEPT", 0)
    check()


def club(graph, k):
    matrix = adjacency(graph)
    members = np.bincount(graph.edges.ravel(), minlength=graph.n_nodes) > k
    inside = matrix[members][:, members]
    heaviest = np.sort(matrix, axis=None)[::-1][: np.count_nonzero(inside)]
    return inside.sum() / (heaviest.sum() or math.nan)


@each_kind
def test_the_rich_club_by_its_definition(kind):
    for graph in graphs(kind):
        expected = [club(graph, k) for k in range(len(stats.rich_club(graph)))]
        found = stats.weighted_rich_club(graph).tolist()
        assert found == close(expected)
        assert found[:1] in ([], [1])


def total_score(rows):
    total = 0
    for fuller, sparser in permutations(rows, 2):
        if np.count_nonzero(fuller) > np.count_nonzero(sparser) > 0:
            total += np.mean((fuller > sparser)[sparser > 0])
    return total


def test_nodf_by_its_definition():
    for graph in graphs("bipartite"):
        table = adjacency(graph)[: graph.n_rows, graph.n_rows :]
        n_pairs = sum(math.comb(side, 2) for side in table.shape)
        expected = 100 * (total_score(table) + total_score(table.T)) / (n_pairs or math.nan)
        assert stats.weighted_nodf(graph) == close(expected)


@pytest.mark.parametrize(("corner", "expected"), [(0.3, 0), (0.1 + 0.2, 0), (0.3 + 1e-11, 100)])
def test_rounding_breaks_no_tie_in_nodf(corner, expected):
    table = bds.as_graph(np.array([[corner, 0.3], [0.3, 0]]), bipartite=True, weight=True)
    assert stats.weighted_nodf(table) == expected


@each_kind
def test_equal_weights_give_the_unweighted_statistics(kind):
    for graph in graphs(kind):
        ones = with_weights(graph, np.ones(len(graph.edges)))
        assert stats.weighted_clustering(ones) == close(stats.average_clustering(graph))
        assert stats.weighted_path_length(ones) == close(stats.average_path_length(graph))
        if graph.directed:
            assert stats.weighted_reciprocity(ones) == close(stats.reciprocity(graph))


def known_graph(name):
    if name == "karate":
        return nx.karate_club_graph()
    if name == "tiny":
        return bds.as_graph(np.array(ANSWERS["tiny table"]), bipartite=True, weight=True)
    return networks.weighted_networks()[name]


SHARED = [pytest.param(name, marks=needs_shared) for name in ("Lausanne", "Safariland", "Memmott")]


@pytest.mark.parametrize("name", ["tiny", "karate", "worm", *SHARED])
def test_the_values_of_other_packages(name):
    graph = known_graph(name)
    for statistic, expected in ANSWERS["values"][name].items():
        found = getattr(stats, statistic)(graph)
        if statistic == "weighted_rich_club":
            found = {k: found[int(k)] for k in expected}
        assert found == close(expected), statistic


def padded_batch(members, like, rng):
    """Each graph's edges in any order and either way round, among rows of weight 0."""
    n_rows = max(len(graph.edges) for graph in members) + 3
    edges = rng.integers(like.n_nodes, size=(len(members), n_rows, 2), dtype=np.int32)
    weights = np.zeros((len(members), n_rows))
    for i, graph in enumerate(members):
        places = rng.permutation(n_rows)[: len(graph.edges)]
        edges[i, places] = graph.edges if like.directed else rng.permuted(graph.edges, axis=1)
        weights[i, places] = graph.weights
    return Batch(edges, like, weights)


@each_kind
@pytest.mark.parametrize("observed_density", [0.15, 0.8])
def test_a_padded_batch_gives_what_its_graphs_give_one_by_one(kind, observed_density):
    rng = np.random.default_rng(0)
    members = []
    for density in observed_density, 1, 0, 0.1, 0.9, 0.05, 0.6:
        cells = rng.random((12, 12)) < density
        if kind == "bipartite":
            graph = networks.table(cells[:5, :7])
        else:
            graph = networks.simple_graph(np.argwhere(cells), 12, kind == "directed")
        members.append(weighted(graph, rng))
    batch = padded_batch(members, members[0], rng)
    before = batch.edges.copy(), batch.weights.copy()

    n_clubs = len(stats.rich_club(members[0]))
    for f in FOR_ANY_KIND + BY_KIND[kind]:
        if f is stats.weighted_rich_club:
            expected = [[club(graph, k) for k in range(n_clubs)] for graph in members]
        else:
            expected = [f(graph) for graph in members]
        assert builtin(f).weighted
        assert builtin(f).values(batch) == close(np.array(expected)), f
    assert np.array_equal(batch.edges, before[0]) and np.array_equal(batch.weights, before[1])


def test_only_a_weighted_statistic_is_marked_so():
    assert not builtin(partial(stats.motifs, size=3)).weighted
    assert Batch.of(ring(4)).weights is None


def test_another_librarys_graph_is_read_with_its_weights():
    graph = weighted(ring(9, (1, 2, -1), directed=True), np.random.default_rng(0))
    for f in FOR_ANY_KIND + BY_KIND["directed"]:
        for other in graph.to_networkx(), graph.to_igraph(), graph.to_numpy(), graph.to_scipy():
            assert f(other) == close(f(graph))
        with pytest.raises(ValueError, match="needs a graph with weights.*no attribute"):
            f(nx.path_graph(3))


@pytest.mark.parametrize("f", [*FOR_ANY_KIND, stats.weighted_reciprocity, stats.weighted_nodf])
def test_missing_and_negative_weights_are_refused_by_name(f):
    kind = {"directed": False, "n_rows": 1} if f is stats.weighted_nodf else {"directed": True}
    make = partial(bds.Graph, [(0, 1), (0, 2)], 3, labels="abc", **kind)
    with pytest.raises(ValueError, match=f"^{f.__name__} needs a graph with weights"):
        f(make())
    if f is not stats.weighted_clustering:
        with pytest.raises(ValueError, match=rf"^{f.__name__} needs pos.*\['a', 'c'\] has -2;"):
            f(make(weights=[1, -2]))


def test_a_wrong_kind_of_graph_or_scale_is_refused():
    graph = with_weights(ring(4), [1, 2, 3, 4])
    with pytest.raises(ValueError, match="weighted_nodf needs a table"):
        stats.weighted_nodf(graph)
    with pytest.raises(ValueError, match="weighted_reciprocity needs a directed graph"):
        stats.weighted_reciprocity(graph)
    for scale in 0, -1, math.inf, math.nan:
        with pytest.raises(ValueError, match="scale must be"):
            stats.weighted_clustering(graph, scale)
    for scale in "max", True:
        with pytest.raises(TypeError, match="scale must be a number"):
            stats.weighted_clustering(graph, scale)


def test_graphs_of_no_node_and_of_one():
    none, one = (bds.Graph([], n, directed=True, weights=[]) for n in (0, 1))
    for f in stats.weighted_clustering, stats.weighted_path_length, stats.weighted_efficiency:
        assert math.isnan(f(none)) and f(one) == 0
    assert math.isnan(stats.entropy(none)) and math.isnan(stats.weighted_reciprocity(none))
    assert stats.weighted_rich_club(none).shape == (0,)


def test_memory_is_in_proportion_to_the_graph():
    """A matrix of these 6,000 nodes would take 288 MB, or 36 MB as bytes."""
    pairs = np.arange(6000).reshape(2, -1).T
    weights = np.arange(1, 3001)
    digraph = bds.Graph(pairs, 6000, directed=True, weights=weights)
    table = bds.Graph(pairs, 6000, directed=False, n_rows=3000, weights=weights)
    calls = [partial(f, digraph) for f in FOR_ANY_KIND + BY_KIND["directed"]]
    for call in *calls, partial(stats.weighted_nodf, table):
        call()  # any compiling is not counted
        tracemalloc.start()
        call()
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert peak < 5e6, call


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("shape", ["star", "path"])
def test_ctrl_c_ends_the_sweeps_of_a_star_and_the_searches_of_a_path(shape):
    program = f"""
import signal, threading, numpy as np, bds_lit as bds
signal.signal(signal.SIGINT, signal.default_int_handler)
def tree(n):
    parents = np.arange(n - 1) if {shape == "path"} else np.zeros(n - 1, int)
    edges = np.column_stack([parents, np.arange(1, n)])
    return bds.Graph(edges, n, directed=False, weights=np.ones(n - 1))
bds.stats.weighted_efficiency(tree(200))
long = tree(130_000)
threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
try:
    bds.stats.weighted_efficiency(long)
finally:
    for thread in threading.enumerate():
        if thread.name == "bds_lit":
            thread.join(10)
            assert not thread.is_alive(), "the kernel did not give up"
"""
    done = run_program(program, check=False, BDS_LIT_KERNELS="compiled")
    assert done.returncode == -signal.SIGINT and "KeyboardInterrupt" in done.stderr


def test_shuffled_weights_have_one_entropy_and_no_error():
    graph = ring(15, (1, 2))
    weights = np.random.default_rng(0).lognormal(size=len(graph.edges))
    graph = bds.Graph(graph.edges, 15, directed=False, weights=weights)
    model = bds.NullModel(graph, weights="shuffled")
    ensemble = bds.sample(model, 600, seed=1)
    assert set(map(stats.entropy, ensemble)) == {stats.entropy(graph)}
    for found in bds.measure(model, stats.entropy, 600, seed=1), ensemble.mean(stats.entropy):
        assert (found.value, found.stderr) == (stats.entropy(graph), 0)
    with pytest.warns(RuntimeWarning, match="the same on every sample"):
        assert bds.null_test(ensemble, stats.entropy).stderr == 0


@pytest.mark.parametrize("method", ["paper", "guided", "chain"])
def test_only_equal_values_have_no_error(method):
    def nearly_constant(graph):
        return [0.1, 0.1 + 1e-15 * stats.reciprocity(graph)]

    found = bds.measure(bds.datasets.D8, nearly_constant, 600, method, seed=1)
    assert (found.value[0], found.stderr[0]) == (0.1, 0)
    assert found.stderr[1] > 0


def two_stars(linked):
    """Nodes 0 and 1 have degree 3, and all the others 1. The clubs of 1 and 2 are those two."""
    spokes = [(0, 2), (0, 3), (1, 4), (1, 5)]
    others = [(0, 1), (6, 7)] if linked else [(0, 6), (1, 7)]
    return bds.Graph(spokes + others, 8, directed=False, weights=[1, 2, 3, 4, 5, 6])


def test_the_warning_about_empty_clubs_names_their_degrees():
    club = stats.weighted_rich_club
    model = bds.NullModel(two_stars(linked=True), weights="shuffled")
    ensemble = bds.sample(model, 300, seed=1)
    n_empty = sum(math.isnan(club(graph)[1]) for graph in ensemble)
    words = rf"^the statistic \(degree k = 1, 2\) is NaN or infinite on {n_empty} of 300 "
    for call in (
        partial(ensemble.mean, club),
        partial(bds.null_test, ensemble, club),
        partial(bds.measure, model, club, 300, seed=1),
    ):
        with pytest.warns(RuntimeWarning, match=words):
            call()

    model = bds.NullModel(two_stars(linked=False), weights="shuffled")
    with pytest.warns(RuntimeWarning) as caught:
        bds.null_test(model, club, 300, seed=1)
    assert "(degree k = 1, 2) is NaN on the observed graph" in str(caught[-1].message)


def test_the_warning_about_undefined_values_names_any_parts():
    def parts(graph):
        sometimes = math.nan if graph == ensemble[0] else 1
        return {"always": 1, "sometimes": sometimes, "never": math.nan}

    ensemble = bds.sample(bds.datasets.D8, 600, "exact", seed=1)
    with pytest.warns(RuntimeWarning, match=r"\(sometimes, never\) is NaN .* up to 600 of 600"):
        ensemble.mean(parts)
    with pytest.warns(RuntimeWarning, match=r"\(0, 1, .* 15 and 4 more\) is NaN .* on 600 of"):
        ensemble.mean(lambda graph: np.full(20, np.nan))


@pytest.mark.parametrize("call", [bds.null_test, bds.measure])
def test_the_first_error_about_weights_gives_the_whole_remedy(call):
    club = nx.karate_club_graph()
    remedy = r"weight=True to read_graph or as_graph.*NullModel\(graph, weights=.*'shuffled'"
    for source in club, bds.as_graph(club), bds.NullModel(club):
        with pytest.raises(ValueError, match=remedy):
            call(source, stats.weighted_clustering, 50)
    model = bds.NullModel(bds.as_graph(club, weight=True), weights="shuffled")
    assert call(model, stats.weighted_clustering, 50, seed=1).n == 50
