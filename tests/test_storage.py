"""Saved ensembles open whole, or fail clearly."""

from pathlib import Path

import numpy as np
import pytest

import bds_lit as bds
from bds_lit.datasets import D8

VERSION_1 = Path(__file__).parent / "data" / "ensemble-v1.npz"
VERSION_2 = VERSION_1.with_name("ensemble-v2.npz")
VERSION_3 = VERSION_1.with_name("ensemble-v3.npz")
TRIANGLE_AND_SQUARE = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 6), (6, 3)]


@pytest.mark.parametrize(
    "seq",
    [
        D8,
        bds.Degrees([2, 1, 1, 0], labels=[7, "7", ("x", (1.5, None)), "Zürich\0"]),
        bds.Margins([1, 1], [1, 1], labels=list(np.array([0, 1, 0, 1]))),
        bds.Degrees([]),
    ],
)
def test_round_trip(seq, tmp_path):
    ensemble = bds.sample(seq, 20, "paper", seed=0)
    ensemble.save(tmp_path / "samples")
    again = bds.load(str(tmp_path / "samples"))
    assert (again.sequence, again.sequence.labels, again.method) == (seq, seq.labels, "paper")
    assert all(np.array_equal(a.edges, b.edges) for a, b in zip(again, ensemble, strict=True))
    assert np.array_equal(again.log_weights, ensemble.log_weights)


def test_version_1_still_opens():
    """Never regenerate this file: it stands for the ones that users have."""
    ensemble = bds.load(VERSION_1)
    assert (ensemble.sequence, ensemble.method, len(ensemble)) == (D8, "paper", 20)
    for graph, log_weight in zip(ensemble, ensemble.log_weights):
        assert bds.trace(D8, graph.edges).log_weight == pytest.approx(log_weight)


def pinned_model():
    arcs = [(i, (i + j) % 7) for i in range(7) for j in (1, 3)] + [(1, 0)]
    graph = bds.Graph(arcs, 7, directed=True, labels=[*"abcdef", ("g", 7)])
    return bds.NullModel(graph, True, "strong", [*"xxxxyyy"], [*"pppppqp"], [(0, 2)], [(2, 3)])


def test_version_2_still_opens():
    """Never regenerate this file either."""
    ensemble = bds.load(VERSION_2)
    assert (ensemble.model, ensemble.method, ensemble.steps) == (pinned_model(), "chain", 500)
    assert len(ensemble) == 20 and set(ensemble) == set(bds.realizations(pinned_model()))
    assert not ensemble.log_weights.any()
    assert ensemble.plot_mixing().lines[0].get_xdata()[1] == 250
    assert bds.load(VERSION_1).model is None


def test_version_3_still_opens():
    """Nor this one."""
    ensemble = bds.load(VERSION_3)
    model = bds.NullModel(bds.Graph(TRIANGLE_AND_SQUARE, 7, directed=False), triads=True)
    assert (ensemble.model, ensemble.steps, len(ensemble)) == (model, 300, 70)
    assert str(ensemble).endswith("from 3 chains") and len(ensemble.plot_mixing().containers) == 3
    assert ensemble.mean(bds.stats.transitivity).value == pytest.approx(3 / 7)


@pytest.mark.filterwarnings("ignore::bds_lit.LowESSWarning")
def test_version_2_saved_again_loses_nothing(tmp_path):
    old = bds.load(VERSION_2)
    old.save(tmp_path / "samples")
    again = bds.load(tmp_path / "samples")
    assert str(again) == str(old) and list(again) == list(old) and again.model == old.model
    curves = (ensemble.plot_mixing().lines[0].get_xydata() for ensemble in (old, again))
    assert np.array_equal(*curves)
    assert again.mean(bds.stats.transitivity).ess == 20


@pytest.mark.parametrize(
    "changes",
    [
        {"chains": np.zeros(69, int)},
        {"chains": np.zeros(70)},
        {"compared_means": np.zeros(2)},
        {"second_starts": -2},
    ],
)
def test_wrong_chains(changes, tmp_path):
    with np.load(VERSION_3) as archive:
        np.savez(tmp_path / "wrong.npz", **dict(archive) | changes)
    with pytest.raises(ValueError, match="damaged"):
        bds.load(tmp_path / "wrong.npz")


