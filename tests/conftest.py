"""Settings for the whole suite."""

import gc
import os

import pytest

# The tests' jobs are small, so left alone they would never reach the machine code.
os.environ.setdefault("BDS_LIT_KERNELS", "compiled")

# These files take half a minute or more. They go first, so that the workers finish together.
LONG_FILES = {
    "test_benchmarks",
    "test_cache",
    "test_chain",
    "test_chain_runs",
    "test_enclaves",
    "test_fallbacks",
    "test_file_limits",
    "test_guided_sampler",
    "test_hard_models",
    "test_install",
    "test_many_tests",
    "test_marking",
    "test_model_runs",
    "test_models_exactly",
    "test_modes",
    "test_reproduce",
    "test_stopping",
    "test_weighted_laws",
    "test_weighted_mixing",
}


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.stem not in LONG_FILES)


@pytest.fixture(scope="module", autouse=True)
def frozen_heap():
    """Spare the garbage collector the libraries, and what earlier files have cached."""
    gc.collect()
    gc.freeze()
