"""Kernels give one result as Python and as machine code, and compile only when that pays."""

import gc
import pickle
import signal
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest
from cases import KINDS, random_graph
from models import ring
from processes import run_program

import bds_lit as bds
from bds_lit._compile import kernels, policy
from bds_lit._compile.kernels import inner, kernel
from bds_lit._compile.policy import Outlook, forced, holding, outlook
from bds_lit._core.repeats import sieve
from bds_lit._core.sorting import falling_order
from bds_lit._input.files import long_lists
from bds_lit._input.files.rows import Delimited
from bds_lit._sampling.chain.compound import CompoundMove
from bds_lit._sampling.chain.metropolis import PenalizedWalk
from bds_lit._sampling.chain.scans import Scanner, room_for
from bds_lit._sampling.chain.watch import Watch
from bds_lit._sampling.chain.windows import Window
from bds_lit._sampling.weighted.alternating_walks import AlternatingWalks
from bds_lit._sampling.weighted.event_scan import EventScan
from bds_lit._sampling.weighted.exchanges import Exchanges, windows_of_counts, windows_within
from bds_lit._sampling.weighted.heavy_rings import HeavyRings, thresholds_for
from bds_lit._sampling.weighted.records import most_edges, records_of
from bds_lit._sampling.weighted.turns import InTurn
from bds_lit._sampling.weighted.walker import sides_for_walks
from bds_lit._sampling.weighted.weighted_watch import WeightedWatch
from bds_lit._sampling.weighted.wiring import pairing_of
from bds_lit._statistics import triangles
from bds_lit._theory import greedy
from bds_lit._theory.strong_connection import connect_strongly


def graphs():
    rng = np.random.default_rng(0)
    for kind in KINDS:
        yield from (random_graph(rng, n, kind) for n in [0, 1, 2, *rng.integers(3, 30, 12), 70])
    yield bds.datasets.airline_routes()
    yield bds.Graph([(0, 1), (1, 0), (2, 900)], 1000, directed=True)
    yield bds.realize(bds.BiDegrees(in_degrees=[1, 1, 3, 3], out_degrees=[3, 3, 1, 1]))
    yield bds.realize(bds.Margins([180] + [2] * 200, [180] + [2] * 200))
    yield bds.realize(bds.Degrees([400] * 2 + [3] * 500))


def long_list():
    """What the readers' kernels make of a list with short and long names, and weights."""
    text = "".join(f'"n{i % 7}",a long name {i % 5},{i % 3}\n' for i in range(30))
    columns = long_lists.ListColumns(3, (0, 1), [2], apart=True)
    raw, zeros = long_lists.long_list(Delimited(text, ",", 0), 1, columns, "#")
    text = "a,b,-2.5e-3\nb,c,0.30000000000000004\nc,a,1e-99\n"
    weighted, _ = long_lists.long_list(
        Delimited(text, ",", 0), 1, columns._replace(weighted=True), "#"
    )
    return raw.edges.tolist(), raw.labels, zeros, weighted.weights.tolist()


def moved():
    """What each of the chain's moves makes of a few graphs, with tables of every form."""
    rng, stop, found = np.random.default_rng(0), np.zeros(1, np.int8), []
    dense, sparse = ring(12, (1, -1, 2, 5), directed=True), ring(3000)
    classes = np.arange(12) % 4
    everything = bds.NullModel(dense, True, "strong", classes, classes % 2, [(0, 3)], [(0, 1)])
    runs = []
    for model in (
        everything,
        bds.NullModel(dense, mutual=True),
        bds.NullModel(dense, mutual=True, groups=classes, forbidden=[(0, 3)]),
        bds.NullModel(sparse, forbidden=[(0, 2)]),
        bds.NullModel(sparse, groups=np.arange(3000) % 3),
        bds.NullModel(sparse, connected=True),
    ):
        kept = model._kept
        window = Window(2, 9, 3, kept.connection == "strong") if kept.connection else None
        runs.append((kept, *Scanner(kept).arrange(model.graph.edges, rng, window)))
    for model in (
        everything,
        bds.NullModel(dense, triads=True, fixed=[(0, 1)]),
        bds.NullModel(sparse, groups=np.arange(3000) % 300, triads=True, forbidden=[(0, 2)]),
    ):
        walk = PenalizedWalk.untuned(model._kept)
        walk = replace(walk, terms=walk.terms._replace(penalties=walk.terms.penalties / 8, cap=9))
        runs.append((model._kept, walk, model.graph.edges.astype(np.int32)))
    school = bds.NullModel(
        ring(60, (1, -1, 7, 20), directed=True), True, groups=np.arange(60) // 30
    )
    compound = CompoundMove(school._kept, school._kept.groups)
    runs.append((school._kept, compound, school.graph.edges.astype(np.int32)))
    for kept, move, edges in runs:
        out, rows = room_for(1, edges)
        move.advance(edges, rng, 6 if len(edges) < 1000 else 1, out, rows, stop)
        found += [out, Watch(kept, [], singly=False).values(out, rows)]
    return found


