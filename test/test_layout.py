"""The shape of the package, and the docs' hold on it."""

import ast
import importlib.util
import operator
import re
from pathlib import Path

import pytest
from catkin_pkg.package import parse_package

import olfactory_pursuit
from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES
from olfactory_pursuit.settings.reference import markdown_table

from .support import ROOT

PACKAGE = ROOT / "olfactory_pursuit"
FOUNDATION = {"errors", "files", "jit", "output", "processes", "settings"}
FOUNDATION |= {"spreadsheet", "streams", "text"}
ROBOT = {"model", "sensing", "belief", "policies"}
MAY_IMPORT = {
    **{name: set() for name in FOUNDATION},
    "model": set(),
    "sensing": {"model"},
    "belief": {"model", "sensing"},
    "policies": {"model", "belief"},
    "driving": {"model"},
    "searcher": ROBOT,
    "locating": {"model", "belief", "sensing", "driving", "searcher", "study", "view"},
    "view": {"model"},
    "simulation": {*ROBOT, "driving", "searcher"},
    "inputs": {"model", "policies", "simulation"},
    "gym": {*ROBOT, "searcher", "simulation", "view"},
    "study": {*ROBOT, "inputs", "searcher", "simulation", "view"},
    "nodes": {*ROBOT, "driving", "inputs", "simulation", "view"},
}
ROS = re.compile(r"rclpy|\w+_(msgs|srvs|interfaces)|launch(_ros)?")


def imports(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from ([*module.split("."), alias.name] for alias in node.names)


def files_of(layer):
    return list((PACKAGE / layer).rglob("*.py")) or [PACKAGE / f"{layer}.py"]


def test_every_layer_has_a_rule():
    layers = {path.stem for path in PACKAGE.iterdir() if path.suffix == ".py" or path.is_dir()}
    assert {layer for layer in layers if not layer.startswith("_")} == {*MAY_IMPORT, "cli"}


@pytest.mark.parametrize("layer", sorted(MAY_IMPORT))
def test_imports_run_one_way(layer):
    used = {
        name[1] for path in files_of(layer) for name in imports(path) if name[0] == PACKAGE.name
    }
    assert used <= MAY_IMPORT[layer] | FOUNDATION | {layer}


def test_only_the_nodes_import_ros_and_the_manifest_names_all_that_they_use():
    manifest = parse_package(str(ROOT), warnings=(warnings := []))
    assert warnings == []
    assert manifest.version == olfactory_pursuit.__version__
    assert manifest.get_build_type() == "ament_python"
    for path in PACKAGE.rglob("*.py"):
        ros = {name[0] for name in imports(path) if ROS.fullmatch(name[0])}
        assert PACKAGE / "nodes" in path.parents or not ros, path
        # olfaction_msgs has no rosdep key. It is imported only for a topic that carries it.
        assert ros - {"olfaction_msgs"} <= {depend.name for depend in manifest.exec_depends}


def test_no_robot_node_can_reach_the_simulation():
    waiting, seen = [PACKAGE / "nodes" / f"{name}.py" for name in ROBOT_NODES], set()
    while waiting:
        seen.add(path := waiting.pop())
        assert '"sim/' not in path.read_text(encoding="utf-8")
        for name in imports(path):
            assert name[:2] != [PACKAGE.name, "simulation"], path
            if name[:2] == [PACKAGE.name, "nodes"]:
                modules = (ROOT.joinpath(*part).with_suffix(".py") for part in (name, name[:-1]))
                waiting += set(filter(Path.exists, modules)) - seen
    assert PACKAGE / "nodes" / "messages" / "codecs.py" in seen


def test_each_equation_in_the_docs_leads_to_a_function():
    method = (ROOT / "docs" / "method.md").read_text(encoding="utf-8")
    rows = re.findall(r"\| `([\w.]+)` in `([\w/]+)\.py` \|", method)
    assert len(rows) > 15
    for name, path in rows:
        module = importlib.import_module(f"{PACKAGE.name}.{path.replace('/', '.')}")
        assert callable(operator.attrgetter(name)(module))


def test_the_docs_list_the_settings_and_the_public_api():
    assert markdown_table() in (ROOT / "docs" / "parameters.md").read_text(encoding="utf-8")
    usage = (ROOT / "docs" / "usage.md").read_text(encoding="utf-8")
    for name in olfactory_pursuit.__all__:
        assert getattr(olfactory_pursuit, name).__name__ == name
        assert f"| `{name}" in usage
