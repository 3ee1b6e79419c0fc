"""What a result says of itself: its paragraph of methods, its counts and its messages."""

from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import bds_lit as bds
from bds_lit import stats

pytestmark = pytest.mark.filterwarnings("ignore:the statistic", "ignore::bds_lit.LowESSWarning")

CLUB = bds.as_graph(nx.karate_club_graph())
FINCHES = bds.datasets.darwin_finches()
DIGRAPH = bds.realize(bds.datasets.D8)


@pytest.fixture(scope="module")
def ensemble():
    return bds.sample(CLUB, 300, seed=1)


def often_nan(graph):
    value = stats.transitivity(graph)
    return value if value > 0.25 else np.nan


@pytest.mark.parametrize(
    ("cut", "words"),
    [
        (lambda e: e[100:150], "50 of them, numbers 101 to 150;"),
        (lambda e: e[100:][:50], "50 of them, numbers 101 to 150;"),
        (lambda e: e[:50], "50 of them, numbers 1 to 50;"),
        (lambda e: e[::-3], "100 of them, numbers 300 to 3 in steps of 3;"),
        (lambda e: e[7 :: 10**30], "only number 8;"),
    ],
)
def test_a_slice_says_which_samples_of_which_run(ensemble, cut, words, tmp_path):
    cut(ensemble).save(tmp_path / "slice")
    for part in cut(ensemble), bds.load(tmp_path / "slice"):
        for result in part, part.mean(stats.transitivity), bds.null_test(part, stats.transitivity):
            assert "We drew 300 graphs" in result.methods() and words in result.methods()
        assert list(cut(bds.sample(CLUB, 300, seed=part.seed))) == list(part)


def test_a_whole_slice_is_the_run(ensemble):
    assert ensemble[:].methods() == ensemble[::-1][::-1].methods() == ensemble.methods()


@pytest.mark.parametrize("change", [{"slice": [0, 9, 1]}, {"slice": [0, 3, 0]}, {"n_drawn": 2}])
def test_a_damaged_slice_is_refused(ensemble, change, tmp_path):
    ensemble[:3].save(tmp_path / "good.npz")
    with np.load(tmp_path / "good.npz") as archive:
        np.savez(tmp_path / "bad.npz", **dict(archive) | change)
    with pytest.raises(ValueError, match="damaged"):
        bds.load(tmp_path / "bad.npz")


def test_undefined_samples_are_not_counted_as_effective(ensemble):
    test = bds.null_test(ensemble, often_nan)
    both = bds.null_test(ensemble, {"all": stats.transitivity, "few": often_nan})
    assert test.ess < 100 and both["all"].ess > 290
    for result in test, both, both["few"], ensemble.mean(often_nan):
        assert f"effective sample size {test.ess:.1f}" in str(result)
        assert f"size was {test.ess:.0f}." in result.methods()
        assert f"{test.undefined} of the samples" in result.methods()
    assert f"size {both['all'].ess:.1f}" in str(both["all"]) and "NaN" not in both["all"].methods()


@pytest.mark.parametrize(
    ("graph", "kind", "kept", "size"),
    [
        (CLUB, "undirected", "degrees", "(34 nodes, 78 edges)"),
        (DIGRAPH, "directed", "in- and out-degrees", "(5 nodes, 7 edges)"),
        (FINCHES, "bipartite", "row and column totals", "(13 rows by 17 columns, 122 edges)"),
    ],
)
def test_the_paragraph_names_the_kind_of_graph(graph, kind, kept, size, tmp_path):
    for source, which in (graph, "same"), (graph.degrees, "given"):
        bds.sample(source, 5, seed=0).save(tmp_path / "samples")
        counted = bds.estimate_count(source, 50, seed=0)
        for result in counted, bds.load(tmp_path / "samples"):
            for words in f" {kind} graphs", f"the {which} {kept}", size:
                assert words in result.methods()


def test_only_what_is_the_same_is_compared_with_the_observed_network():
    text = bds.sample(bds.NullModel(CLUB, connected=True), 5, seed=0).methods()
    assert "as the observed network (34 nodes, 78 edges), and with one connected component." in text


def test_a_weighted_table_has_its_terms_explained():
    table = bds.as_graph(np.array([[3, 1, 0], [1, 2, 2]]), bipartite=True, weight=True)
    text = bds.sample(bds.NullModel(table, weights="events"), 5, seed=0).methods()
    assert text.startswith("The null model consisted of the weighted bipartite graphs")
    assert "2 rows by 3 columns" in text and "its strength is its total" in text


