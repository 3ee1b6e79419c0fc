"""The guided proposal's whole tree, and the compiled sampler held to it."""

import math
from collections import Counter
from contextlib import suppress
from functools import cache, partial

import limits
import networks
import numpy as np
import oracle
import pytest
import scipy.stats
from cases import (
    KINDS,
    SMALL,
    assert_realizes,
    graphical,
    needs_shared,
    random_sequences,
    sequence,
)

import bds_lit as bds
from bds_lit._book import guided_paths
from bds_lit._book.guided_paths import guided_tree
from bds_lit._sampling.guided import complement, guided_sampler, lookup_tables
from bds_lit._sampling.guided.guided_sampler import USUAL, GuidedSampler
from bds_lit._sampling.guided.lookup_tables import Recipe


def graph_of(seq, edges):
    return oracle.mask(edges, len(seq), not isinstance(seq, bds.Degrees))


def graphs_of(seq, samples):
    """`graph_of` for each sample. Few of them differ."""
    listings = [edges.tobytes() for edges in samples]
    distinct = dict(zip(listings, samples))
    graphs = {listing: graph_of(seq, edges.tolist()) for listing, edges in distinct.items()}
    return [graphs[listing] for listing in listings]


def assert_tree_is_exact(seq, expected, recipe=USUAL):
    """Total probability 1, each realization counted once, and compiled weights to match."""
    stubs = seq._stubs()
    paths = list(guided_tree(stubs, recipe))
    counted = Counter()
    for edges, p, weight in paths:
        counted[graph_of(seq, edges)] += p * weight
    assert sorted(counted) == sorted(expected) and list(counted.values()) == pytest.approx(
        [1] * len(expected), abs=1e-12
    )
    chances = [p for _, p, _ in paths]
    assert min(chances) > 0 and sum(chances) == pytest.approx(1, abs=1e-12)
    assert len(paths) == len(expected) or recipe.likely_above  # only unlikely targets have an order
    tree = {edges.astype(np.int32).tobytes(): weight for edges, _, weight in paths}
    edges = np.empty((20, stubs.n_edges, 2), np.int32)
    logs = GuidedSampler(stubs, recipe).draw(np.random.default_rng(0), edges, np.zeros(1, np.int8))
    assert np.exp(logs) == pytest.approx([tree[path.tobytes()] for path in edges], rel=1e-6)


PLANS = {
    "as planned": USUAL,
    "mostly unlikely": Recipe(likely_above=0.9),
    "likely and unlikely": Recipe(likely_above=0.5),
    "one epoch": Recipe(epochs=0, likely_above=0.6),
    "spoiled": Recipe(reaction=False, loops=False, exact_distributions=False),
}


@pytest.fixture(params=[*PLANS, "exact distributions", "balanced"])
def any_plan(request, monkeypatch):
    """Exactness must not depend on the choices that the proposal makes for speed."""
    recipe = PLANS.get(request.param, Recipe(likely_above=0.4))
    if request.param not in PLANS:  # small sequences would not get these by themselves

        def new_proposal(stubs, recipe):
            made = lookup_tables.new_proposal(stubs, recipe)
            flags = np.full(len(made.plan.floors), request.param == "balanced")
            return made._replace(plan=made.plan._replace(exact_below=6.0, balanced=flags))

        monkeypatch.setattr(guided_paths, "new_proposal", new_proposal)
        monkeypatch.setattr(guided_sampler, "new_proposal", new_proposal)
    monkeypatch.setattr(complement, "GuidedSampler", partial(GuidedSampler, recipe=recipe))
    return recipe


@pytest.mark.parametrize(("n", "directed"), [case for case in SMALL if case[0] >= 2])
def test_the_tree_of_small_sequences(n, directed):
    every = graphical(n, directed)
    for pairs in every[:: 1 if n <= 4 or not directed else 10]:
        if any(n_in for n_in, _ in pairs):
            assert_tree_is_exact(sequence(pairs, directed), oracle.realizations(pairs, directed))


@cache
def candidates(seed, kind):
    return random_sequences(seed, 2500, 10, kind)


count_of = cache(bds.count)


def countable(seed, kind, how_many, most):
    found = (seq for seq in candidates(seed, kind) if 4 <= count_of(seq) <= most)
    return [next(found) for _ in range(how_many)]


