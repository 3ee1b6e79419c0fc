"""Choosing a method, reporting it, and running it on any workers."""

import signal
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import networks
import networkx as nx
import numpy as np
import pytest
from cases import KINDS, needs_shared, random_graph
from models import ANSWERS, ring
from pilots import hurry_the_walk, share_pilots
from processes import run_program

import bds_lit as bds
from bds_lit._sampling import choice
from bds_lit._sampling.chain import pilot, proposals, thinning
from bds_lit._sampling.paper_sampler import PaperSampler

pytestmark = pytest.mark.filterwarnings("error")
ROUTES = bds.datasets.airline_routes()
CLUB = bds.as_graph(nx.karate_club_graph())
SIDES = dict(nx.karate_club_graph().nodes(data="club"))
MODELS = {
    "rejection": ("guided", bds.NullModel(CLUB, connected=True, forbidden=[(11, 12)])),
    "strata": ("guided", bds.NullModel(CLUB, strata=SIDES)),
    "tree": ("guided", bds.NullModel(nx.balanced_tree(3, 3), connected=True)),
    "groups": ("chain", bds.NullModel(CLUB, groups=SIDES, connected=True)),
    "mutual": ("chain", bds.NullModel(ring(20, (1, -1, 7), directed=True), mutual=True)),
}


def span(graph):
    return np.ptp(graph.edges, axis=1).sum()


def listed(ensemble):
    return ensemble._edges.tolist(), ensemble.log_weights.tolist(), ensemble.steps


@pytest.mark.parametrize("name", MODELS)
def test_one_seed_gives_one_result_that_says_what_it_is(name, monkeypatch):
    share_pilots(monkeypatch)  # the longer run still has its own, which must agree
    method, model = MODELS[name]
    ensemble = bds.sample(model, 600, seed=1, workers=1)
    assert listed(bds.sample(model, 900, seed=1, workers=3)[:600]) == listed(ensemble)
    assert listed(bds.sample(model, 600, method, seed=1)) == listed(ensemble)
    assert listed(bds.sample(model, 600, seed=2)) != listed(ensemble)
    assert all(map(model.allows, ensemble[:50]))
    test = bds.null_test(model, span, 600, seed=1)
    mean = bds.measure(model, span, 600, seed=1)
    assert test.mean == mean.value == pytest.approx(ensemble.mean(span).value)
    for result in ensemble, test, mean, test[0]:
        assert (result.method, result.model, result.steps) == (method, model, ensemble.steps)
        assert f"method {method!r}" in str(result) and model._held() in str(result)
    assert (ensemble.steps is None) == (method == "guided")


def test_other_processes_give_the_same_result():
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        for _, model in MODELS.values():
            here, there = (bds.sample(model, 300, seed=1, executor=e) for e in (None, executor))
            assert listed(here) == listed(there)


@pytest.mark.parametrize("kind", KINDS)
def test_any_mixture_of_options_is_kept(kind, recwarn, monkeypatch):
    hurry_the_walk(monkeypatch)
    rng = np.random.default_rng(0)
    for n in [0, 1, 2, *rng.integers(3, 40, 25)]:
        graph = random_graph(rng, n, kind)
        other = random_graph(rng, n, "directed").edges
        links = graph.to_networkx()
        spare = [(a, b) for a, b in other.tolist() if not links.has_edge(a, b)]
        options = {
            "mutual": graph.directed,
            "connected": n > 0 and nx.is_connected(links.to_undirected()),
            "groups": rng.integers(3, size=n),
            "strata": rng.integers(3, size=n),
            "forbidden": [
                (a, b) for a, b in spare[::3] if kind != "bipartite" or a < graph.n_rows <= b
            ],
            "fixed": graph.edges[::7],
        }
        model = bds.NullModel(graph, **{k: v for k, v in options.items() if rng.random() < 0.5})
        ensemble = bds.sample(model, 8, "auto", rng, steps=3)
        assert all(map(model.allows, ensemble))
        if ensemble.method != "chain":
            assert all(map(model.allows, bds.sample(model, 4, "chain", rng, steps=3)))
    assert all(w.category is bds.MixingWarning or "one graph" in str(w.message) for w in recwarn)