def weighted_moves():
    """What the samplers and moves of weighted models make of a few graphs."""
    rng, stop, found = np.random.default_rng(0), np.zeros(1, np.int8), []
    for directed in True, False:
        edges = ring(9, (1, 2), directed=directed)
        graph = bds.Graph(edges.edges, 9, directed=directed, weights=1 + np.arange(18) % 4)
        pairing = pairing_of(bds.NullModel(edges, forbidden=[(0, 4)])._kept)
        sides = sides_for_walks(graph)
        wired = (
            Exchanges(windows_within(graph, 0.3)),
            Exchanges(windows_within(graph, 0.3), penalty=3),
            Exchanges(windows_of_counts(graph), penalty=5),
            AlternatingWalks(sides, counts=True),
            AlternatingWalks(sides, counts=False),
            AlternatingWalks(sides, counts=False, detours=True),
            HeavyRings(sides, True, thresholds_for(graph)),
            HeavyRings(sides, False, thresholds_for(graph)),
        )
        for move in *(InTurn(pairing, (one,)) for one in wired), EventScan(pairing):
            width = most_edges(graph) if isinstance(move, EventScan) else None
            state = records_of(graph.edges, graph.weights, width)
            out, rows = np.zeros((2, len(state)), state.dtype), np.arange(2)
            move.advance(state, rng, 12, out, rows, stop)
            found += [out, WeightedWatch(graph).values(out, rows)]
    counts = np.array([[3, 1, 0], [0, 2, 1], [1, 0, 2]])
    for law, scale in ("shuffled", 1), ("events", 1), ("events", 100):
        table = bds.as_graph(scale * counts, bipartite=True, weight=True)
        ensemble = bds.sample(bds.NullModel(table, weights=law), 3, seed=1)
        found += [sample.to_numpy() for sample in ensemble]
    return found


def modelled():
    """What the kernels of null models make of a few, as bytes."""
    rng, found = np.random.default_rng(0), moved() + weighted_moves()
    dense = ring(12, (1, -1, 2, 5), directed=True)
    strata = bds.NullModel(random_graph(rng, 30), strata=np.arange(30) % 3)
    for model in (
        strata,
        bds.NullModel(bds.Graph(dense.edges[::4][1:], 12, directed=False), connected=True),
    ):
        ensemble = bds.sample(model, 2, "guided", seed=1)
        found += [ensemble._edges, ensemble.log_weights]
    pairs = bds.pair_test(bds.datasets.darwin_finches(), 40, seed=1)
    sparse = bds.stats.c_score(rng.random((30, 40)) < 0.05)
    left = sieve(codes := rng.integers(10**9, size=99), np.zeros(32, np.uint8), 55)
    found += [np.array(sparse), codes[:left]]
    arcs = np.array([(0, 1), (1, 0), (2, 3), (3, 2), (0, 2)])
    connect_strongly(arcs, 4)
    found.append(arcs)
    path = [(node + 1, node) for node in range(69)]  # too long for sweeps
    long = bds.Graph(path, 70, directed=False, weights=1 + rng.random(69))
    found.append(np.array(bds.stats.weighted_efficiency(long)))
    return [array.tobytes() for array in (*found, pairs.z, pairs.adjusted())]


