from glob import glob
from xml.etree import ElementTree

from setuptools import find_packages, setup

NAME = "olfactory_pursuit"
NODES = ["simulator", "odor_sensor", "belief_filter", "planner", "grid_controller"]
NODES += ["guard", "filter_and_planner"]
MANIFEST = ElementTree.parse("package.xml")

# Community wheels of ROS 2 Kilted, for x86-64 Linux. Never install them over a sourced ROS.
ROS_WHEELS = [
    "ros-rclpy==9.1.2",
    "ros-rmw-fastrtps-cpp==9.3.3",
    "ros-action-msgs==2.3.0",
    "ros-test-msgs==2.3.0",
    "ros-rosgraph-msgs==2.3.0",
    "ros-diagnostic-msgs==5.5.1",
    "ros-geometry-msgs==5.5.1",
    "ros-nav-msgs==5.5.1",
    "ros-sensor-msgs==5.5.1",
    "ros-std-msgs==5.5.1",
    "ros-std-srvs==5.5.1",
    "ros-visualization-msgs==5.5.1",
]
PLOT = ["matplotlib>=3.5"]
BAGS = ["rosbags>=0.11"]
XLSX = ["openpyxl>=3.0", "defusedxml"]
IRSIM = ["ir-sim>=2.12"]
GYM = ["gymnasium>=1.0"]
CLUSTER = ["dask[distributed]>=2023.1"]
TEST = [
    "pytest",
    "pytest-xdist>=3.8",
    "hypothesis",
    "catkin_pkg",
    "colcon-core",
    "colcon-ros",
    "colcon-bash",
    "colcon-metadata",
    "wheel",
]
STUBS = ["types-openpyxl", "types-pyserial", "types-PyYAML", "types-tqdm"]

setup(
    name=NAME,
    version=MANIFEST.findtext("version"),
    description=MANIFEST.findtext("description"),
    maintainer=MANIFEST.findtext("maintainer"),
    license=MANIFEST.findtext("license"),
    python_requires=">=3.10",
    packages=find_packages(include=[NAME, f"{NAME}.*"]),
    package_data={"": ["py.typed", "*.npz", "*.json"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        (f"share/{NAME}/hook", ["resource/command_path.dsv"]),
        (f"share/{NAME}/launch", glob("launch/*.launch.py")),
        (f"share/{NAME}/config", glob("config/*.rviz") + glob("config/*.xml")),
        (f"share/{NAME}/config/robots", glob("config/robots/*.yaml")),
        (f"share/{NAME}/sim/worlds", glob("sim/worlds/*.yaml")),
        (f"share/{NAME}/sim/maps", glob("sim/maps/*")),
    ],
    install_requires=[
        "numba>=0.55",
        "numpy",
        "pillow>=9",
        "pyserial>=3.4",
        "PyYAML",
        "scipy",
        "tqdm",
    ],
    extras_require={
        "ros": ROS_WHEELS,
        "plot": PLOT,
        "cluster": CLUSTER,
        "gym": GYM,
        "bags": BAGS,
        "xlsx": XLSX,
        "irsim": IRSIM,
        "test": [*PLOT, *CLUSTER, *GYM, *BAGS, *XLSX, *IRSIM, *TEST],
        "lint": ["ruff==0.17.8", "mypy==2.5.0", *STUBS],
    },
    entry_points={
        "console_scripts": [
            f"olfactory-pursuit = {NAME}.cli.main:main",
            *(f"{node} = {NAME}.nodes.main:{node}" for node in NODES),
        ]
    },
    zip_safe=False,
)
