"""The tree of a run: valid ranks, honest error bars, and warnings that reach every caller."""

import warnings
import zlib
from collections import Counter

import networks
import numpy as np
import pytest
from cases import needs_shared
from models import arcs_of, ring
from pilots import hurry_the_walk, skip_the_checks
from scipy.stats import binom, chisquare

import bds_lit as bds
from bds_lit._sampling.agreement import Stretches, Sums, stretches_of
from bds_lit._sampling.chain import branches, pilot
from bds_lit._sampling.chain.compound import CompoundMove
from bds_lit._sampling.chain.metropolis import PenalizedWalk
from bds_lit._sampling.chain.moves import FreshScan, Mixture
from bds_lit._sampling.chain.scans import Scanner
from bds_lit._sampling.chain.watch import Watch
from bds_lit._sampling.chain.windows import Window
from bds_lit._sampling.mixing import Mixing

strict = pytest.mark.filterwarnings("error")
ROUTES = bds.datasets.airline_routes()


def correlated(rng, rho, shape):
    """Stationary normal chains along the second axis, with this autocorrelation."""
    values = rng.normal(size=shape)
    for i in range(1, shape[1]):
        values[:, i] = rho * values[:, i - 1] + (1 - rho**2) ** 0.5 * values[:, i]
    return values


def halves_of(values):
    stretches = Stretches()
    for number, half in enumerate(values.reshape(2 * len(values), -1, *values.shape[2:])):
        for part in np.array_split(half, 2):
            stretches.add(number, Sums.of(part))
    return stretches


@pytest.mark.parametrize("rho", [0, 0.5, 0.95])
def test_the_ratio_is_split_r_hat(rho):
    with warnings.catch_warnings(action="ignore"):
        import arviz
    values = 10 + correlated(np.random.default_rng(0), rho, (32, 40))
    ours = (1 + (halves_of(values).ratio() - 1) / 20) ** 0.5
    assert ours == pytest.approx(arviz.rhat(values, method="split"), rel=1e-8)


@pytest.mark.parametrize("rho", [0, 0.3, 0.5])
def test_the_error_bar_covers(rho):
    values = correlated(np.random.default_rng(0), rho, (32, 32, 4000))
    errors = values.std(axis=(0, 1)) / 32 * halves_of(values).inflation() ** 0.5
    assert 0.03 < (abs(values.mean(axis=(0, 1))) > 1.96 * errors).mean() < 0.07


@pytest.mark.parametrize("length", [4, 8, 32])
@strict
def test_luck_raises_no_alarm(length):
    rng = np.random.default_rng(0)
    shape = 32, length, 5000
    rare = rng.random(shape) < rng.choice([0.002, 0.01, 0.05], shape[2])
    for values in rng.normal(size=shape), rng.standard_cauchy(shape), 1.0 * rare:
        assert not halves_of(values).disagreeing().any()
    assert halves_of(correlated(rng, 0.99, (32, 32, 50))).disagreeing().all()


@pytest.mark.parametrize("n", [1, 19, 31, 32, 63, 100, 1023, 1024, 1100, 5000])
def test_every_sample_has_one_place(n):
    rng = np.random.default_rng(n)
    for _ in range(20):
        tree = branches.branches(n, branches.draw_seat(n, True, rng), ranked=True)
        stretch, ranked = np.full(n, -1), 0
        for branch in tree:
            cuts = [
                range(k, min(k + 7, branch.n_transitions))
                for k in range(0, branch.n_transitions, 7)
            ]
            for piece in (
                p for transitions in cuts for p in branches.pieces_of(branch, transitions, n)
            ):
                ranked += len(piece.transitions) * piece.ranked
                if piece.stretch is not None:
                    positions = np.array(piece.transitions) - branch.averaged.start
                    stretch[branches.rows_of(branch.number, positions)] = piece.stretch
        assert ranked == n and (stretch == stretches_of(branches.chains_of(n))).all()


@pytest.mark.parametrize("n", [5, 70, 1100])
def test_every_seat_is_equally_likely(n):
    rng = np.random.default_rng(0)
    seats = Counter(branches.draw_seat(n, True, rng) for _ in range(20 * max(n, 100)))
    assert len(seats) == n + 1 and chisquare(list(seats.values())).pvalue > 1e-5


def scan_of(kept, rng):
    window = Window(2, 1, 3, False) if kept.connection else None
    return Scanner(kept).arrange(kept.graph.edges, rng, window)


