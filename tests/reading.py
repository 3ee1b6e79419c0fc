"""What the tests of the readers share."""

import warnings

import bds_lit as bds


def summary(graph):
    """The kind of `graph`, and its edges by name, in a form that can be written by hand."""
    names = [str(name) for name in graph.labels or range(graph.n_nodes)]
    kind = "->" if graph.directed else "--" if graph.n_rows is None else "|"
    pairs = ([names[node] for node in edge] for edge in graph.edges.tolist())
    return {kind.join(sorted(pair) if kind == "--" else pair) for pair in pairs}


def heard(function, *args, **options):
    """The result of a call, and its warnings as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(*args, **options)
    return result, "\n".join(str(warning.message) for warning in caught)


def read(folder, content, name="data.txt", **options):
    (path := folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return bds.read_graph(path, **options)