@pytest.mark.parametrize("method", ["guided", "chain", "exact"])
def test_a_model_comes_back(method, tmp_path):
    table = bds.realize(bds.Margins([2, 2, 1], [2, 1, 1, 1]))
    models = [bds.NullModel(table), bds.NullModel(table, groups=[0, 0, 1, 0, 0, 1, 1]), D8]
    for model in [*models, pinned_model()][: 3 + (method != "guided")]:
        (ensemble := bds.sample(model, 20, method, seed=0))[2:].save(tmp_path / "samples")
        again = bds.load(tmp_path / "samples")
        assert (again.model, again.steps) == (ensemble.model, ensemble.steps)
        assert str(again) == str(ensemble[2:]) and list(again) == list(ensemble[2:])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"groups": np.arange(7)}, r"graph \d+ is not in the stored model"),
        ({"forbidden": np.array([[0, 1]])}, "is forbidden"),
        ({"observed": np.array([[0, 1]])}, "damaged"),
        ({"connected": "very"}, "damaged"),
        ({"steps": 0}, "steps must be at least 1"),
    ],
)
def test_a_wrong_model(changes, message, tmp_path):
    with np.load(VERSION_2) as archive:
        np.savez(tmp_path / "wrong.npz", **dict(archive) | changes)
    with pytest.raises(ValueError, match=message):
        bds.load(tmp_path / "wrong.npz")


@pytest.mark.parametrize("directed", [True, False])
def test_triads_come_back_and_are_checked(directed, tmp_path):
    hexagon = bds.Graph([(i, (i + 1) % 6) for i in range(6)], 6, directed=directed)
    model = bds.NullModel(hexagon, triads=True)
    bds.sample(model, 5, "exact", seed=0).save(tmp_path / "samples.npz")
    assert bds.load(tmp_path / "samples.npz").model == model
    with np.load(tmp_path / "samples.npz") as archive:
        arrays = dict(archive)
    assert arrays["version"] == 3 and arrays["triads"] and arrays["mutual"] == directed

    arrays["edges"][3] = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)]
    np.savez(tmp_path / "wrong.npz", **arrays)
    with pytest.raises(ValueError, match="graph 3 is not in the stored model"):
        bds.load(tmp_path / "wrong.npz")
    del arrays["triads"]
    np.savez(tmp_path / "wrong.npz", **arrays)
    with pytest.raises(ValueError, match="option 'triads'"):
        bds.load(tmp_path / "wrong.npz")


def test_no_damage_goes_unnoticed(tmp_path):
    good, path, expected = VERSION_1.read_bytes(), tmp_path / "bad.npz", bds.load(VERSION_1)
    flipped = (good[:i] + bytes([good[i] ^ 1]) + good[i + 1 :] for i in range(0, len(good), 7))
    for data in [*(good[:cut] for cut in range(0, len(good), 97)), *flipped]:
        path.write_bytes(data)
        try:
            found = bds.load(path)
        except ValueError as error:
            assert "bad.npz" in str(error)
        else:  # the flip hit a time stamp, or the like
            assert (
                list(found) == list(expected) and (found.log_weights == expected.log_weights).all()
            )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 4}, "newer bds_lit"),
        ({"version": 3}, "damaged"),
        ({"version": 2}, "damaged"),
        ({"format": "other"}, "not written by"),
        ({"edges": np.zeros((20, 7, 2), int)}, "graph 0 is not"),
        ({"edges": np.full((20, 7, 2), 2**32)}, "graph 0 is not"),
        ({"log_weights": np.zeros(19)}, "do not match"),
        ({"log_weights": np.full(20, np.nan)}, "not finite"),
        ({"labels": np.array([{}], object)}, "allow_pickle"),
    ],
)
def test_wrong_contents(changes, message, tmp_path):
    with np.load(VERSION_1) as archive:
        np.savez(tmp_path / "wrong.npz", **dict(archive) | changes)
    with pytest.raises(ValueError, match=message):
        bds.load(tmp_path / "wrong.npz")


def test_a_failed_save_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def disk_full(file, **arrays):
        file.write(b"half")
        raise OSError("no space left")

    (path := tmp_path / "samples.npz").write_bytes(b"old")
    with pytest.raises(TypeError, match="cannot save the label"):
        bds.sample(bds.Degrees([0], labels=[object()]), 1).save(path)
    monkeypatch.setattr(np, "savez", disk_full)
    with pytest.raises(OSError, match="no space"):
        bds.sample(D8, 1).save(path)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"old"
