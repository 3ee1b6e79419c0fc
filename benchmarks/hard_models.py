"""Constrained models with known answers. Each function gives a model, and some a statistic too."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networks
import numpy as np

import bds_lit as bds

KNOWN = json.loads((Path(__file__).parents[1] / "tests" / "data" / "hard-models.json").read_text())
Question = tuple[bds.NullModel, Callable[[bds.Graph], float]]


def spatial(case: dict[str, Any], graph: bds.Graph | None = None) -> bds.NullModel:
    """One of KNOWN["spatial"]; with `graph`, another of its graphs as the observed one."""
    allowed = np.eye(case["n_nodes"], dtype=bool)
    allowed[*np.transpose(case["allowed"])] = True
    if not case["directed"]:
        allowed |= allowed.T
    graph = graph or bds.Graph(case["edges"], case["n_nodes"], directed=case["directed"])
    return bds.NullModel(
        graph, case["mutual"], groups=case["groups"], forbidden=np.argwhere(~allowed)
    )


def hemispheres(half: int) -> Question:
    """Two cubic graphs, between which only mirror images may link; and the links that cross."""
    rims = [(i, (i + 1) % half) for i in range(half)]
    one = np.array(rims + [(i, i + half // 2) for i in range(half // 2)])
    graph = bds.Graph(np.concatenate([one, one + half]), 2 * half, directed=False)
    forbidden = np.argwhere(1 - np.eye(half)) + [0, half]

    def crossing(sample: bds.Graph) -> float:
        return float(np.ptp(sample.edges // half, axis=1).sum())

    return bds.NullModel(graph, forbidden=forbidden), crossing


def ring(n: int) -> Question:
    """Arcs that span at most three places of a ring; and their net flow around it."""
    nodes = np.arange(n)
    graph = bds.Graph([(i, (i + j) % n) for i in range(n) for j in (-1, 3)], n, directed=True)
    apart = abs(nodes[:, None] - nodes)

    def flow(sample: bds.Graph) -> float:
        return float(((np.diff(sample.edges) + n // 2) % n - n // 2).sum() / n)

    return bds.NullModel(graph, forbidden=np.argwhere(np.minimum(apart, n - apart) > 3)), flow


def _pairs_within(graph: bds.Graph, groups: np.ndarray) -> Question:
    def mutual_pairs(sample: bds.Graph) -> float:
        inner = sample.edges[np.ptp(groups[sample.edges], axis=1) == 0]
        return len(inner) - len(np.unique(np.sort(inner) @ [graph.n_nodes, 1]))

    return bds.NullModel(graph, mutual=True, groups=groups), mutual_pairs


def two_groups() -> Question:
    case = KNOWN["mutual_with_groups"]
    graph = bds.Graph(case["edges"], case["n_nodes"], directed=True)
    return _pairs_within(graph, np.array(case["groups"]))


def email_in_groups() -> Question:
    graph = networks.read("email-Eu-core")
    numbers = [int(str(label)) for label in graph.labels or ()]
    return _pairs_within(graph, np.array(KNOWN["email"]["groups"])[numbers])


def e_coli() -> bds.Graph:
    """The file lists each arc's target first, and counts from 1."""
    arcs = np.loadtxt(networks.DATA / "coliInterNoAutoRegVec.txt", int)[:, 1::-1] - 1
    return bds.Graph(arcs, arcs.max() + 1, directed=True)
