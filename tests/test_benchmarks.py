"""The benchmarks' inputs and their measure of mixing. No time is judged, and no peer is needed."""

from collections import Counter

import corpus
import limits
import mixing
import networks
import numpy as np
import pytest
import weighted_calibration
import weighted_inputs
import weighted_means
import weighted_scaling
import weighted_speed
from drawing import health
from scipy.stats import chisquare

import bds_lit as bds

SEQUENCES = [
    bds.BiDegrees(out_degrees=[3, 2, 1, 1, 1], in_degrees=[1, 1, 2, 2, 2]),
    bds.Degrees([3, 3, 2, 2, 1, 1]),
    bds.Margins([3, 2, 2, 1], [2, 2, 2, 1, 1]),
]
each_kind = pytest.mark.parametrize("seq", SEQUENCES, ids=networks.KINDS)


class Sticky:
    """Stays put with chance exp(-length), which is thus its autocorrelation, or starts afresh."""

    def __init__(self, seq):
        self.graphs, self.rng = list(bds.realizations(seq)), np.random.default_rng(0)
        self.graph = self.graphs[0]

    def advance(self, length):
        if self.rng.random() > np.exp(-length):
            self.graph = self.graphs[self.rng.integers(len(self.graphs))]

    def edges(self):
        return self.graph.edges


@each_kind
@pytest.mark.parametrize("method", ["guided", "paper"])
def test_the_yardstick_matches_enumeration(seq, method):
    stick = mixing.yardstick(bds.sample(seq, 4000, method, seed=0))
    every = [graph.edges for graph in bds.realizations(seq)]
    overlaps = np.array([[stick.sets.overlap(one, other) for one in every] for other in every])
    assert len(stick.itself) > 1
    assert stick.independent == pytest.approx(overlaps.mean(axis=(0, 1)), rel=0.02)
    assert stick.itself == pytest.approx(overlaps.diagonal().mean(axis=1), rel=0.02)


def test_few_samples_do_not_inflate_the_independent_overlap():
    # Two random permutations agree in one place on average; with each one's own 200, it is 11.
    stick = mixing.yardstick(bds.sample(bds.Margins([1] * 200, [1] * 200), 20, seed=0))
    assert stick.independent[0] == pytest.approx(1, abs=0.4)


@each_kind
def test_a_known_autocorrelation_is_measured(seq):
    stick = mixing.yardstick(bds.sample(seq, 4000, seed=0))
    assert mixing.autocorrelation(Sticky(seq), 0, stick)[0] == pytest.approx(1)
    assert mixing.autocorrelation(Sticky(seq), 3, stick) == pytest.approx(np.exp(-3), abs=0.03)


def test_the_direction_of_an_edge_counts_only_in_a_digraph():
    everyone, edges = np.ones((1, 3), bool), np.array([[0, 1], [1, 2]])
    for directed, expected in (True, 0), (False, 2):
        assert mixing.Sets(everyone, everyone, directed).overlap(edges, edges[:, ::-1]) == expected


@pytest.mark.parametrize("ladder", [mixing.SWEEPS, mixing.ROUNDS])
def test_the_search_finds_the_lowest_rung(ladder):
    for rung in ladder:
        assert mixing.lowest_rung(ladder, lambda length, rung=rung: length >= rung) == rung
    assert mixing.lowest_rung(ladder, lambda length: False) is None


@pytest.mark.parametrize("edges", [[(0, 0), (1, 1)], [(0, 1), (0, 1)], [(0, 1), (1, 2)]])
def test_a_loop_a_repeat_or_a_changed_degree_is_caught(edges):
    like = bds.Graph([(0, 1), (1, 0)], 3, directed=True)
    mixing.check(like.edges[::-1], like)
    with pytest.raises(ValueError):
        mixing.check(np.array(edges), like)


@each_kind
def test_degrees_survive_the_trip_to_a_worker(seq):
    assert networks.from_arrays(networks.to_arrays(seq)) == seq


