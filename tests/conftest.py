import gc
import os
from pathlib import Path

# Tests run side by side, and the matrices are small.
os.environ.setdefault("OMP_NUM_THREADS", "1")

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")
# Looking through all that the packages import would take a tenth of the tests' time.
gc.set_threshold(100_000)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def cache_apart_from_the_users(tmp_path_factory):
    from running import ENVIRONMENT

    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:  # The workers share the folder above theirs.
        folder = folder.parent
    os.environ["NUMIT_CACHE"] = ENVIRONMENT["NUMIT_CACHE"] = str(folder / "cache")


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("NUMIT_TEST_DATA")
    if not folder:
        pytest.skip("set NUMIT_TEST_DATA to a folder that holds eegmat/ and formats/")
    return Path(folder).resolve()


@pytest.fixture
def server():
    from serving import serving

    with serving() as running:
        yield running
