import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from olfactory_pursuit import InputError, Settings, load_world
from olfactory_pursuit.files import bundled
from olfactory_pursuit.model import PursuitModel
from olfactory_pursuit.settings import DECLARED, parse_assignments, settings_from
from olfactory_pursuit.settings.world_file import parse_world

HEADER = "/**:\n  ros__parameters:\n"
CLEAN = HEADER + "    # λ\n    odor:\n      rate: 1e-05\n      length_scale: 3\n    seed: 7.0\n"


def refusal(function, *arguments):
    with pytest.raises(InputError) as caught:
        function(*arguments)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def test_the_defaults_are_the_discrete_world_except_that_nothing_starts_by_itself():
    assert load_world("discrete") == Settings(autostart=True)
    assert not Settings().autostart


def test_every_default_is_allowed():
    assert settings_from(Settings().to_dict()) == Settings()


def test_overrides_beat_the_file_and_the_file_beats_defaults():
    settings = load_world("discrete", {"odor.rate": 2}, defaults={"max_steps": 5, "seed": 9})
    assert (settings.odor.rate, settings.max_steps, settings.seed) == (2.0, 20000, 9)


def test_assumptions_change_the_robots_world_alone():
    settings = settings_from({"target.persistence": 4, "assume.odor.rate": 3})
    assert (settings.odor.rate, settings.assumed().odor.rate) == (1, 3)
    assert settings.assumed().target.persistence == 4
    assert settings_from(settings.to_dict()) == settings


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"target.persistance": 5}, "did you mean target.persistence?"),
        ({"persistence": 5}, "did you mean target.persistence?"),
        ({"zzz": 5}, "olfactory-pursuit settings"),
        ({"policy": "greedy"}, "policy.name"),
        ({"policy.name": "my policy"}, "one of hybrid, best, infotaxis"),
        ({"policy.weight": 1.5}, "policy.weight must be a number from 0 to 1"),
        ({"odor.rate": float("nan")}, "odor.rate must be a number"),
        ({"odor.rate": ".nan"}, "odor.rate must be a number"),
        ({"odor.rate": "1e9999"}, "odor.rate must be a number"),
        ({"odor.rate": True}, "odor.rate must be a number"),
        ({"odor.rate": "0,5"}, "comma"),
        ({"arena.width": 20.5}, "whole number"),
        ({"target.persistence": 0.5}, "below one step"),
        ({"step_period": 30}, "below one step"),
        ({"assume.target.persistence": 0.5}, "assume.target.persistence"),
        ({"target.motion": "continuous", "target.persistence": 0.09}, "a tenth of a step"),
        ({"odor.plume": "tracers", "odor.rate": 1e6}, "limit is 100000"),
        ({"odor.likelihood": "disk"}, "one of smoluchowski, cell, disc"),
        ({"odor.length_scale": 0.5}, "half a cell"),
        ({"arena.cell": 6}, "half a cell"),
        ({"arena.width": 10**6}, "to 2000"),
        ({"arena.width": 501, "arena.height": 500}, "limit is 250000"),
        ({"target.speed": 6}, "set it to 1 to match the robot"),
        ({"target.capture_radius": 40}, "covers the whole arena"),
    ],
)
def test_bad_values_get_the_cause_and_the_cure(values, words):
    assert words in refusal(settings_from, values)


def test_a_misspelt_policy_gets_the_list_of_names():
    message = refusal(load_world, "discrete", {"policy.name": "hybird"})
    assert "one of hybrid, best, infotaxis, greedy, random" in message


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1253"),
        CLEAN.replace("\n", "\r\n").encode(),
        ("---\n" + CLEAN + "    use_sim_time: true\n\n").encode(),
        (HEADER + "    odor.rate: '0.00001'\n    odor.length_scale: 3.\n    seed: 007").encode(),
    ],
)
def test_a_world_reads_the_same_however_it_was_saved(content):
    values = parse_world(content)
    assert values == {"odor.rate": 1e-5, "odor.length_scale": 3.0, "seed": 7}
    assert [type(value) for value in values.values()] == [float, float, int]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "/**"),
        ("odor:\n  rate: 2\n", "found 'odor'"),
        (HEADER + "    seed: 1\nplanner:\n  ros__parameters: {seed: 2}\n", "found 'planner'"),
        (HEADER + "\tseed: 1\n", "line 3"),
        (HEADER + "    seed:1\n", "a space after"),
        (HEADER + "    odor: {rate: 1}\n    odor.rate: 2\n", "twice"),
        (HEADER + "    oder:\n      rate: 1\n", "did you mean odor.rate?"),
        (HEADER + "    seed: [1, 2]\n", "seed must be"),
        (HEADER + "    seed:\n", "seed must be"),
        (HEADER + "    odor: &loop {rate: *loop}\n", "odor.rate must be"),
        (HEADER + "    seed: !!python/name:os.getpid ''\n", "seed must be"),
        ("[" * 5000, "not YAML"),
        ("\x01\x02", "not YAML"),
    ],
)
def test_a_malformed_world_is_explained(text, words):
    assert words in refusal(parse_world, text.encode())