def weighted_results(graph):
    """The weighted statistics, with weights that tie and weights that are not whole."""
    weights = np.sqrt(1 + np.arange(len(graph.edges)) % 7)
    kind = {"directed": graph.directed, "n_rows": graph.n_rows}
    graph = bds.Graph(graph.edges, graph.n_nodes, weights=weights, **kind)
    statistics = [bds.stats.weighted_clustering, bds.stats.weighted_rich_club]
    statistics += [bds.stats.weighted_path_length, bds.stats.weighted_efficiency]
    if graph.directed:
        statistics.append(bds.stats.weighted_reciprocity)
    if graph.n_rows is not None:
        statistics.append(bds.stats.weighted_nodf)
    return [statistic(graph) for statistic in statistics]


def results(graph):
    """Something from every kernel, as bytes."""
    why = bds.explain(graph)
    found = [why.left, why.right, bds.realize(graph).edges]
    for connected in [True, "strong"] if graph.directed else [True]:
        try:
            found.append(bds.realize(graph, connected=connected).edges)
        except bds.NotGraphicalError:
            found.append(-1)
    for method in "guided", "paper":
        ensemble = bds.sample(graph, 1 if graph.n_nodes > 30 else 5, method, seed=1)
        found += [ensemble.log_weights, *(sample.edges for sample in ensemble)]
    found += [bds.stats.transitivity(graph), bds.stats.triad_census(graph)]
    found += [bds.stats.rich_club(graph), bds.stats.average_clustering(graph)]
    if graph.n_rows is not None:
        found += [bds.stats.nodf(graph), bds.stats.c_score(graph)]
    if graph.n_nodes < 100:
        found.append(bds.stats.average_path_length(graph))
    if graph.n_nodes < 30:
        found += weighted_results(graph)
    if graph.n_nodes < 16:
        found.append(bds.stats.motifs(graph))
    found += [bds.stats.assortativity(graph, *ends) for ends in [("out", "in"), ("in", "out")]]
    found.append(bds.stats.reciprocity(graph) if graph.directed else -1)
    return [(type(value), np.nan_to_num(value, nan=-7).tobytes()) for value in found]


def test_every_kernel_gives_the_same_bits_in_both_modes(monkeypatch):
    ran = set()
    inputs = list(graphs())
    with forced("compiled"):
        expected, listed = [results(graph) for graph in inputs], (long_list(), modelled())
    modules = [module for name, module in sys.modules.items() if name.startswith("bds_lit.")]
    members = [member for module in modules for member in vars(module).values()]
    every = {k.kernel.function.__code__ for k in members if hasattr(k, "kernel") and callable(k)}

    def watch(frame, event, argument):
        ran.add(frame.f_code)

    monkeypatch.setattr(kernels.Kernel, "prepare", None)
    before = sys.gettrace()
    sys.settrace(watch)
    threading.settrace(watch)
    try:
        with forced("python"):
            for graph, compiled in zip(inputs, expected):
                assert results(graph) == compiled, graph
            assert (long_list(), modelled()) == listed
    finally:
        sys.settrace(before)
        threading.settrace(before)
    assert len(every) > 10 and every <= ran


def test_products_fit_at_the_largest_size_that_is_interpreted():
    n = policy.LONGEST - 2
    star = bds.Graph([(n - 1, leaf) for leaf in range(n - 1)], n, directed=True)
    with forced("compiled"):
        expected = results(star)
    with forced("python"):
        assert results(star) == expected


def new_kernel():
    @inner
    def square(x):
        return x * x

    @kernel
    def squares(values):
        found = np.empty(len(values), np.int64)
        for i in range(len(values)):
            found[i] = square(values[i])
        return found

    @kernel
    def total(values):
        result = 0
        for value in squares(values):
            result += value
        return result

    return total