def test_the_hard_sequences_are_graphical_and_of_the_kind_stated():
    classes = dict(zip(networks.KINDS, map(type, SEQUENCES)))
    for kind, name, seq in limits.hard_sequences():
        assert isinstance(seq, classes[kind]) and bds.is_graphical(seq), (kind, name)


def test_a_warning_is_noticed():
    assert health(SEQUENCES[0], 10)[1]
    assert not health(SEQUENCES[0], 1000)[1]


def test_the_summary_of_the_corpus():
    results = [corpus.Result(share, share < 0.1, "", "") for share in (0.9, 0.05, 1.0, 0.89)]
    assert corpus.summary(results) == [4, 2, "50%", 0.05, 1]


@pytest.mark.parametrize("draw", [weighted_inputs.poisson_graph, weighted_inputs.poisson_table])
def test_a_chain_that_hardly_moves_has_few_effective_samples(draw):
    model = bds.NullModel(draw(np.random.default_rng(0)), weights="strengths")
    with pytest.warns(bds.MixingWarning):
        hasty = weighted_speed.effective_sizes(bds.sample(model, 1000, seed=0, steps=1))
    patient = weighted_speed.effective_sizes(bds.sample(model, 1000, seed=0))
    assert min(hasty.values()) < min(patient.values()) / 2


def test_a_constant_statistic_is_not_taken_for_the_slowest():
    graph = weighted_inputs.maximum_entropy(np.random.default_rng(0), counts=False)
    model = bds.NullModel(graph, weights="shuffled", tolerance=0.2)
    assert weighted_speed.effective_sizes(bds.sample(model, 320, seed=0))["entropy"] == 320


def test_the_maximum_entropy_law_is_uniform_given_degrees_and_strengths(monkeypatch):
    # The nodes' parameters are held fixed, and far apart, so that a wrong law would show.
    monkeypatch.setattr(weighted_inputs, "_parameters", lambda rng: np.array([1.0, 2.0, 9.0, 14.0]))
    rng = np.random.default_rng(0)
    classes = {}
    for _ in range(20_000):
        graph = weighted_inputs.maximum_entropy(rng, counts=True)
        matrix = graph.to_numpy()
        kept = *np.count_nonzero(matrix, axis=0), *graph.strengths
        classes.setdefault(kept, Counter())[matrix.tobytes()] += 1
    common = [
        list(seen.values()) for seen in classes.values() if len(seen) > 1 and seen.total() >= 20
    ]
    assert len(common) >= 3
    assert min(chisquare(counts).pvalue for counts in common) > 1e-3 / len(common)


@pytest.mark.filterwarnings("ignore::bds_lit.LowESSWarning", "ignore::bds_lit.MixingWarning")
def test_the_calibration_notices_a_false_null_hypothesis():
    blocks = bds.as_graph(np.kron(np.eye(2), np.full((4, 4), 5)), bipartite=True, weight=True)
    case = weighted_calibration.Case("events", {"weights": "events"}, "", lambda rng: blocks, 1)
    assert weighted_calibration.rejections(case, 0)["entropy"] == [False, True]


@pytest.mark.filterwarnings("ignore")  # that the samples are few
@pytest.mark.parametrize("law", weighted_scaling.LAWS)
def test_each_law_can_be_swept(law, monkeypatch):
    monkeypatch.setattr(weighted_scaling, "EDGES_IN_A_TIMING", 1000)
    case = weighted_scaling.prepared(law, 100)
    case.run()
    assert case.n_edges == pytest.approx(500, rel=0.1)


@pytest.mark.skipif(not networks.DATA.is_dir(), reason="needs the reference data")
def test_the_null_means_of_weighted_nodf_are_vegans():
    gaps = [row[-1] for row in weighted_means.rows(2000)]
    assert len(gaps) == 4 and max(map(abs, gaps)) < 4
