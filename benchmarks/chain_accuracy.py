"""Whether the chain is right on hard models, and quiet on easy ones. All arguments are defaults."""

import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import hard_models
import networks
import null_models
import numpy as np
from hard_models import KNOWN
from timing import print_table

import bds_lit as bds

SPATIAL_SEEDS = 4
QUIET_SEEDS = 4
N_PROJECTIONS = 20
VARIABLE = 0.01  # an edge whose chance is nearer than this to 0 or 1 has no normal interval


def _heard(call: Callable[..., Any], *arguments: Any, **named: Any) -> tuple[Any, float, bool]:
    """The result, the seconds, and whether there was a MixingWarning."""
    start = time.perf_counter()
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = call(*arguments, progress=False, **named)
    warned = any(warning.category is bds.MixingWarning for warning in caught)
    return result, time.perf_counter() - start, warned


def _spatial_row(case: dict[str, Any]) -> list[object]:
    """The statistics are each allowed pair, and random weighted sums of them all.

    Each run takes a sample of the model before as its observed graph.
    """
    chances, pairs = np.array(case["chances"]), tuple(np.transpose(case["allowed"]))
    rng = np.random.default_rng(0)
    sums = np.vstack([np.eye(len(chances)), rng.normal(size=(N_PROJECTIONS, len(chances)))])
    judged = np.append(abs(chances - 0.5) < 0.5 - VARIABLE, [True] * N_PROJECTIONS)
    model = hard_models.spatial(case)

    def statistics(graph: bds.Graph) -> np.ndarray:
        return sums @ graph.to_numpy()[pairs]

    worst, missed, seconds, n_warned = 0.0, [], [], 0
    for seed in range(SPATIAL_SEEDS):
        found, took, warned = _heard(bds.measure, model, statistics, 1000, seed=seed)
        errors = abs(found.value - sums @ chances)
        worst = max(worst, errors[: len(chances)].max())
        missed.append(0 if warned else (errors > 1.96 * found.stderr)[judged].mean())
        seconds.append(took)
        n_warned += warned
        samples, _, _ = _heard(bds.sample, model, 1, seed=seed, steps=found.steps)
        model = hard_models.spatial(case, samples[0])
    return [case["name"], worst, 100 * np.mean(missed), n_warned, np.median(seconds), max(seconds)]


def _known_means() -> Iterator[list[object]]:
    questions = {
        "hemispheres": (hard_models.hemispheres(50), KNOWN["hemispheres"]["mean_crossing_links"]),
        "40 nodes, 2 groups": (hard_models.two_groups(), KNOWN["mutual_with_groups"]["mean"]),
        "ring": (hard_models.ring(1000), KNOWN["ring"]["mean_flow"]),
    }
    if networks.DATA.is_dir():
        genes = bds.NullModel(hard_models.e_coli(), triads=True)
        bi_fan = _heard(bds.null_test, genes.graph, bds.stats.motifs, 1)[0].names.index("id204")
        e_coli = genes, lambda graph: bds.stats.motifs(graph)[bi_fan]
        questions["e-mail, 40 groups"] = hard_models.email_in_groups(), KNOWN["email"]["mean"]
        questions["E. coli, triads"] = e_coli, KNOWN["e_coli"]["bi_fan_id204"]["triads_kept"][0]
    for name, (question, known) in questions.items():
        found, took, warned = _heard(bds.measure, *question, 1000, seed=0)
        value = f"{found.value:.5g} ± {found.stderr:.2g}"
        yield [name, str(known), value, found.steps, "yes" if warned else "no", took]


def hard() -> None:
    bds.sample(hard_models.two_groups()[0], 1, progress=False)  # to compile
    header = ["model", "worst edge", "% missed in silence", "warnings", "median s", "longest s"]
    print_table("Spatial models", header, map(_spatial_row, KNOWN["spatial"]))
    print_table(
        "Known means", ["model", "known", "found", "sweeps", "warning", "s"], _known_means()
    )


def _easy_row(option: str) -> list[object]:
    runs = warned = 0
    for directed in [True] if option == "mutual" else [True, False]:
        for graph in networks.real_networks(directed).values():
            more = {} if option == "degrees" else null_models.options(graph, option)
            model = bds.NullModel(graph, **more)
            for seed in range(QUIET_SEEDS):
                test = partial(bds.null_test, method="chain", seed=seed)
                warned += _heard(test, model, bds.stats.assortativity)[2]
                runs += 1
    return [option, runs, warned]


def quiet() -> None:
    rows = map(_easy_row, ["degrees", "mutual", "groups"])
    print_table("Warnings on real networks", ["kept", "runs", "with a warning"], rows)