@pytest.mark.parametrize("connected", [True, "strong"])
def test_a_graph_that_is_barely_connected(connected):
    chords = [(i, i + 50) for i in range(0, 150, 10)]
    graph = bds.Graph([*ring(200).edges.tolist(), *chords], 200, directed=True)
    ensemble = bds.sample(bds.NullModel(graph, connected=connected), 5, "chain", seed=0)
    test = nx.is_strongly_connected if connected == "strong" else nx.is_weakly_connected
    for sample in ensemble:
        assert test(sample.to_networkx()) and sample.degrees == graph.degrees
        assert len(sample.to_networkx().edges & graph.to_networkx().edges) < 20


def test_the_chain_agrees_with_exact_trees():
    model = bds.NullModel(nx.random_labeled_tree(120, seed=0), connected=True)

    def depth(graph):
        return graph.to_igraph().average_path_length()

    exact, chain = (bds.measure(model, depth, 400, method, seed=0) for method in ("exact", "chain"))
    assert abs(exact.value - chain.value) < 4 * np.hypot(exact.stderr, chain.stderr)


def test_a_short_run_warns_and_shows_it(tmp_path):
    with pytest.warns(bds.MixingWarning, match="after 1 sweep the chain has not mixed"):
        brief = bds.sample(bds.NullModel(ROUTES, mutual=True), 40, seed=0, steps=1)
    assert "1 sweep, not mixed" in str(brief)
    ax = brief.plot_mixing()
    assert len(ax.containers) == 2 and "observed edges" in ax.get_ylabel().replace("\n", " ")
    brief.save(tmp_path / "brief")
    with pytest.warns(bds.MixingWarning):
        bds.load(tmp_path / "brief")[:35].mean(bds.stats.transitivity)
    assert bds.sample(brief.model, 5, seed=0, steps=30).steps == 30
    with pytest.raises(ValueError, match="only method 'chain'"):
        bds.sample(ROUTES, 2).plot_mixing()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"mutual": True, "strata": np.arange(300) % 2}, "mutual pairs join each two strata"),
        ({"mutual": True, "fixed": [(0, 1)]}, "which of the fixed arcs are returned"),
        ({"mutual": True, "fixed": [(0, 1)], "groups": np.arange(300) % 7}, "are returned"),
        ({"groups": np.arange(300) % 7, "strata": np.arange(300) % 2}, "among the strata"),
    ],
)
def test_what_the_chain_keeps_unasked_is_said(options, words, monkeypatch):
    monkeypatch.setattr(thinning, "BUDGET", 10**7)  # it would spend all that it is given
    hurry_the_walk(monkeypatch)
    model = bds.NullModel(ring(300, (1, -1, 7, 20, 33), directed=True), **options)
    with pytest.warns(bds.MixingWarning, match=words):
        bds.sample(model, 2, seed=0)


@pytest.mark.parametrize("directed", [True, False])
def test_groups_are_shared_out_between_parts_that_cannot_meet(directed):
    """The two schools can change places, so on average they have as many edges of each sort."""
    schools = ring(150, (1, 4, 9)).edges, ring(150, (1, 4, 10)).edges + 150
    graph = bds.Graph(np.concatenate(schools), 300, directed=directed)
    apart = np.argwhere(np.not_equal.outer(*[np.arange(300) < 150] * 2))

    def surplus(graph):
        even = graph.edges[(graph.edges % 2 == 0).all(axis=1), 0]
        return np.sign(even - 149.5).sum()

    model = bds.NullModel(graph, groups=np.arange(300) % 2, forbidden=apart)
    found = bds.measure(model, surplus, 100, seed=0)
    assert surplus(graph) == 75 and abs(found.value) < 4 * found.stderr < 10