def walk_of(kept, rng):
    walk = PenalizedWalk.untuned(kept)
    walk.terms.penalties[:] /= 4
    return walk, kept.graph.edges.astype(np.int32)


def mixture_of(kept, rng):
    walk, edges = walk_of(kept, rng)
    return Mixture((FreshScan(Scanner(kept), None), CompoundMove(kept, kept.groups), walk)), edges


DENSE = bds.Graph(
    np.argwhere(np.tri(7, k=-1) > 0)[[0, 1, 2, 3, 4, 6, 7, 9, 10, 13, 15, 20]], 7, directed=False
)
PAIRED = ring(7, (1, 3), directed=True).edges.tolist() + [(1, 0), (4, 3)]
MOVES = {
    "quick scan, graph": (scan_of, DENSE, {}),
    "quick scan, digraph": (scan_of, ring(6, (1, 2), directed=True), {}),
    "quick scan, table": (scan_of, bds.realize(bds.Margins([3, 2, 2, 1], [3, 2, 1, 1, 1])), {}),
    "bucket scan": (scan_of, ring(8, (1, 3)), {"groups": [0, 0, 0, 0, 0, 1, 1, 1]}),
    "windows": (scan_of, bds.Graph(ring(12).edges[1:], 12, directed=False), {"connected": True}),
    "walk": (walk_of, ring(7, (1, 2, 3), directed=True), {"mutual": True}),
    "mixture": (
        mixture_of,
        bds.Graph(PAIRED[:7] + PAIRED[-2:], 7, directed=True),
        {"mutual": True, "groups": [0, 0, 1, 1, 1, 0, 0]},
    ),
}


def span_on(graph, rng):
    lengths = rng.random((graph.n_nodes,) * 2)

    def span(graph):
        return lengths[tuple(np.array(sorted(arcs_of(graph))).T)].sum()

    return span


