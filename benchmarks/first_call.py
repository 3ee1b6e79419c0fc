"""What a new user waits for: short scripts in new processes, the import included."""

import tempfile

from timing import in_new_process, print_table

TIMED = """
import time
start = time.perf_counter()
import bds_lit as bds
{script}
print(time.perf_counter() - start)
"""
LECTURE = """
seq = bds.datasets.D8
bds.is_graphical(seq)
bds.explain(seq)
graph = bds.realize(seq)
bds.trace(seq, seed=0)
bds.count(seq)
for method in "guided", "exact", "paper":
    bds.sample(seq, 1000, method, seed=0, progress=False)
bds.measure(seq, bds.stats.assortativity, 1000, seed=0, progress=False)
bds.null_test(graph, bds.stats.reciprocity, 1000, seed=0, progress=False)
"""
EXAMPLE = """
bds.null_test(bds.realize(bds.datasets.D8), bds.stats.reciprocity, 1000, seed=0, progress=False)
"""
ROUTES = """
bds.null_test(bds.datasets.airline_routes(), bds.stats.transitivity, 1000, seed=0, progress=False)
"""
MUTUAL = """
model = bds.NullModel(bds.datasets.airline_routes(), mutual=True)
bds.null_test(model, bds.stats.transitivity, 1000, seed=0, progress=False)
"""
HARD = """
model = bds.NullModel(bds.datasets.darwin_finches(), groups="degree")
bds.sample(model, 1000, "chain", seed=0, progress=False)
"""
SCRIPTS = {
    "null_test on D8": EXAMPLE,
    "a lecture on D8": LECTURE,
    "null_test of the airline routes": ROUTES,
    "the same, keeping mutual degrees": MUTUAL,
    "the finches in groups, by the penalized walk": HARD,
}


def cold_and_warm(script: str) -> list[float]:
    """The seconds with an empty cache of compiled code, and then with what that run left in it."""
    program = TIMED.format(script=script)
    with tempfile.TemporaryDirectory() as cache:
        return [float(in_new_process(program, NUMBA_CACHE_DIR=cache)) for _ in range(2)]


def first_call() -> None:
    rows = ([name, *cold_and_warm(script)] for name, script in SCRIPTS.items())
    print_table("Import and first calls, seconds", ["script", "empty cache", "warm cache"], rows)