@pytest.mark.parametrize("kind", KINDS)
def test_the_tree_of_larger_sequences(kind, any_plan):
    for seq in countable(6, kind, 25, 30 if any_plan.likely_above else 300):
        expected = [graph_of(seq, graph.edges) for graph in bds.realizations(seq)]
        assert_tree_is_exact(seq, expected, any_plan)


def test_the_tree_when_every_turn_is_refitted(monkeypatch):
    def always(model, starts, n_edges):
        return np.ones(len(starts) - 1, bool)

    monkeypatch.setattr(lookup_tables, "worth_refitting", always)
    for seq in countable(6, "undirected", 25, 100):
        assert_tree_is_exact(seq, [graph_of(seq, graph.edges) for graph in bds.realizations(seq)])
    for seed, seq in enumerate(random_sequences(9, 60, 90, "undirected")):  # some are too large
        ensemble = bds.sample(seq, 2, seed=seed)
        assert np.isfinite(ensemble.log_weights).all()
        assert_realizes(ensemble[1], seq)


def frequency_p_value(seq, method, seed):
    """Each graph must have one weight, and turn up with the inverse of that weight."""
    n = 300 * bds.count(seq)
    ensemble = bds.sample(seq, n, method, seed)
    graphs = graphs_of(seq, ensemble._edges)
    seen, chances = Counter(graphs), np.exp(-ensemble.log_weights)
    chance = dict(zip(graphs, chances))
    assert set(seen) == {graph_of(seq, graph.edges) for graph in bds.realizations(seq)}
    np.testing.assert_allclose([chance[graph] for graph in graphs], chances, rtol=1e-9)
    assert sum(chance.values()) == pytest.approx(1, abs=1e-9)
    return scipy.stats.chisquare(list(seen.values()), [n * chance[graph] for graph in seen]).pvalue


