"""Corrected p-values, the test of pairs, and the chances of edges."""

import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import networks
import networkx as nx
import numpy as np
import oracle
import pytest
from cases import graphical, sequence
from model_oracle import telling_cases
from models import graph_of, model_of, ring
from pilots import share_pilots
from scipy.stats import binom, false_discovery_control

import bds_lit as bds
from bds_lit import stats
from bds_lit._inference.scoring import Corrections

FINCHES = bds.datasets.darwin_finches()
CLUB = bds.as_graph(nx.karate_club_graph())


def shared(graph, side="rows"):
    matrix = graph.to_numpy() if side == "rows" else graph.to_numpy().T
    return (matrix @ matrix.T)[np.triu_indices(len(matrix), 1)]


def pooled(test):
    """The values and weights of the observed graph, as one effective sample, and the others."""
    weights = np.exp(test.log_weights - test.log_weights.max())
    weights *= weights.sum() / (weights @ weights)
    values = test._corrections.values  # for a chain, those that were ranked
    return np.vstack([test.observed, values]), np.append(1, weights)


def by_maximum(*arguments):
    return Corrections(*arguments).corrected("max")


def by_largest(scores, weights):
    beaten = scores.max(axis=1)[:, None] >= scores[0] - 1e-9
    return weights @ beaten / weights.sum()


@pytest.mark.filterwarnings("ignore:the statistic", "ignore:at a level")
@pytest.mark.parametrize("alternative", ["greater", "less", "two-sided"])
@pytest.mark.parametrize(
    ("source", "side"),
    [
        (FINCHES, "rows"),
        (FINCHES, "columns"),
        (bds.NullModel(ring(12, (1, -1, 4), True), mutual=True), "columns"),
        (ring(12, (1, 3, 4), True), "rows"),
        (CLUB, "rows"),
    ],
)
def test_pairs_agree_with_a_null_test_of_the_same_counts(source, side, alternative, monkeypatch):
    share_pilots(monkeypatch)
    pairs = bds.pair_test(source, 600, side, alternative, 0)
    test = bds.null_test(source, lambda graph: shared(graph, side), 600, alternative, seed=0)
    for name in "observed", "mean", "std", "z", "p_value":
        assert np.allclose(getattr(pairs, name), getattr(test, name), equal_nan=True), name
    if test.method != "chain":  # which judges the mixing of pairs by that of the edges
        assert np.allclose(pairs.p_stderr, test.p_stderr)
    for method in "holm", "bh", "empirical_fdr":
        assert np.allclose(pairs.adjusted(method), test.adjusted(method))
    every, weights = pooled(test)
    gaps = every - np.average(every, 0, weights)
    scores = gaps / np.sqrt(np.average(gaps**2, 0, weights) + 0.5)
    scores = {"greater": scores, "less": -scores, "two-sided": abs(scores)}[alternative]
    assert np.allclose(pairs.adjusted(), np.maximum(by_largest(scores, weights), test.p_value))
    assert (pairs.method, pairs.model) == (test.method, test.model)


@pytest.mark.filterwarnings("ignore::bds_lit.LowESSWarning", "ignore:at a level")
@pytest.mark.parametrize("method", ["guided", "paper"])
def test_false_pairs_are_as_rare_as_promised(method):
    """The published sampler's weights are far from equal, even on so small a table."""
    margins, rng, trials = (
        bds.Margins([6, 5, 5, 4, 3], [3] * 5 + [2] * 2 + [1] * 4),
        np.random.default_rng(0),
        400,
    )
    least = {"max": [], "holm": []}
    for table in bds.sample(margins, trials, "exact", rng):
        pairs = bds.pair_test(table, 500, alternative="two-sided", seed=rng, method=method)
        for name, found in least.items():
            found.append(pairs.adjusted(name).min())
    for found in least.values():
        for level in 0.05, 0.2, 0.5:
            assert (np.array(found) <= level).sum() <= binom.isf(1e-3, trials, level)
    assert (np.array(least["max"]) <= 0.5).mean() > 0.2


def planted(alike):
    cells = networks.logistic_cells((60, 150), (0.5, 0.5), -1.5)
    cells[7] = np.arange(150) < 70
    cells[31] = cells[7] if alike else ~cells[7]
    return networks.table(cells)


@pytest.mark.parametrize(("alike", "alternative"), [(True, "greater"), (False, "less")])
def test_a_planted_pair_is_found(alike, alternative):
    pairs = bds.pair_test(planted(alike), 1000, alternative=alternative, seed=0)
    assert pairs.backbone(0.005).edges.tolist() == [[7, 31]]
    with pytest.warns(UserWarning, match="cannot pass any of 1,770"):
        assert len(pairs.backbone(method="holm").edges) == 0
    row = pairs.to_pandas().nsmallest(1, "p_adjusted").iloc[0]
    assert (row["first"], row["second"], row["observed"]) == (7, 31, 70 * alike)
    assert "<0.001" in str(pairs).splitlines()[3]


