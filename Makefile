PYTHON ?= python3
DEMO_SEED ?= 21
STUDY ?= study

# The ROS wheels would shadow a sourced ROS, so that case has an environment of its own.
FOUND_RCLPY := $(shell $(PYTHON) -c "import importlib.util as u; s = u.find_spec('rclpy'); \
	print('yes' if s and '/.venv/' not in (s.origin or '') else '')")
ifeq ($(strip $(ROS_DISTRO)$(AMENT_PREFIX_PATH)$(FOUND_RCLPY)),)
VENV := .venv
EXTRAS := ros,plot
else
VENV := .venv-$(or $(ROS_DISTRO),sourced)
EXTRAS := plot
# Its messages are compiled against its own numpy, whose major version must therefore stay.
KEEP_NUMPY := $(shell $(PYTHON) -c "import numpy; \
	print('numpy==' + numpy.__version__.split('.')[0] + '.*')" 2>/dev/null)
endif
PIP_INSTALL := $(VENV)/bin/python -m pip install --quiet --disable-pip-version-check \
	$(if $(KEEP_NUMPY),'$(KEEP_NUMPY)') --editable

.PHONY: demo install test lint benchmark reference scenarios policies clean

demo: install
	$(VENV)/bin/olfactory-pursuit sim discrete --fast --seed $(DEMO_SEED) --record demo.gif

install: $(VENV)/.installed

# A sourced ROS brings pytest plugins that do not load in a current pytest.
# The other two variables speed up the start of the hundreds of processes that the tests run.
test: $(VENV)/.developer
	PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= \
		$(VENV)/bin/python -m pytest -p xdist.plugin -n 3 --dist loadgroup --no-loadscope-reorder \
		$(PYTEST_ARGS)

lint: $(VENV)/.developer
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

benchmark: install
	$(VENV)/bin/python -m benchmark $(if $(OTTO),"$(OTTO)")
	$(VENV)/bin/python -m benchmark.node_memory

reference: install
	$(VENV)/bin/python -m benchmark.search_times
	$(VENV)/bin/python -m benchmark.room

scenarios: install
	$(VENV)/bin/python -m benchmark.scenarios $(if $(OTTO),--otto "$(OTTO)")

policies: install
	$(VENV)/bin/olfactory-pursuit reproduce --out "$(STUDY)"
	$(VENV)/bin/python -m benchmark.policies "$(STUDY)"
	$(if $(POMDPSOL),$(VENV)/bin/python -m benchmark.sarsop "$(POMDPSOL)")

clean:
	rm -rf .venv .venv-* build dist *.egg-info demo.gif

$(VENV)/.created:
	$(PYTHON) -m venv $(VENV)
ifneq ($(VENV),.venv)
	$(PYTHON) -c "import site; print(*site.getsitepackages(), sep='\n')" > \
		"$$($(VENV)/bin/python -c "import site; print(site.getsitepackages()[0])")/sourced_ros.pth"
endif
	@touch $@

$(VENV)/.installed: $(VENV)/.created setup.py
	$(PIP_INSTALL) '.[$(EXTRAS)]'
	@touch $@

# Most of these modules are never imported, so they are compiled when they are.
$(VENV)/.developer: $(VENV)/.created setup.py
	$(PIP_INSTALL) '.[$(EXTRAS),test,lint]' --no-compile
	@touch $@ $(VENV)/.installed
