"""How often the chain's tests reject a true null hypothesis, with the pilot choosing."""

import warnings
from collections.abc import Iterator
from typing import Any

import igraph
import numpy as np
from timing import print_table

import bds_lit as bds

TRIALS = 250  # each runs a pilot, which on a small model takes up to a second


def _circulant(n: int, offsets: tuple[int, ...]) -> bds.Graph:
    return bds.Graph([(i, (i + j) % n) for i in range(n) for j in offsets], n, directed=True)


def _cases() -> dict[str, tuple[Any, dict[str, Any]]]:
    """Models that can be sampled exactly."""
    cube = igraph.Graph.Lattice([2, 2, 2], circular=False)
    seats = bds.Graph([(i, 10 + (i + 2) % 10) for i in range(10)], 20, directed=False, n_rows=10)
    beside = [(i, 10 + (i + j) % 10) for i in range(10) for j in (0, 1)]
    return {
        "tournaments on 7 nodes": (_circulant(7, (1, 2, 3)), {"mutual": True}),
        "cubic graphs on 8 nodes, in 2 groups": (cube, {"groups": [0] * 4 + [1] * 4}),
        "ménage tables, 10 × 10": (seats, {"forbidden": beside}),
        "the finches, by the scan": (bds.datasets.darwin_finches(), {}),
        "trees on 40 nodes": (igraph.Graph.Tree(40, 2), {"connected": True}),
    }


def _p_values(graph: Any, options: dict[str, Any]) -> np.ndarray:
    rng, model = np.random.default_rng(0), bds.NullModel(graph, **options)
    lengths = rng.random((model.graph.n_nodes,) * 2)
    lengths = lengths if model.graph.directed else lengths + lengths.T

    def span(sample: bds.Graph) -> float:
        return float(lengths[tuple(sample.edges.T)].sum())

    models = (bds.NullModel(one, **options) for one in bds.sample(model, TRIALS, "exact", rng))
    tests = (bds.null_test(one, span, 39, "greater", "chain", rng, 1) for one in models)
    return np.array([test.p_value for test in tests])


def _rows() -> Iterator[list[object]]:
    for name, (graph, options) in _cases().items():
        share = 100 * float(np.mean(_p_values(graph, options) <= 0.05 + 1e-9))
        yield [name, TRIALS, share, 100 * (0.05 * 0.95 / TRIALS) ** 0.5]


def calibration() -> None:
    with warnings.catch_warnings(action="ignore"):  # a statistic may be constant in 39 samples
        header = ["model", "tests", "% rejected at 5%", "standard error"]
        print_table("Calibration", header, _rows())
