import sys

import pytest
from hypothesis import HealthCheck, settings

from calclib.run.kernel.lean_start import lean_start

lean_start()
_MAIN = sys.modules["__main__"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def kernel():
    from calclib.run.kernel.session import Kernel

    with Kernel() as running:
        yield running


@pytest.fixture(scope="session", autouse=True)
def own_jupyter_data(tmp_path_factory):
    """`calclib lab` signs its copies, which must not enter the user's own list of trust."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_DATA_DIR", str(tmp_path_factory.mktemp("jupyter")))
        yield


@pytest.fixture(autouse=True)
def own_main_module(monkeypatch):
    """An IPython shell in this process replaces it, and a batch could then start no worker."""
    monkeypatch.setitem(sys.modules, "__main__", _MAIN)
