"""The package as users install it, run away from the checkout."""

import os
import shutil
import sys

import pytest
import yaml

from olfactory_pursuit import __version__, evaluate
from olfactory_pursuit.nodes.launching.graph import NODES
from olfactory_pursuit.nodes.main import SHARED

from .support import ROOT, needs_a_builder, run, run_json, world

PIP = [sys.executable, "-m", "pip"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]
ALONE = ["--ignore-installed", "--no-compile"]


def succeed(*words, **options):
    result = run(*words, command=[], **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture
def source(tmp_path):
    litter = (".*", "__pycache__", "*.egg-info", "build", "install", "log", "*.gif")
    return shutil.copytree(ROOT, tmp_path / "src" / "op", ignore=shutil.ignore_patterns(*litter))


def files_in(package):
    paths = (path.relative_to(package) for path in package.rglob("[!.]*") if path.is_file())
    return {path for path in paths if "__pycache__" not in path.parts}


def assert_it_holds_every_file(prefix):
    """Worlds, maps, robots and launch files go to share/. Networks and weights go with the code."""
    (package,) = prefix.glob("**/*-packages/olfactory_pursuit")
    assert files_in(package) == files_in(ROOT / package.name)
    assert {path.stem for path in package.rglob("*.npz")} >= {"periodic", "ambush", "walls"}
    (share,) = prefix.glob("**/share/olfactory_pursuit")
    for folder in ("config", "launch", "sim"):
        assert files_in(share / folder) == files_in(ROOT / folder)
    return package


def assert_it_pursues(command, **options):
    printed = run_json("sim", "discrete", "--fast", "--seed", 0, command=command, **options)
    assert printed["steps"] == evaluate(world({"seed": 0}), 1).steps[0]


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_pip_installs_a_package_that_runs(source, tmp_path, domain, route):
    needs_a_builder()
    if route == "wheel":
        succeed(*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, source)
        (requirement,) = tmp_path.glob("*.whl")
    else:
        for words in ("init", "add .", "-c user.name=t -c user.email=t@t.invalid commit -m all"):
            succeed("git", *words.split(), cwd=source)
        requirement = f"git+{source.as_uri()}"
    prefix = tmp_path / "prefix"
    succeed(*PIP, "install", *OFFLINE, *ALONE, "--prefix", prefix, requirement)
    shutil.rmtree(source)

    package = assert_it_holds_every_file(prefix)
    search_path = os.pathsep.join([str(package.parent), os.environ.get("PYTHONPATH", "")])
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": search_path}}
    where = "from olfactory_pursuit.files import bundled; print(bundled('config', 'pursuit.rviz'))"
    config = succeed(sys.executable, "-c", where, **options).strip()
    assert config.startswith(str(prefix)) and os.path.isfile(config)
    command = [next(prefix.glob("**/bin/olfactory-pursuit"))]
    assert run_json("settings", "office", command=command, **options)["arena.map"]
    if route == "git":  # This goes through a wheel too.
        assert_it_pursues(command, **options)


def test_colcon_builds_a_package_that_runs(source, tmp_path, domain):
    pytest.importorskip("colcon_ros")
    succeed(sys.executable, "-m", "colcon", "build", cwd=tmp_path)
    shutil.rmtree(source)
    prefix = tmp_path / "install" / "olfactory_pursuit"
    executables = {path.name for path in (prefix / "lib" / "olfactory_pursuit").iterdir()}
    assert executables == {*NODES, *SHARED, "guard", "olfactory-pursuit"}
    assert_it_holds_every_file(prefix)

    sourced = ["bash", "-c", '. install/setup.bash && "$@"', "bash"]
    assert succeed(*sourced, "which", "olfactory-pursuit", cwd=tmp_path).startswith(str(prefix))
    assert_it_pursues([*sourced, "olfactory-pursuit"], cwd=tmp_path)


@pytest.mark.parametrize("sourced", [True, False])
def test_make_installs_ros_wheels_only_where_there_is_no_ros(source, sourced):
    environment = {"PATH": os.environ["PATH"]} | ({"ROS_DISTRO": "jazzy"} if sourced else {})
    no_packages = f"PYTHON={sys.executable} -S"
    plan = succeed("make", "--dry-run", "demo", no_packages, cwd=source, env=environment)
    assert ("'.[plot]'" if sourced else "'.[ros,plot]'") in plan


def test_the_citation_names_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == __version__
