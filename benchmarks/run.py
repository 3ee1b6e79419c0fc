"""Print the tables behind docs/benchmarks.md. Arguments, if any, choose among the sections."""

import os
import sys
from pkgutil import resolve_name

# A section's module is imported when it runs, so it needs only the peers that it uses.
SECTIONS = {
    "digraphs": "rivals:digraphs",
    "graphs": "rivals:graphs",
    "tables": "rivals:tables",
    "defaults": "defaults:defaults",
    "paper": "sampling:paper",
    "uniform": "sampling:uniform_degrees",
    "scaling": "sampling:scaling",
    "million": "sampling:million",
    "threads": "sampling:threads",
    "building": "building:building",
    "counting": "building:counting",
    "corpus": "corpus:corpus",
    "limits": "limits:limits",
    "chain": "chain_speed:against_rivals",
    "chain-threads": "chain_speed:threads",
    "hard-models": "chain_accuracy:hard",
    "quiet": "chain_accuracy:quiet",
    "models": "null_models:speed",
    "model-scaling": "null_models:scaling",
    "calibration": "calibration:calibration",
    "weighted-models": "weighted_speed:weighted_models",
    "weighted-scaling": "weighted_scaling:weighted_scaling",
    "weighted-calibration": "weighted_calibration:weighted_calibration",
    "weighted-means": "weighted_means:weighted_means",
    "false-discoveries": "discoveries:false_discoveries",
    "published": "published:published",
    "statistics": "analysis:statistics",
    "weighted-statistics": "weighted_statistics:weighted_statistics",
    "whole-tests": "whole_tests:whole_tests",
    "reading": "reading_speed:reading",
    "reading-weights": "reading_speed:reading_weights",
    "first-call": "first_call:first_call",
    "stopping": "stopping:stopping",
}


def main(chosen: list[str]) -> None:
    if unknown := set(chosen) - set(SECTIONS):
        sys.exit(f"unknown sections {sorted(unknown)}; choose from {list(SECTIONS)}")
    # One thread for everyone; these are read when the libraries load.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    for name in chosen or SECTIONS:
        resolve_name(SECTIONS[name])()


if __name__ == "__main__":
    main(sys.argv[1:])