def test_a_part_with_no_p_value_is_no_test(ensemble):
    test = bds.null_test(ensemble, lambda graph: [np.nan, *stats.motifs(graph)[:4]])
    assert "for 4 tests" in str(test) and "of 4 pass" in str(test) and "one of 4" in str(test[1])
    assert "The 4 p-values" in test.methods(correction="holm")
    assert np.isnan(test.p_stderr).tolist() == [True, False, False, False, False]


def test_one_of_a_thing_is_singular(ensemble):
    one_pair = bds.pair_test(FINCHES, 1, seed=0, nodes=FINCHES.labels[:2])
    for result in bds.null_test(ensemble[:1], stats.transitivity), one_pair:
        text = f"{result} {result.methods(correction='holm')}"
        assert "only one p-value" in text
        assert "against 1 graph with" in text and "1 graphs" not in text
    assert "of one pair of nodes" in one_pair.methods()


@pytest.mark.parametrize("call", [bds.pair_test, bds.edge_probabilities])
def test_stored_samples_are_refused_by_name(ensemble, call):
    with pytest.raises(TypeError, match=r"does not take stored samples.*pass ensemble\.graph"):
        call(ensemble)


@pytest.mark.parametrize("path", ["samples.npz", Path("samples.npz")])
def test_a_path_is_pointed_to_load(path):
    with pytest.raises(TypeError, match=r"load\(.*read_graph\("):
        bds.null_test(path, stats.transitivity)


def test_an_unused_n_is_noticed_even_if_it_is_the_default(ensemble):
    with pytest.warns(UserWarning, match="300 samples are drawn already.*not n="):
        bds.null_test(ensemble, stats.transitivity, n=1000)
    assert type(bds.null_test(DIGRAPH, stats.reciprocity, seed=0).n) is int


@pytest.mark.parametrize(
    ("f", "error", "message"),
    [
        (lambda graph: None, TypeError, "statistic 'bad' must give numbers"),
        (lambda graph: 1 if graph == CLUB else None, TypeError, "statistic 'bad' must give"),
        (lambda graph: [1] * (1 + (graph == CLUB)), ValueError, "statistic 'bad' must have one"),
        (lambda graph: 1 / 0, ZeroDivisionError, "from the statistic 'bad'"),
    ],
)
def test_a_faulty_statistic_is_named_by_its_key(ensemble, f, error, message):
    with pytest.raises(error, match=message):
        bds.null_test(ensemble, {"good": stats.transitivity, "bad": f})


def test_signed_is_a_flag_like_any_other():
    pairs = bds.pair_test(FINCHES, 200, seed=0)
    assert pairs.backbone(signed=1) == pairs.backbone(signed=True)
    for wrong in 2, "False":
        with pytest.raises(TypeError, match="signed must be True or False"):
            pairs.backbone(signed=wrong)


def test_a_model_marks_the_thousands_of_its_edges():
    worm = bds.datasets.worm_synapses()
    assert "2,194 fixed edges" in repr(bds.NullModel(worm, fixed=worm))


DRAWING = {
    "sample": lambda source: bds.sample(source, 5),
    "measure": lambda source: bds.measure(source, stats.transitivity, 5),
    "estimate_count": lambda source: bds.estimate_count(source, 5),
}


@pytest.mark.parametrize("name", DRAWING)
@pytest.mark.parametrize(
    ("source", "part"),
    [(CLUB, "graph"), (CLUB.degrees, "sequence"), (bds.NullModel(CLUB), "model")],
)
def test_a_sampler_names_the_part_of_an_ensemble_that_it_takes(name, source, part):
    stored = bds.sample(source, 2, seed=1)
    with pytest.raises(TypeError, match=rf"^{name} does not take .* ensemble\.{part}\..*mean\("):
        DRAWING[name](stored)
    DRAWING[name](getattr(stored, part))


@pytest.mark.parametrize(
    "call",
    [
        bds.as_graph,
        bds.NullModel,
        lambda source: bds.NullModel(source, weights="shuffled"),
        bds.configuration_model,
        bds.is_graphical,
        bds.explain,
        bds.realize,
        bds.realizations,
        bds.trace,
        bds.count,
        stats.transitivity,
        stats.entropy,
    ],
)
def test_a_function_of_one_graph_refuses_an_ensemble(ensemble, call):
    with pytest.raises(TypeError, match=r"takes no Ensemble.*ensemble\.graph.*ensemble\.mean"):
        call(ensemble)