def test_a_tournament_within_a_sparse_graph_is_not_frozen(monkeypatch):
    hurry_the_walk(monkeypatch)
    dense, sparse = ring(21, range(1, 11)).edges, ring(3000, (1, 5)).edges + 21
    graph = bds.Graph(np.concatenate([dense, sparse]), 3021, directed=True)
    model = bds.NullModel(graph, mutual=True, strata=np.arange(3021) < 21)
    kept = bds.measure(model, lambda g: g.to_scipy()[*dense.T].mean(), 40, "chain", seed=0)
    assert abs(kept.value - 0.5) < 4 * kept.stderr


def leagues(n):
    """Each of n teams has played each of n others, and won half."""
    wins = [(i, n + j) if (i + j) % 2 else (n + j, i) for i in range(n) for j in range(n)]
    return bds.NullModel(bds.Graph(wins, 2 * n, directed=True), True, groups=[0] * n + [1] * n)


def only_reversed(graph):
    """The model in which an arc can only be turned round."""
    links = graph.to_numpy()
    return bds.NullModel(graph, mutual=True, forbidden=np.argwhere(links + links.T == 0))


TORUS = [(8 * i + j, 8 * ((i + a) % 8) + (j + 1 - a) % 8) for i, j, a in np.ndindex(8, 8, 2)]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "model", [leagues(12), only_reversed(bds.Graph(TORUS, 64, directed=True))], ids=["2", "torus"]
)
def test_models_that_change_only_by_long_cycles(model, seed):
    """Reversing every arc maps each model onto itself, so half of the arcs are kept on average."""
    found = bds.measure(model, lambda g: g.to_numpy()[*model.graph.edges.T].mean(), 100, seed=seed)
    assert abs(found.value - 0.5) < 4 * found.stderr


@pytest.mark.parametrize("seed", range(12))
def test_a_chain_that_hardly_moves_does_not_pass(seed, monkeypatch):
    monkeypatch.setattr(proposals, "REVERSALS", 2e-6)
    monkeypatch.setattr(thinning, "BUDGET", 10**7)
    monkeypatch.setattr(pilot, "tuned", lambda walk, *rest: walk)
    with pytest.warns(bds.MixingWarning):
        bds.sample(leagues(12), 2, seed=seed)


def test_a_statistic_that_depends_on_the_start_is_caught(monkeypatch):
    """With the pilot's verdict set aside, the chains' own disagreement must tell."""
    model, start = bds.NullModel(ROUTES, mutual=True), ROUTES.to_numpy()
    monkeypatch.setattr(pilot, "_length_of_scan", lambda trial, decay: (trial.steps, ""))

    def kept(graph):
        return {"arcs": len(graph.edges), "kept": start[*graph.edges.T].sum()}

    for run in bds.measure, bds.null_test:
        with pytest.warns((bds.MixingWarning, RuntimeWarning)) as caught:
            assert "not mixed" in str(run(model, kept, 2000, seed=0, steps=1))
        assert any("disagree about the statistic's part 'kept'" in str(w.message) for w in caught)
    assert "not mixed" not in str(bds.measure(model, kept, 2000, seed=0, steps=8))


def test_many_rare_events_raise_no_alarm():
    model = bds.NullModel(ring(200, (1, 7), directed=True), mutual=True)
    for seed in range(3):
        assert bds.measure(model, bds.Graph.to_numpy, 400, "chain", seed).steps


@pytest.mark.parametrize("method", ["auto", "guided", "chain", "exact"])
def test_a_model_with_one_graph_is_reported(method):
    hexagon, star = ring(6), nx.star_graph(500)
    absent = list(nx.non_edges(hexagon.to_networkx()))
    models = [{"forbidden": absent}, {"fixed": hexagon}, {"strata": range(6)}]
    for model in *(bds.NullModel(hexagon, **one) for one in models), bds.NullModel(star):
        with pytest.warns(RuntimeWarning, match="only one graph") as caught:
            test = bds.null_test(model, bds.stats.transitivity, 40, method=method, seed=0)
        assert len(caught) == 1 and test.p_value == 1 and "only one graph" in str(test)