def test_a_world_that_cannot_be_read_is_named(tmp_path):
    (tmp_path / "big.yaml").write_text("#" * 200_000)
    assert "discrete" in refusal(load_world, "dicsrete")
    assert "directory" in refusal(load_world, tmp_path)
    assert "100000 bytes" in refusal(load_world, tmp_path / "big.yaml")


def test_assignments_are_read_as_yaml():
    assignments = ["odor.rate = 1e-05", "policy.name='greedy'", "autostart=yes", "odor.rate=2"]
    expected = {"odor.rate": 2.0, "policy.name": "greedy", "autostart": True}
    assert parse_assignments(assignments) == expected
    assert "KEY=VALUE" in refusal(parse_assignments, ["odor.rate"])


def accepted_or_refused_in_one_line(read):
    try:
        settings = settings_from(read())
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert settings_from(settings.to_dict()) == settings


@given(st.integers(0, 700), st.integers(0, 20), st.binary(max_size=12))
def test_no_damage_to_a_world_escapes_as_another_error(at, cut, inserted):
    content = bundled("sim", "worlds", "discrete.yaml").read_bytes()
    damaged = content[:at] + inserted + content[at + cut :]
    accepted_or_refused_in_one_line(lambda: parse_world(damaged))


@given(st.sampled_from(list(DECLARED)) | st.text(), st.text() | st.floats() | st.integers())
def test_no_assignment_escapes_as_another_error(key, value):
    accepted_or_refused_in_one_line(lambda: parse_assignments([f"{key}={value}"]))


@given(st.floats(1e-9, 1e9))
def test_a_number_survives_being_written_and_read(rate):
    assert parse_world(f"{HEADER}    odor.rate: {rate!r}".encode()) == {"odor.rate": rate}


@pytest.mark.parametrize(
    "values",
    [
        {"target.speed": 0, "step_period": 60},
        {"target.speed": 0, "step_period": 3600, "target.motion": "continuous"}
        | {"target.persistence": 1e-4},
        {"assume.target.speed": 0, "assume.target.persistence": 0.5},
        {"arena.map": "office", "arena.width": 2000, "arena.height": 2000},
        {"odor.plume": "filaments", "odor.rate": 1e6},
        {"odor.plume": "recorded", "odor.length_scale": 0.5, "assume.odor.length_scale": 2},
        {"odor.plume": "recorded", "target.speed": 9, "assume.target.speed": 1},
        {"sensor.serial.label": "CO2", "sensor.serial.position": 2},
        {"sensor.log.rate": 1, "sensor.log.time_column": "time"},
    ],
)
def test_a_setting_that_has_no_effect_refuses_nothing(values):
    settings = settings_from(values)
    for world in (settings.assumed(), settings.actual()):
        model = PursuitModel.from_settings(world)
        assert (model.motion.transition >= 0).all() and model.odors[0].scale > 0


@pytest.mark.parametrize(
    "values",
    [
        {"sensor.source": "serial", "sensor.serial.port": "a"}
        | {"sensor.serial.label": "CO2", "sensor.serial.position": 2},
        {"sensor.log.file": "a.csv", "sensor.log.rate": 1, "sensor.log.time_column": "time"},
    ],
)
def test_a_source_that_is_read_is_still_checked(values):
    assert "give only one" in refusal(settings_from, values)