def path_p_value(seq, recipe, seed):
    """Unlikely targets give a graph several paths. Each must turn up as often as the tree says."""
    stubs, n = seq._stubs(), 20_000
    tree = {e.astype(np.int32).tobytes(): p for e, p, _ in guided_tree(stubs, recipe)}
    edges = np.empty((n, stubs.n_edges, 2), np.int32)
    GuidedSampler(stubs, recipe).draw(np.random.default_rng(seed), edges, np.zeros(1, np.int8))
    seen = Counter(path.tobytes() for path in edges)
    assert set(seen) <= set(tree)
    found, expected = np.array([(seen[path], n * p) for path, p in tree.items()]).T
    bins = np.unique(np.cumsum(expected) // 50, return_inverse=True)[1]  # pool the rare paths
    found, expected = np.bincount(bins, found), np.bincount(bins, expected)
    return scipy.stats.chisquare(found, expected).pvalue


@pytest.mark.parametrize("kind", KINDS)
def test_guided_frequencies(kind, any_plan):
    if any_plan.likely_above:
        p = [path_p_value(s, any_plan, i) for i, s in enumerate(countable(7, kind, 15, 20))]
    else:
        p = [frequency_p_value(s, "guided", i) for i, s in enumerate(countable(7, kind, 15, 50))]
    assert scipy.stats.combine_pvalues(p).pvalue > 1e-4


@pytest.mark.parametrize("kind", KINDS)
def test_every_graph_counts_once_when_the_likely_are_not_sorted(kind):
    """Many likely candidates keep the pool's order, which the plain version cannot follow."""
    scores = []
    for seed, seq in enumerate(countable(11, kind, 15, 50)):
        stubs, n = seq._stubs(), 10_000
        edges = np.empty((n, stubs.n_edges, 2), np.int32)
        made = Recipe(sorted_up_to=0, likely_above=0.4)
        logs = GuidedSampler(stubs, made).draw(
            np.random.default_rng(seed), edges, np.zeros(1, np.int8)
        )
        graphs = np.array(graphs_of(seq, edges), object)
        for graph in bds.realizations(seq):
            terms = np.exp(logs) * (graphs == graph_of(seq, graph.edges))
            scores.append((terms.mean() - 1) / terms.std() * math.sqrt(n))
    assert np.abs(scores).max() < 4.5 and 0.75 < np.std(scores) < 1.25


@pytest.mark.parametrize("kind", KINDS)
def test_exact_frequencies(kind):
    p = [frequency_p_value(s, "exact", i) for i, s in enumerate(countable(8, kind, 10, 40))]
    assert scipy.stats.combine_pvalues(p).pvalue > 1e-4


@pytest.mark.parametrize("kind", KINDS)
def test_no_dead_ends_from_sparse_to_rigid(kind, any_plan):
    for seed, seq in enumerate(random_sequences(9, 60, 90, kind)):
        ensemble = bds.sample(seq, 4, seed=seed)
        assert np.isfinite(ensemble.log_weights).all() and (ensemble.log_weights >= 0).all()
        for graph in ensemble:
            assert_realizes(graph, seq)


RIGID = {
    "no nodes": bds.BiDegrees.from_pairs([]),
    "no arcs": bds.BiDegrees.from_pairs([(0, 0)] * 3),
    "no columns": bds.Margins([0, 0], []),
    "complete": bds.BiDegrees.from_pairs([(299, 299)] * 300),
    "tournament": bds.BiDegrees.from_pairs([(i, 399 - i) for i in range(400)]),
    "out-star": bds.BiDegrees.from_pairs([(0, 5000)] + [(1, 0)] * 5000),
    "two-way star": bds.BiDegrees.from_pairs([(1, 1)] * 5000 + [(5000, 5000)]),
    "threshold graph": bds.Degrees([*range(1, 201), *range(200, 400)]),
    "undirected star": bds.Degrees([1] * 5000 + [5000, 0]),
    "staircase": bds.Margins(range(600), range(600)),
}


@pytest.mark.parametrize("method", ["guided", "paper"])
@pytest.mark.parametrize("name", RIGID)
def test_a_single_realization_has_weight_one(name, method):
    ensemble = bds.sample(RIGID[name], 2, method, seed=0)
    assert_realizes(ensemble[1], RIGID[name])
    assert ensemble.log_weights == pytest.approx(0, abs=1e-9)


def test_large_degrees_against_a_closed_form():
    """With single stubs on one side, the count is a multinomial coefficient."""
    rows = [3000, 1500, 700, 300, 40, 5, 1]
    exact = (math.lgamma(sum(rows) + 1) - sum(math.lgamma(r + 1) for r in rows)) / math.log(10)
    seq = bds.Margins(rows, [1] * sum(rows))
    assert bds.estimate_count(seq, 50, seed=0).log10 == pytest.approx(exact, abs=1e-6)

    # From the other side, the degrees are beyond those that have a column in the look-up tables.
    stubs = seq._stubs()
    light = type("Light", (type(stubs),), {"heavier_side": lambda self: (self, False)})
    edges = np.empty((400, sum(rows), 2), np.int32)
    made = GuidedSampler(light(stubs.outs, stubs.ins, True))
    logs = made.draw(np.random.default_rng(0), edges, np.zeros(1, np.int8))
    ratios = np.exp(logs - exact * math.log(10))
    assert abs(ratios.mean() - 1) < 4 * ratios.std() / 20 < 0.2


@needs_shared
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("name", networks.FILES)
def test_real_networks_keep_most_of_their_samples(name, directed):
    graph = networks.read(name, directed)
    ensemble = bds.sample(graph, 100, seed=0)
    assert_realizes(ensemble[99], graph.degrees)
    assert ensemble.ess > 80


def test_a_table_with_few_uneven_rows_keeps_most_of_its_samples():
    rng = np.random.default_rng(0)
    table = rng.logistic(size=(8, 150)) < np.linspace(-4, 4, 8)[:, None] + rng.normal(0, 2, 150)
    assert bds.sample(bds.Margins(table.sum(axis=1), table.sum(axis=0)), 500, seed=0).ess > 400


def test_hubs_on_both_sides_of_many_leaves():
    degrees = [2500] + [1] * 5000
    assert bds.sample(bds.Margins(degrees, degrees), 200, seed=0).ess > 150


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("shares", "small"),
    [([0.9], 2), ([0.99], 2), ([0.9, 0.9], 2), ([0.6, 0.5, 0.4, 0.3], 2), ([0.99] * 10, 12)],
)
def test_hubs_that_meet_most_of_the_other_side(kind, shares, small):
    degrees = [round(2000 * share) for share in shares] + [small] * 2000
    pairs = [(degree, degree) for degree in degrees]
    seq = (
        bds.Margins(degrees, degrees)
        if kind == "bipartite"
        else sequence(pairs, kind == "directed")
    )
    assert bds.estimate_count(seq, 200, seed=0).ess > 140


