"""What the tests of null models share."""

import json
from collections import Counter
from itertools import combinations
from pathlib import Path

import numpy as np
from cases import KINDS
from model_oracle import OPTIONS

import bds_lit as bds

ANSWERS = json.loads((Path(__file__).parent / "data" / "model-answers.json").read_text())
_SINGLES_AND_PAIRS = [
    (kind, names)
    for kind in KINDS
    for size in (1, 2)
    for names in combinations(OPTIONS, size)
    if names != ("connected", "strong")
    and (kind == "directed" or not {"mutual", "strong"} & set(names))
]
ALONE_AND_IN_PAIRS = [(kind, names) for kind, names in _SINGLES_AND_PAIRS if "triads" not in names]
WITH_TRIADS = [(kind, names) for kind, names in _SINGLES_AND_PAIRS if "triads" in names]


def graph_of(case, arcs=None):
    edges = case._replace(arcs=case.arcs if arcs is None else arcs).edges
    return bds.Graph(edges, case.n, directed=case.kind == "directed", n_rows=case.n_rows)


def model_of(case, arcs=None):
    return bds.NullModel(graph_of(case, arcs), **case.options)


def arcs_of(graph):
    """`graph` as the oracle writes it."""
    arcs = frozenset(map(tuple, graph.edges.tolist()))
    two_way = not graph.directed and graph.n_rows is None
    return arcs | {(b, a) for a, b in arcs} if two_way else arcs


def misfit(ensemble, graphs):
    """Chi-squared per degree of freedom for uniformity, in standard deviations from 1."""
    weights, totals = np.exp(ensemble.log_weights - ensemble.log_weights.max()), Counter()
    for graph, weight in zip(ensemble, weights / weights.sum()):
        totals[arcs_of(graph)] += weight
    assert set(totals) == graphs
    size = len(graphs)
    squares = ensemble.ess * size * sum((share - 1 / size) ** 2 for share in totals.values())
    variance = 2 / (9 * (size - 1))  # Wilson and Hilferty's normal approximation
    return ((squares / (size - 1)) ** (1 / 3) - 1 + variance) / variance**0.5


def ring(n, offsets=(1,), directed=False):
    return bds.Graph([(i, (i + j) % n) for i in range(n) for j in offsets], n, directed=directed)
