"""Models on which a chain that only refuses is wrong. The default is right, or warns."""

import warnings

import hard_models
import numpy as np
import pytest
from cases import needs_shared
from hard_models import KNOWN
from models import ring

import bds_lit as bds

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("case", KNOWN["spatial"], ids=lambda case: case["name"])
def test_every_chance_of_a_spatial_model(case):
    chances = bds.edge_probabilities(hard_models.spatial(case), seed=0).toarray()
    assert abs(chances[*np.transpose(case["allowed"])] - case["chances"]).max() < 0.1


def test_the_hemispheres():
    found = bds.measure(*hard_models.hemispheres(50), 1000, seed=0)
    assert abs(found.value - KNOWN["hemispheres"]["mean_crossing_links"]) < 4 * found.stderr < 0.4


def test_mutual_pairs_within_two_groups():
    case = KNOWN["mutual_with_groups"]
    test = bds.null_test(*hard_models.two_groups(), alternative="greater", seed=0)
    assert test.observed == case["observed"] and test.p_value < 0.02
    assert abs(test.mean - case["mean"]) < 4 * np.hypot(test.stderr, case["stderr"])
    assert test.std == pytest.approx(case["std"], rel=0.1)


@pytest.mark.slow
@needs_shared
def test_mutual_pairs_within_forty_groups():
    case = KNOWN["email"]
    test = bds.null_test(*hard_models.email_in_groups(), 60, seed=0)
    assert test.observed == case["observed"] and abs(test.mean - case["mean"]) < case["std"] / 2
    assert test.std == pytest.approx(case["std"], rel=0.35)


def test_the_flow_round_a_ring_is_warned_of():
    with pytest.warns(bds.MixingWarning, match="second start"):
        found = bds.measure(*hard_models.ring(1000), 40, seed=0)
    assert found.value == KNOWN["ring"]["observed_flow"]
    assert "second starts" in found.plot_mixing().get_legend_handles_labels()[1]


@pytest.mark.slow
def test_the_worm_with_its_triads_is_warned_of():
    with pytest.warns(bds.MixingWarning):
        ensemble = bds.sample(bds.NullModel(bds.datasets.worm_synapses(), triads=True), 2, seed=0)
    assert "not checked from a second start" in str(ensemble)
    census = bds.stats.triad_census(ensemble.model.graph)
    assert all((bds.stats.triad_census(graph) == census).all() for graph in ensemble)


@needs_shared
@pytest.mark.parametrize("kept", ["triads", "mutual"])
def test_the_motifs_of_e_coli(kept):
    known = KNOWN["e_coli"]
    test = bds.null_test(
        bds.NullModel(hard_models.e_coli(), **{kept: True}), bds.stats.motifs, seed=0
    )
    mean, std = known["bi_fan_id204"][f"{kept}_kept"]
    assert test["id204"].observed == known["bi_fan_id204"]["observed"]
    assert abs(test["id204"].mean - mean) < 4 * std * (1 / 300 + 1 / 500) ** 0.5
    for name, z in known[f"z_with_{kept}_kept"].items():
        assert test[name].z == pytest.approx(z, rel=0.2, abs=0.3)


def test_a_forced_triangle_in_a_large_digraph_turns():
    """It is linked both ways to all of a clique and to nothing else, so no swap can touch it."""
    linked = np.zeros((60, 60), bool)
    linked[:13, :13] = ~np.eye(13, dtype=bool)
    linked[[1, 2, 0], [0, 1, 2]] = False
    rng = np.random.default_rng(0)
    linked[3:13, 13:] = rng.random((10, 47)) < 0.2
    linked[13:, 3:13] = rng.random((47, 10)) < 0.2
    graph = bds.Graph(np.argwhere(linked), 60, directed=True)
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = bds.measure(graph, lambda g: g.to_numpy()[0, 1], 300, "chain", seed=0)
    assert caught or abs(found.value - 0.5) < 4 * found.stderr
    assert "penalized walk" in found._provenance.mixing.moves