def test_pairs_are_labelled_and_repeat_on_any_workers():
    one = bds.pair_test(FINCHES, 600, "columns", seed=1, workers=1)
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        other = bds.pair_test(FINCHES, 600, "columns", seed=1, executor=executor)
    assert one.to_pandas().equals(other.to_pandas())
    assert one.backbone().labels == FINCHES.labels[13:] == one.labels
    assert one.to_pandas().iloc[-1][["first", "second"]].tolist() == ["P", "Q"]
    heat = one.plot().images[0].get_array()
    assert heat[0, 2] == heat[2, 0] == pytest.approx(one.z[1])


def test_two_thousand_rows_take_under_a_gigabyte():
    table = networks.table(networks.logistic_cells((2000, 100), (0.5, 0.5), -3))
    bds.pair_test(FINCHES, 40)
    tracemalloc.start()
    pairs = bds.pair_test(table, 40, seed=0)
    frame, _ = pairs.to_pandas(), str(pairs)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(frame) == 1_999_000 and peak < 0.5e9


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: bds.pair_test(ring(7001), 10**12), bds.TooLargeError, "up to 7,000 nodes"),
        (lambda: bds.pair_test(np.ones((1, 3))), ValueError, "two nodes or more"),
        (lambda: bds.pair_test(FINCHES, side="species"), ValueError, "side must be"),
        (lambda: bds.pair_test(FINCHES, alternative="more"), ValueError, "alternative must be"),
        (lambda: bds.pair_test(FINCHES.degrees), TypeError, "not only its degrees"),
        (lambda: bds.pair_test(FINCHES, 40).backbone(5), ValueError, "alpha must be"),
        (lambda: bds.pair_test(FINCHES, 40).adjusted("fdr"), ValueError, "method must be"),
    ],
)
def test_bad_requests(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.filterwarnings("ignore:the statistic")
def test_corrections_from_p_values_and_parts_that_are_not_numbers():
    def f(graph):
        return [np.nan, 3, *shared(graph)[:30]]

    test = bds.null_test(FINCHES, f, 2000, seed=0)
    p = test.p_value[1:]
    assert test.adjusted("bh")[1:] == pytest.approx(false_discovery_control(p))
    holm = [max(min(q * (p >= q).sum(), 1) for q in p if q <= own) for own in p]
    assert test.adjusted("holm")[1:] == pytest.approx(holm)
    for method in "max", "holm", "bh":
        assert np.isnan(test.adjusted(method)[0]) and test.adjusted(method)[1] == 1
        assert test[5].adjusted(method) == test.adjusted(method)[5] >= test[5].p_value
    assert test.to_pandas()["p_adjusted"].iloc[1:].tolist() == test.adjusted()[1:].tolist()


@pytest.mark.parametrize("alternative", ["greater", "less", "two-sided"])
@pytest.mark.parametrize(("f", "half"), [(stats.rich_club, 0), (stats.motifs, 0.5)])
def test_the_correction_by_rivals_against_every_comparison(f, half, alternative):
    test = bds.null_test(CLUB, f, 300, alternative, seed=0)
    every, weights = pooled(test)
    others = weights * ~np.eye(len(every), dtype=bool)
    above, below = (
        np.einsum("ij,ijp->ip", others, sign * every[None] >= sign * every[:, None] - 1e-13)
        for sign in (1, -1)
    )
    rivals = {"greater": above, "less": below, "two-sided": np.minimum(above, below)}[alternative]
    gaps = every - np.average(every, 0, weights)
    z = abs(gaps) / np.sqrt(np.average(gaps**2, 0, weights) + half + 1e-30)
    expected = by_largest(np.where(rivals > 0, -rivals, z), weights)
    assert test.adjusted() == pytest.approx(np.maximum(expected, test.p_value))


@pytest.mark.filterwarnings("ignore:the statistic")
def test_the_correction_does_not_depend_on_units():
    share, percentage = (
        bds.null_test(CLUB, f, 1000, "less", seed=1).adjusted()
        for f in (stats.rich_club, lambda graph: 100 * stats.rich_club(graph) + 0.25)
    )
    assert share == pytest.approx(percentage)


def test_skewed_parts_do_not_hide_an_effect_and_many_parts_raise_no_floor():
    rng = np.random.default_rng(0)
    values = np.column_stack([rng.normal(size=1999), rng.lognormal(0, 2, (1999, 10))])
    assert by_maximum(np.array([4.0] + [1] * 10), values, np.zeros(1999), "greater")[0] < 0.01
    values, observed = rng.normal(size=(199, 3000)), np.append(9, np.zeros(2999))
    assert by_maximum(observed, values, np.zeros(199), "two-sided")[0] == pytest.approx(1 / 200)


def test_the_largest_score_is_calibrated_for_parts_on_different_scales():
    rng, trials = np.random.default_rng(0), 400
    lengths = rng.random((8, 8, 12)) ** np.arange(1, 13) * 10.0 ** np.arange(-6, 6)

    def f(graph):
        return lengths[*np.sort(graph.edges).T].sum(axis=0)

    null = bds.sample(bds.Degrees([4, 3, 3, 2, 2, 2, 1, 1]), trials, "exact", rng)
    least = np.array([bds.null_test(graph, f, 99, seed=rng).adjusted().min() for graph in null])
    for level in 0.05, 0.3:
        assert (
            binom.ppf(1e-3, trials, level / 2)
            <= (least <= level).sum()
            <= binom.isf(1e-3, trials, level)
        )


@pytest.mark.parametrize("alternative", ["greater", "two-sided"])
def test_the_error_of_a_p_value_is_its_spread(alternative):
    tests = [bds.null_test(CLUB, stats.transitivity, 400, alternative, seed=s) for s in range(150)]
    spread = np.std([test.p_value for test in tests])
    assert np.mean([test.p_stderr for test in tests]) == pytest.approx(spread, rel=0.2)


@pytest.mark.filterwarnings("ignore:the statistic")
def test_a_p_value_of_one_has_a_small_error():
    beaten = bds.null_test(CLUB, stats.average_clustering, 400, "less", seed=0)
    fixed = bds.null_test(nx.star_graph(4), stats.transitivity, 400, seed=0)
    for test in beaten, fixed:
        assert test.p_value == pytest.approx(1) and 1 / 400 < test.p_stderr < 3 / 400


def test_infinite_paths_are_explained():
    tree = nx.random_labeled_tree(15, seed=1)
    for graph, advice in (tree, "connected=True"), (nx.bfs_tree(tree, 0), 'connected="strong"'):
        with pytest.warns(RuntimeWarning) as caught:
            test = bds.null_test(graph, stats.average_path_length, 200, seed=1)
        assert sum(advice in str(warning.message) for warning in caught) == 1
    assert test.plot().get_legend().get_texts()[-1].get_text() == "observed: inf"


def test_a_pair_that_no_sample_matches_is_the_darkest():
    cells = np.zeros((6, 3000), int)
    cells[:2, :5] = cells[2, 5:1000] = cells[3, 1000:2000] = cells[4, 2000:] = cells[5, ::2] = 1
    cells[5, :5] = 0
    pairs = bds.pair_test(cells, 60, seed=1)
    image = pairs.plot().images[0]
    assert pairs.mean.min() >= 0 and pairs.z[0] > 20 and "15 pairs of rows" in str(pairs)
    assert image.get_array()[0, 1] == image.norm.vmax


def test_a_report_shows_how_an_array_was_taken():
    assert "digraph's nodes, by shared targets" in str(bds.pair_test(np.tri(5, k=-1), 40))
    with pytest.raises(ValueError, match="arguments of as_graph"):
        stats.nodf(3 * FINCHES.to_numpy())


def test_a_floor_prints_as_a_bound_and_a_curve_as_a_curve():
    test = bds.null_test(CLUB, stats.average_clustering, 299, "greater", "chain", seed=0)
    assert test.p_value == 1 / 300 and str(test).endswith("<0.0034") and test.p_stderr > 0.003
    assert "<" not in str(bds.null_test(CLUB, stats.transitivity, seed=0))
    club = bds.null_test(CLUB, stats.rich_club, seed=0)
    assert np.array_equal(club.ratio, club.observed / club.mean) and club[3].ratio == club.ratio[3]
    mean, observed = (line.get_ydata().tolist() for line in club.plot().lines)
    assert (mean, observed) == (club.mean.tolist(), club.observed.tolist())


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("method", ["auto", "paper"])
def test_edge_probabilities_match_enumeration(directed, method):
    for pairs in graphical(5, directed)[:: 150 if directed else 3]:
        masks = oracle.realizations(pairs, directed)
        truth = np.mean([[mask >> bit & 1 for bit in range(25)] for mask in masks], axis=0)
        found = (
            bds.edge_probabilities(sequence(pairs, directed), 20_000, method, 0).toarray().ravel()
        )
        assert (abs(found - truth) <= 5 * np.sqrt(truth * (1 - truth) / 5000) + 1e-9).all()


def test_edge_probabilities_of_a_model_of_a_table():
    ((case, graphs),) = telling_cases(np.random.default_rng(0), "bipartite", ("forbidden",), 1)
    truth = np.mean([graph_of(case, arcs).to_scipy().toarray() for arcs in graphs], axis=0)
    found = bds.edge_probabilities(model_of(case), 100_000, seed=0)
    assert abs(found.toarray() - truth).max() < 0.01 and found.nnz == np.count_nonzero(truth)
