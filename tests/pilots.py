"""Cheaper pilots, for tests that are about something else."""

from bds_lit._sampling import choice
from bds_lit._sampling.chain import penalties, pilot
from bds_lit._sampling.chain.thinning import Verdict
from bds_lit._sampling.weighted import weighted_moves, weighted_pilot


def skip_the_checks(monkeypatch):
    """For calls that give `steps`, where the checks decide only whether to warn.

    The moves are still chosen and tuned from the observed graph, so the samples keep their law.
    """

    def length_as_given(setup, chain):
        assert setup.steps is not None
        return setup.steps, Verdict()

    def interval_as_given(trial, steps, n):
        assert steps is not None
        return steps, weighted_pilot.Doubt()

    monkeypatch.setattr(pilot, "find_starts", lambda *arguments: [])
    monkeypatch.setattr(pilot, "find_length", length_as_given)
    monkeypatch.setattr(weighted_moves, "annealed_starts", lambda *arguments: [])
    monkeypatch.setattr(weighted_moves, "real_starts", lambda *arguments: [])
    monkeypatch.setattr(weighted_pilot, "_find_interval", interval_as_given)


LENGTHS = "ROUND_IN_SWEEPS", "SHORTEST_ROUND", "LONGEST_ROUND", "STAGE_IN_SWEEPS", "LONGEST_STAGE"


def hurry_the_walk(monkeypatch):
    """The penalties are then rougher, and second starts rarer. Neither changes the law."""
    for name in LENGTHS:
        monkeypatch.setattr(penalties, name, getattr(penalties, name) // 10)


_RUN = {}


def share_pilots(monkeypatch):
    """Run no pilot twice on the same model, with the same arguments and random numbers."""

    def run_once(kept, steps, n, rng, stop):
        key = id(kept), steps, n, repr(rng.bit_generator.state)
        if key not in _RUN:  # `kept` is stored so that nothing else can get its id
            _RUN[key] = kept, pilot.run_pilot(kept, steps, n, rng, stop), rng.bit_generator.state
        _, piloted, state = _RUN[key]
        rng.bit_generator.state = state
        return piloted

    monkeypatch.setattr(choice, "run_pilot", run_once)