def beside_a_ring(edges, copies):
    """Copies of a graph on six nodes, and after them a ring of 150."""
    small = [(a + 6 * k, b + 6 * k) for k in range(copies) for a, b in edges]
    large = ring(150, (1, 2)).edges + 6 * copies
    return bds.Graph([*small, *large], 6 * copies + 150, directed=False)


def locked_by_groups(copies):
    graph = beside_a_ring([(0, 3), (0, 2), (0, 4), (1, 4), (2, 4), (2, 5)], copies)
    return bds.NullModel(graph, groups=[*np.arange(6 * copies) // 2, *[-1] * 150])


def locked_by_strata():
    graph = beside_a_ring([(0, 4), (1, 5), (2, 3)], 1)
    strata = [0, 0, 0, 1, 1, 1, *[2] * 150]
    return bds.NullModel(graph, strata=strata, forbidden=[(0, 3), (1, 4), (2, 5)])


@pytest.mark.parametrize(
    "model",
    [
        locked_by_groups(1),
        pytest.param(locked_by_groups(20), marks=pytest.mark.slow),
        locked_by_strata(),
    ],
    ids=["1", "20", "strata"],
)
def test_a_small_part_that_no_swap_can_change(model):
    """The part has two graphs, and only one has the first edge."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = bds.measure(
            model, lambda g: g.to_numpy()[*model.graph.edges[0]], 200, "chain", seed=0
        )
    warned = any(warning.category is bds.MixingWarning for warning in caught)
    assert warned or abs(found.value - 0.5) < 4 * found.stderr


@pytest.mark.filterwarnings("error")
def test_a_small_part_of_which_swaps_reach_only_some_arrangements():
    small = [(2, 1), (3, 1), (3, 2), (0, 1), (0, 4), (1, 3), (4, 0), (2, 4), (0, 2)]
    groups = [0, 0, 1, 0, 1]

    def between_groups(arcs):
        return sorted((groups[tail], groups[head]) for tail, head in arcs)

    every = (g.edges.tolist() for g in bds.realizations(bds.Graph(small, 5, directed=True)))
    members = [arcs for arcs in every if between_groups(arcs) == between_groups(small)]
    truth = np.mean([[2, 4] in arcs for arcs in members])
    assert truth == 19 / 25

    large = [(5 + i, 5 + (i + j) % 100) for i in range(100) for j in (1, 2, 3)]
    model = bds.NullModel(bds.Graph(small + large, 105, directed=True), groups=groups + [2] * 100)
    found = bds.measure(model, lambda g: g.to_numpy()[2, 4], 400, "chain", seed=0)
    assert abs(found.value - truth) < 4 * found.stderr


def small_rings(copies, option):
    """Modules of five couples in a ring, whose arcs may go only to the next couple or the last."""
    arcs = np.array([(i, (i + 2) % 10) for i in range(10)])
    barred = np.array(
        [(i, j) for i, j in np.ndindex(10, 10) if (j // 2 - i // 2) % 5 not in (1, 4)]
    )
    arcs, barred = (np.concatenate([one + 10 * k for k in range(copies)]) for one in (arcs, barred))
    graph = bds.Graph(arcs, 10 * copies, directed=True)
    return bds.NullModel(graph, forbidden=barred, **{option: np.arange(10 * copies) // 10})


@pytest.mark.parametrize("option", ["groups", pytest.param("strata", marks=pytest.mark.slow)])
def test_pairs_that_are_mostly_forbidden_within_their_class(option):
    """Swaps keep each module's flow round its ring, though every edge moves."""
    truth = np.mean([bds.stats.reciprocity(g) for g in bds.realizations(small_rings(1, option))])
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = bds.measure(small_rings(26, option), bds.stats.reciprocity, 100, "chain", seed=0)
    warned = any(warning.category is bds.MixingWarning for warning in caught)
    assert warned or abs(found.value - truth) < 4 * found.stderr