@pytest.mark.filterwarnings("ignore::bds_lit.MixingWarning", "ignore::bds_lit.LowESSWarning")
@pytest.mark.filterwarnings("ignore:the statistic is the same")
@pytest.mark.parametrize(("name", "n"), [*((name, 9) for name in MOVES), ("quick scan, graph", 39)])
def test_the_rank_is_uniform_at_one_sweep(name, n, monkeypatch):
    make, graph, options = MOVES[name]

    def untuned(kept, steps, n, rng, stop):
        chain = pilot.Chain(*make(kept, rng), steps, Watch(kept, [], singly=False))
        return pilot.Piloted(chain, Mixing(steps, False))

    monkeypatch.setattr("bds_lit._sampling.choice.run_pilot", untuned)
    rng, places = np.random.default_rng(0), []
    span = span_on(graph, rng)
    for observed in bds.sample(bds.NullModel(graph, **options), 300, "exact", rng):
        model = bds.NullModel(observed, **options)
        test = bds.null_test(model, span, n, "greater", "chain", rng, 1, steps=1)
        above = np.count_nonzero(test._corrections.values > test.observed)
        ties = np.count_nonzero(test._corrections.values == test.observed)
        assert test.p_value == pytest.approx((1 + above + ties) / (n + 1))
        places.append(above + rng.integers(ties + 1))
    assert chisquare(np.bincount(np.array(places) * 10 // (n + 1), minlength=10)).pvalue > 1e-4


CALIBRATED = {
    "mutual": bds.NullModel(ring(7, (1, 2, 3), directed=True), mutual=True),
    "connected": bds.NullModel(bds.Graph(ring(40).edges[1:], 40, directed=False), connected=True),
}


@pytest.mark.filterwarnings("ignore::bds_lit.MixingWarning", "ignore::bds_lit.LowESSWarning")
@pytest.mark.filterwarnings("ignore:the statistic is the same")
@pytest.mark.parametrize("steps", [1, pytest.param(None, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", CALIBRATED)
def test_a_true_null_is_rejected_no_more_than_it_should_be(name, steps, monkeypatch):
    """The benchmark `calibration` does this at length."""
    if steps:
        skip_the_checks(monkeypatch)
        hurry_the_walk(monkeypatch)
    model, rng, trials = CALIBRATED[name], np.random.default_rng(0), 300 if steps else 60
    span = span_on(model.graph, rng)
    p = []
    for graph in bds.sample(model, trials, "exact", rng):
        own = bds.NullModel(graph, **{name: True})
        p.append(bds.null_test(own, span, 19, "greater", "chain", rng, 1, steps=steps).p_value)
    for level in 0.05, 0.25, 0.5:
        assert (np.array(p) <= level + 1e-9).sum() <= binom.isf(1e-4, trials, level)
    assert min(p) < 0.3


@needs_shared
@pytest.mark.parametrize("position", [0, 20])
@strict
def test_a_far_observed_graph_does_not_leak_into_the_spread(position, monkeypatch):
    graph, f = networks.read("email-Eu-core"), bds.stats.reciprocity
    seat = branches.Seat(3, position)
    monkeypatch.setattr("bds_lit._sampling.runs.chain_runs.draw_seat", lambda *arguments: seat)
    chain, guided = (
        bds.null_test(graph, f, method=method, seed=0) for method in ("chain", "guided")
    )
    assert chain.z > 100 and chain.p_value == pytest.approx(2 / 1001)
    assert abs(chain.mean - guided.mean) < 4 * np.hypot(chain.stderr, guided.stderr)
    assert chain.std == pytest.approx(guided.std, rel=0.12)


@pytest.fixture
def hasty(monkeypatch):
    """A pilot that sees nothing wrong with one sweep."""
    monkeypatch.setattr(pilot, "_length_of_scan", lambda trial, decay: (1, ""))


CALLS = {
    "sample": lambda graph, **more: bds.sample(graph, 1000, **more),
    "measure": lambda graph, **more: bds.measure(graph, bds.stats.transitivity, 1000, **more),
    "null_test": lambda graph, **more: bds.null_test(graph, bds.stats.transitivity, **more),
    "pair_test": bds.pair_test,
    "edge_probabilities": bds.edge_probabilities,
}


def nearly_rigid():
    rng = np.random.default_rng(0)
    fitness = 8 * rng.normal(size=60)
    linked = np.triu(rng.logistic(size=(60, 60)) < fitness[:, None] + fitness, 1)
    return bds.Graph(np.argwhere(linked), 60, directed=False)


@pytest.mark.parametrize("call", CALLS)
@strict
def test_every_caller_lengthens_twice_and_then_warns(call, hasty):
    with pytest.warns(bds.MixingWarning, match="with 4 sweeps .* the chains disagree") as caught:
        result = CALLS[call](nearly_rigid(), method="chain", seed=0)
    assert len(caught) == 1 and "steps=32" in str(caught[0].message)
    if call != "edge_probabilities":
        assert result.steps == 4 and len(result.plot_mixing().containers) == 32


@strict
def test_lengthening_can_mend_a_run_but_never_overrides_steps(hasty):
    assert bds.sample(ROUTES, 1000, "chain", seed=0).steps in (2, 4)
    with pytest.warns(bds.MixingWarning, match="the chains disagree"):
        assert bds.sample(ROUTES, 1000, "chain", seed=0, steps=1).steps == 1


@pytest.mark.filterwarnings("ignore::bds_lit.MixingWarning")
def test_each_statistic_has_its_own_error_bar(tmp_path):
    start = ROUTES.to_numpy()

    def f(graph):
        noise = np.random.default_rng(zlib.crc32(graph.edges.tobytes())).normal()
        return {"slow": start[*graph.edges.T].sum(), "quick": noise}

    found = bds.measure(ROUTES, f, 3000, "chain", seed=0, steps=1)
    assert found.ess[0] < 1000 < 1700 < found.ess[1] <= 3000
    bds.sample(ROUTES, 3000, "chain", seed=0, steps=1).save(tmp_path / "samples")
    again = bds.load(tmp_path / "samples").mean(f)
    assert again.value == pytest.approx(found.value) and again.stderr == pytest.approx(found.stderr)


@strict
def test_a_longer_run_begins_with_the_shorter_one():
    finches = bds.datasets.darwin_finches()
    short, long = (
        bds.sample(finches, n, "chain", seed=0, workers=w) for n, w in [(1100, 1), (9000, 3)]
    )
    assert (short._edges == long._edges[:1100]).all()


@strict
def test_a_test_of_pairs_reports_the_samples_that_sample_gives():
    finches = bds.datasets.darwin_finches()
    pairs = bds.pair_test(finches, 255, seed=0, method="chain")

    def shared(graph):
        return (graph.to_numpy() @ graph.to_numpy().T)[np.triu_indices(13, 1)]

    with pytest.warns(RuntimeWarning, match="the same on every sample"):
        test = bds.null_test(finches, shared, 255, "greater", "chain", seed=0)
    assert bds.sample(finches, 255, "chain", seed=0).mean(shared).value == pytest.approx(pairs.mean)
    assert pairs.std == pytest.approx(test.std) and pairs.p_value == pytest.approx(test.p_value)