def test_poor_weights_turn_an_average_to_the_chain(monkeypatch):
    f = bds.stats.transitivity
    guided = bds.null_test(ROUTES, f, 100, seed=0)
    assert (
        guided.method == "guided" and guided.mean == bds.measure(ROUTES, f, 100, "guided", 0).value
    )
    monkeypatch.setattr(choice, "guided_sampler", PaperSampler)
    test, mean = bds.null_test(ROUTES, f, 100, seed=0), bds.measure(ROUTES.degrees, f, 100, seed=0)
    assert test.method == mean.method == "chain" and test.ess == pytest.approx(100)
    for value in test.mean, mean.value:
        assert abs(value - guided.mean) < 4 * np.hypot(test.stderr, guided.stderr)
    assert bds.sample(ROUTES, 100).method == "guided"
    with pytest.warns(bds.LowESSWarning):
        assert bds.estimate_count(ROUTES, 100).method == "guided"


def test_the_report_points_to_mutual_pairs_only_when_they_matter():
    def hints(graph):
        return str(bds.null_test(graph, bds.stats.transitivity, 40, seed=0)).count("mutual=True")

    tournament = ring(21, range(1, 8), directed=True)
    assert hints(ROUTES) == hints(bds.NullModel(ROUTES)) == hints(tournament) == 1
    assert hints(bds.NullModel(ROUTES, mutual=True)) == hints(CLUB) == 0
    assert not any(map(hints, bds.sample(ROUTES, 3, seed=1)))


def test_memory_does_not_grow_with_the_square_of_the_nodes_or_of_the_groups():
    n = 30_000
    graph, far = ring(n, (1, -1, 9), directed=True), [(0, n // 2)]
    model = bds.NullModel(graph, connected=True, groups=np.arange(n) // 3, forbidden=far)
    bds.sample(MODELS["groups"][1], 1)
    tracemalloc.start()
    with pytest.warns(bds.MixingWarning):
        bds.sample(model, 1, "chain", seed=0, steps=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 700 * len(graph.edges) < n * n / 8


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("options", ["1, steps=10**9", "10**4, steps=500"], ids=["pilot", "runs"])
def test_ctrl_c_stops_the_chain(options):
    program = f"""
import os, signal, threading, bds_lit as bds
model = bds.NullModel(bds.datasets.airline_routes(), mutual=True)
bds.sample(model, 1, "chain")
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer({0.5 if "9" in options else 4}, os.kill, [os.getpid(), signal.SIGINT]).start()
bds.measure(model, bds.stats.reciprocity, {options}, method="chain")
"""
    done = run_program(program, check=False)
    assert done.returncode == -signal.SIGINT and "KeyboardInterrupt" in done.stderr


@needs_shared
@pytest.mark.parametrize("null", ["degrees_only", "mutual_kept"])
def test_the_triads_of_c_elegans(null):
    model = bds.NullModel(networks.read("C. elegans"), mutual=null == "mutual_kept")
    test = bds.null_test(model, bds.stats.triad_census, 2000, method="chain", seed=0)
    for name, z in ANSWERS["celegans"][null].items():
        assert test[name].z == pytest.approx(z, rel=0.15)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    "name", ["airline routes", *(pytest.param(name, marks=needs_shared) for name in networks.FILES)]
)
def test_the_chain_agrees_with_the_guided_sampler(name, directed):
    routes = networks.simple_graph(ROUTES.edges, ROUTES.n_nodes, directed)
    graph = networks.read(name, directed) if name in networks.FILES else routes

    def f(graph):
        return bds.stats.transitivity(graph), bds.stats.assortativity(graph)

    n = 40 if name == "wiki-Vote" else 200
    chain, guided = (bds.measure(graph, f, n, method, seed=0) for method in ("chain", "guided"))
    assert (abs(chain.value - guided.value) < 4 * np.hypot(chain.stderr, guided.stderr)).all()