@pytest.mark.parametrize("name", limits.CORES)
def test_a_dense_core_with_hubs_and_leaves_keeps_most_of_its_samples(name):
    assert bds.estimate_count(limits.CORES[name], 2000, seed=0).ess > 0.85 * 2000


def test_refitted_weights_against_an_exact_count():
    seq = bds.Degrees([7] * 12 + [1] * 10)
    sampler = GuidedSampler(seq._stubs())
    assert sampler.proposal.plan.refitted.sum() >= 3
    edges = np.empty((20_000, 47, 2), np.int32)
    logs = sampler.draw(np.random.default_rng(0), edges, np.zeros(1, np.int8))
    ratios = np.exp(logs - math.log(bds.count(seq)))
    assert abs(ratios.mean() - 1) < 4 * ratios.std() / math.sqrt(20_000) < 0.015


def test_hubs_against_a_closed_form():
    """Equal senders, two hubs and leaves: sum over how many senders meet both hubs."""
    n, hubs = 300, (270, 240)
    leaves = 2 * n - sum(hubs)
    total = sum(
        math.comb(n, hubs[0]) * math.comb(hubs[0], both) * math.comb(n - hubs[0], hubs[1] - both)
        * (math.factorial(leaves) >> (n - sum(hubs) + both))
        for both in range(sum(hubs) - n, min(hubs) + 1)
    )  # fmt: skip
    stubs = bds.Margins([2] * n, [*hubs] + [1] * leaves)._stubs()
    light = type("Light", (type(stubs),), {"heavier_side": lambda self: (self, False)})
    edges = np.empty((4000, 2 * n, 2), np.int32)
    logs = GuidedSampler(light(*stubs)).draw(np.random.default_rng(0), edges, np.zeros(1, np.int8))
    ratios = np.exp(logs - math.log(total))
    assert abs(ratios.mean() - 1) < 4 * ratios.std() / math.sqrt(4000) < 0.03


@pytest.mark.parametrize("kind", KINDS)
def test_middle_sized_counts_with_the_usual_proposal(kind):
    scores = []
    for seed, seq in enumerate(random_sequences(12, 150, 22, kind)):
        with suppress(bds.TooLargeError):
            if len(seq) > 11 and (total := bds.count(seq, budget=200_000)) > 100:
                found = bds.estimate_count(seq, 2000, seed)
                scores.append((10**found.log10 / total - 1) / (found.relative_error + 1e-9))
    assert len(scores) >= 5 and np.abs(scores).max() < 4.5


@pytest.mark.parametrize("kind", KINDS)
def test_nearly_rigid_sequences_keep_half_of_their_samples(kind):
    rng = np.random.default_rng(0)
    rows, columns = 10 * rng.normal(size=(2, 150))
    table = rng.logistic(size=(150, 150)) < rows[:, None] + (
        rows if kind == "undirected" else columns
    )
    np.fill_diagonal(table, False)
    table = np.triu(table) | np.triu(table).T if kind == "undirected" else table
    graph = bds.as_graph(table, directed=kind == "directed", bipartite=kind == "bipartite")
    assert bds.estimate_count(graph, 500, seed=0).ess > 250


@pytest.mark.parametrize("directed", [True, False])
def test_tables_made_in_blocks_equal_those_made_at_once(directed, monkeypatch):
    stubs = networks.synthetic(8000, 2.5, directed).degrees._stubs()
    proposals = []
    for block in 2**40, 2**13:
        monkeypatch.setattr("bds_lit._sampling.guided.lookup_tables.BLOCK", block)
        sampler = GuidedSampler(stubs)
        proposals.append(sampler.proposal)
    whole, blocks = proposals
    assert whole.odds.size > 10 * 2**13
    largest = sampler.start.outs[whole.plan.starts[:-1], None] if not directed else np.inf
    reachable = np.broadcast_to(np.arange(whole.odds.shape[1]) <= largest, whole.odds.shape)
    for name in "odds", "loop_odds", "chances":
        found, expected = (getattr(proposal, name)[reachable] for proposal in (blocks, whole))
        np.testing.assert_allclose(found, expected, rtol=1e-5)
