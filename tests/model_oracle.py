"""The graphs of small null models, from every adjacency matrix. No theorem, no bds_lit.

A graph is a frozenset of arcs; an undirected edge is both of its arcs, and a table's edges run
from rows to columns. The options are those of NullModel, as plain lists.
"""

from collections import Counter
from functools import cache
from itertools import combinations, permutations, product
from typing import NamedTuple

import oracle

OPTIONS = "mutual", "connected", "strong", "groups", "strata", "forbidden", "fixed", "triads"


class Case(NamedTuple):
    kind: str
    n: int
    n_rows: int | None
    arcs: frozenset
    options: dict

    @property
    def edges(self):
        return sorted((a, b) for a, b in self.arcs if self.kind != "undirected" or a < b)


def reached(arcs, start):
    found = {start}
    while more := {b for a, b in arcs if a in found} - found:
        found |= more
    return found


@cache
def shape(arcs):
    """The least form of these arcs on the nodes 0, 1 and 2, under any renaming."""
    return min(tuple(sorted((new[a], new[b]) for a, b in arcs)) for new in permutations(range(3)))


def census(arcs, n):
    """How many sets of three nodes have each shape, open and empty ones included."""
    places = list(permutations(range(3), 2))
    return Counter(
        shape(tuple((i, j) for i, j in places if (trio[i], trio[j]) in arcs))
        for trio in combinations(range(n), 3)
    )


def features(arcs, n, options):
    """Everything but the degrees that a model keeps."""
    found = []
    if options.get("triads"):
        found.append(census(arcs, n))
    if options.get("mutual") or options.get("triads"):
        found.append(Counter(a for a, b in arcs if (b, a) in arcs))
    if how := options.get("connected"):
        links = arcs if how == "strong" else arcs | {(b, a) for a, b in arcs}
        found.append(all(len(reached(links, node)) == n for node in range(n)))
    if groups := options.get("groups"):
        found.append(Counter((groups[a], groups[b]) for a, b in arcs))
    if strata := options.get("strata"):
        found.append(Counter((a, strata[b]) for a, b in arcs))
        found.append(Counter((strata[a], b) for a, b in arcs))
    listed = [*options.get("forbidden", ()), *options.get("fixed", ())]
    return [*found, [pair in arcs for pair in listed]]


def same_degrees(case):
    outs, ins = (Counter(arc[side] for arc in case.arcs) for side in (0, 1))
    if case.kind != "bipartite":
        pairs = [(ins[node], outs[node]) for node in range(case.n)]
        masks = oracle.realizations(pairs, case.kind == "directed")
        return [frozenset(oracle.edges_of(mask, case.n)) for mask in masks]
    rows = (combinations(range(case.n_rows, case.n), outs[row]) for row in range(case.n_rows))
    tables = ({(i, j) for i, row in enumerate(table) for j in row} for table in product(*rows))
    return [frozenset(arcs) for arcs in tables if Counter(j for _, j in arcs) == ins]


def members(case):
    wanted = features(case.arcs, case.n, case.options)
    return {arcs for arcs in same_degrees(case) if features(arcs, case.n, case.options) == wanted}


def random_case(rng, kind, names):
    """A random graph, with a random choice of each of these options, which it may break."""
    n, n_rows = {"directed": (5, None), "undirected": (6, None), "bipartite": (8, 4)}[kind]
    pairs = [(a, b) for a in range(n_rows or n) for b in range(n_rows or 0, n) if a != b]
    pairs = [(a, b) for a, b in pairs if kind != "undirected" or a < b]
    density = rng.uniform(0.25, 0.6)
    edges = [pair for pair in pairs if rng.random() < density]
    choices = {
        "mutual": True,
        "triads": True,
        "connected": True,
        "groups": rng.integers(2, size=n).tolist(),
        "strata": (rng.random(n) < 0.3).tolist(),
        "forbidden": [pair for pair in pairs if pair not in edges and rng.random() < 0.2],
        "fixed": [pair for pair in edges if rng.random() < 0.2],
    }
    options = {name: choices[name] for name in names if name != "strong"}
    options |= {"connected": "strong"} if "strong" in names else {}
    back = [(b, a) for a, b in edges if kind == "undirected"]
    return Case(kind, n, n_rows, frozenset(edges + back), options)


def is_sound(case):
    how = case.options.get("connected")
    return not how or features(case.arcs, case.n, {"connected": how})[0]


def telling_cases(rng, kind, names, count):
    """Cases with several graphs, and their graphs. If possible each option rules some out."""
    found = []
    for attempt in range(10**4):
        if not is_sound(case := random_case(rng, kind, names)) or len(graphs := members(case)) < 2:
            continue
        fewer = ({k: v for k, v in case.options.items() if k != name} for name in case.options)
        if attempt > 300 or all(members(case._replace(options=less)) != graphs for less in fewer):
            found.append((case, graphs))
        if len(found) == count:
            return found
    raise AssertionError(f"no {kind} case for {names}")
