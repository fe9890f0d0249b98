import gc
import itertools
import logging
import os
import shutil
import sys

import pytest
from hypothesis import HealthCheck, settings

from olfactory_pursuit.files import CACHE_VARIABLE
from olfactory_pursuit.nodes.launching.environment import loopback_variables

from .support import ROOT, needs_a_builder, run

# Every run draws the same examples, and none is timed.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

_domains = itertools.count(os.getpid())
_WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
_WORKERS = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", 1))
# The copies of the package that tests install then find the kernels compiled.
os.environ.setdefault("NUMBA_CACHE_DIR", str(ROOT / "olfactory_pursuit" / "jit" / "__pycache__"))


class _Extras:
    """Skips a test that imports what rosdep cannot install. `make test` installs them all."""

    NAMES = ("dask", "defusedxml", "distributed", "gymnasium", "irsim", "openpyxl", "rosbags")

    def find_spec(self, name, *_):
        if name in self.NAMES:
            pytest.skip(f"{name} is not installed", allow_module_level=True)


sys.meta_path.append(_Extras())  # As the last finder, it is asked only for what is missing.


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests of real-time nodes come last, when no compiler takes the processor from them.

    The others go to the workers a file at a time, since a file's tests share fixtures and tables.
    """
    items.sort(key=lambda item: item.nodeid.startswith("test/ros/"))
    for item in items:
        if not item.nodeid.startswith("test/ros/"):
            item.add_marker(pytest.mark.xdist_group(item.module.__name__.removeprefix("test.")))


def pytest_collection_finish():
    # Or numba, which makes millions of objects, has every imported module searched for garbage.
    gc.freeze()
    gc.set_threshold(20_000, 20, 20)

    # Once ROS's `launch` is imported, new loggers keep their records from `caplog`.
    logging.setLoggerClass(logging.Logger)
    for name in [*logging.root.manager.loggerDict]:
        if name.startswith("olfactory_pursuit"):
            logging.getLogger(name).propagate = True


@pytest.fixture(scope="session", autouse=True)
def _keep_out_of_the_home_folder(tmp_path_factory):
    os.environ[CACHE_VARIABLE] = str(tmp_path_factory.mktemp("tables"))
    os.environ["ROS_LOG_DIR"] = str(tmp_path_factory.mktemp("ros_logs"))
    os.environ.update(loopback_variables())


@pytest.fixture(autouse=True)
def _restore_the_log():
    """The command sets logging up for a process of its own, and some tests run it in this one."""
    yield
    logging.disable(logging.NOTSET)
    logging.getLogger("olfactory_pursuit").setLevel(logging.NOTSET)


@pytest.fixture
def domain(monkeypatch):
    """A DDS domain of this test's own, below the ports that Linux hands out at random."""
    number = 30 + _WORKER + _WORKERS * (next(_domains) % (70 // _WORKERS))
    monkeypatch.setenv("ROS_DOMAIN_ID", str(number))
    return number


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty table cache."""
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(scope="session")
def example_site(tmp_path_factory):
    """A folder into which pip has installed the example of a plug-in."""
    needs_a_builder()
    folder = tmp_path_factory.mktemp("example")
    source = shutil.copytree(ROOT / "examples" / "chaser", folder / "source")
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--target", folder / "site")
    installed = run("install", *offline, source, command=[sys.executable, "-m", "pip"])
    assert installed.returncode == 0, installed.stderr
    return folder / "site"


@pytest.fixture
def example(example_site, monkeypatch):
    """This process and its children find that plug-in."""
    monkeypatch.syspath_prepend(example_site)
    monkeypatch.setenv("PYTHONPATH", str(example_site), prepend=os.pathsep)