def test_small_calls_add_up_to_a_compilation_for_their_own_types_only():
    total, values = new_kernel(), np.full(2**14, 3)
    with forced("auto"):
        assert total(values) == 9 * 2**14 and total.kernel.compiled is None
        assert {total(values=values) for _ in range(20)} == {9 * 2**14}
        assert len(total.kernel.compiled.signatures) == 1
        total.kernel.work = 0
        assert total(np.int32([2])) == 4 and len(total.kernel.compiled.signatures) == 1


@pytest.mark.parametrize("reason", ["a long array", "a large job", "time spent"])
def test_other_reasons_to_compile(reason):
    total, n = new_kernel(), 2**15 if reason == "a long array" else 1
    total.kernel.seconds = 2 * policy.PATIENCE * (reason == "time spent")
    with forced("auto"), holding(outlook, Outlook(10**9 * (reason == "a large job"))):
        assert total(np.full(n, 2**16, np.int32)) == n * 2**32
    assert total.kernel.compiled.signatures


def test_threads_may_cross_the_threshold_together():
    total, found = new_kernel(), []

    def work():
        found.extend(total(np.full(2**13, 2)) for _ in range(20))

    with forced("auto"):
        threads = [threading.Thread(target=work) for _ in range(4)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    assert found == [2**15] * 80 and len(total.kernel.compiled.signatures) == 1


def test_compiling_leaves_the_garbage_collector_as_it_was():
    @kernels.kernel
    def unfit(values):
        return values.no_such_attribute

    before = gc.get_threshold()
    with forced("compiled"), pytest.raises(Exception, match="no_such_attribute"):
        unfit(np.zeros(1))
    assert gc.get_threshold() == before != (kernels.SELDOM, *before[1:])


def test_a_kernel_is_pickled_by_name():
    assert pickle.loads(pickle.dumps(falling_order)) is falling_order


def test_a_lecture_needs_no_numba(tmp_path):
    program = """
import sys, bds_lit as bds
from bds_lit.datasets import D8, airline_routes
bds.is_graphical(airline_routes()), bds.explain(D8), bds.trace(D8), bds.count(D8)
graph = bds.realize(D8, connected=True)
for method in "guided", "paper", "exact":
    bds.sample(D8, 1000, method)
bds.estimate_count(D8), bds.measure(D8, bds.stats.assortativity, 2000)
for f in bds.stats.reciprocity, bds.stats.transitivity, bds.stats.triad_census:
    bds.null_test(graph, f, 300)
assert "numba" not in sys.modules
"""
    assert "compiling" not in run_program(program, NUMBA_CACHE_DIR=tmp_path).stderr


def test_an_unknown_mode_is_refused():
    done = run_program("import bds_lit", check=False, BDS_LIT_KERNELS="fast")
    assert "BDS_LIT_KERNELS must be one of" in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize(
    "call", ["bds.estimate_count(D8, 10**12)", "bds.measure(D8, lambda g: sleep(60), 200)"]
)
def test_ctrl_c_ends_interpreted_runs_with_and_without_threads(call):
    program = f"""
import signal, threading, os, bds_lit as bds
from bds_lit.datasets import D8
from time import sleep
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
{call}
"""
    done = run_program(program, check=False, BDS_LIT_KERNELS="python")
    assert done.returncode == -signal.SIGINT and "KeyboardInterrupt" in done.stderr


def test_few_nodes_with_much_work_are_not_interpreted(monkeypatch):
    def interpreted_work(call):
        for name in "compiled", "work", "seconds":
            for state in states:
                monkeypatch.setattr(state, name, None if name == "compiled" else 0)
        with forced("auto"):
            call()
        return [state.work for state in states]

    states = greedy._link_by_heap.kernel, triangles.count_triples.kernel
    seq = bds.BiDegrees.from_pairs([(500, 500)] * 1000)
    assert interpreted_work(lambda: bds.realize(seq)) == [0, 0]
    dense = bds.Graph(np.argwhere(np.triu(np.ones((200, 200)), 1)), 200, directed=False)
    assert interpreted_work(lambda: bds.stats.transitivity(dense)) == [0, 0]
