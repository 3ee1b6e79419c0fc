"""How the time of a sweep and the memory grow, for each law of weights."""

import json
import math
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import networks
import numpy as np
from drawing import sample
from timing import in_new_process, peak_memory, print_table, repeated, side_by_side
from weighted_inputs import sparse_table, with_weights

import bds_lit as bds
from bds_lit._compile.policy import forced
from bds_lit._sampling.chain.scans import no_samples
from bds_lit._sampling.weighted.weighted_pilot import run_weighted_pilot

SIZES = 600, 6000, 60_000  # nodes, or rows; the last is the most that leaves time for the pilots
TINY = 200  # nodes: enough to need the same kernels
EDGES_IN_A_TIMING = 10**6  # over all its sweeps, at the least
ROUNDS = 7  # of timing, of which the best counts
SWEEPS_IN_A_CALL = 16  # at every size, so that the same share of a call's set-up falls on a sweep


def _reals(n_nodes: int) -> bds.Graph:
    return with_weights(networks.synthetic(n_nodes))


def _counts(n_nodes: int) -> bds.Graph:
    return with_weights(networks.synthetic(n_nodes), counts=True)


CHAINS = {
    "tolerance 5%": (_reals, {"weights": "shuffled", "tolerance": 0.05}),
    "strengths, reals": (_reals, {"weights": "strengths"}),
    "strengths, counts": (_counts, {"weights": "strengths"}),
    "events, digraph": (_counts, {"weights": "events"}),
}
INDEPENDENT = {
    "shuffled": (_reals, {"weights": "shuffled"}),
    "events, table": (sparse_table, {"weights": "events"}),
}
LAWS = CHAINS | INDEPENDENT


def _sweeping(model: bds.NullModel, n: int) -> Callable[[], object]:
    """Run the pilot with steps=1, and return a call that makes `n` more sweeps.

    `sample` would repeat the pilot in each call, and that takes far longer than the sweeps.
    """
    rng = np.random.default_rng(0)
    stop = np.zeros(1, int)
    chain, _ = run_weighted_pilot(model.graph, model._law, model._kept, 1, 1, rng, stop)
    state = chain.observed.copy()
    call = partial(chain.move.advance, state, rng, SWEEPS_IN_A_CALL, *no_samples(state), stop)
    return partial(repeated, call, n // SWEEPS_IN_A_CALL)


def _sampling(model: bds.NullModel, n: int) -> Callable[[], object]:
    """Draw one sample, and return a call that draws `n` and keeps none."""
    sample(model, 1)
    return partial(bds.measure, model, lambda graph: 0, n, seed=0, workers=1, progress=False)


class Prepared(NamedTuple):
    n_edges: int
    seconds_to_start: float
    run: Callable[[], object]
    n_sweeps: int  # in a run; or independent samples


def prepared(law: str, size: int) -> Prepared:
    build, options = LAWS[law]
    graph = build(size)
    n = math.ceil(EDGES_IN_A_TIMING / len(graph.edges))
    prepare = _sampling
    if law in CHAINS:
        n = SWEEPS_IN_A_CALL * math.ceil(n / SWEEPS_IN_A_CALL)
        prepare = _sweeping
    start = time.perf_counter()
    run = prepare(bds.NullModel(graph, **options), n)
    return Prepared(len(graph.edges), time.perf_counter() - start, run, n)


def _report_memory(law: str, size: int) -> None:
    """In a process of its own. A tiny graph goes first, to load the machine code."""
    warnings.simplefilter("ignore")  # that the samples are few
    prepared(law, TINY).run()
    before = peak_memory()
    prepared(law, size).run()
    print(json.dumps([before, peak_memory()]))


def _rows(law: str) -> Iterator[list[object]]:
    """The sizes take turns, since a shared host can change its speed from minute to minute."""
    prepared(law, TINY).run()  # to compile here, since the compiler would raise the peak
    cases = [prepared(law, size) for size in SIZES]
    times = side_by_side(*(case.run for case in cases), rounds=ROUNDS)
    previous = None
    for size, case, seconds in zip(SIZES, cases, times):
        program = f"import weighted_scaling; weighted_scaling._report_memory({law!r}, {size})"
        before, peak = json.loads(in_new_process(program, BDS_LIT_KERNELS="compiled"))
        each = seconds / case.n_sweeps
        growth = each / previous if previous else None
        added = 1e3 * (peak - before)
        yield [law, case.n_edges, case.seconds_to_start, 1e3 * each, growth, peak, added]
        previous = each


def weighted_scaling() -> None:
    header = ["law", "edges", "s to start", "ms a sweep", "× the row above", "peak, GB", "MB added"]
    with forced("compiled"), warnings.catch_warnings(action="ignore"):  # that the samples are few
        print_table(
            "The growth of weighted models", header, (row for law in LAWS for row in _rows(law))
        )
