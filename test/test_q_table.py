import numpy as np
import pytest

from olfactory_pursuit.policies.tables import cache as table_cache
from olfactory_pursuit.policies.tables import q_table
from olfactory_pursuit.policies.tables.q_table import QTable

from .support import SMALL, model_of


def table(values=None, discount=0.95):
    return QTable(model_of(SMALL | (values or {})), discount)


def test_a_table_is_computed_once(cache, monkeypatch):
    first = table().load_or_solve()
    monkeypatch.delattr(QTable, "solve")
    assert np.array_equal(table().load_or_solve(), first)
    assert [path.suffix for path in cache.iterdir()] == [".npz"]


def test_the_key_follows_all_that_the_table_depends_on_and_nothing_else():
    changes = [
        {},
        {"arena.width": 11, "arena.height": 15},
        {"arena.boundary": "walls"},
        {"arena.cell": 0.5},
        {"step_period": 0.5},
        {"target.persistence": 5.000001},
        {"target.speed": 2},
        {"target.capture_radius": 1},
    ]
    keys = [table(change).key for change in changes] + [table(discount=0.9).key]
    assert len(set(keys)) == len(keys)
    assert table({"odor.rate": 7, "policy.weight": 0.1, "seed": 3}).key == keys[0]


def another_worlds_table(_):
    table({"target.persistence": 9}).load_or_solve()
    return table_cache.cache_path(table({"target.persistence": 9}).key).read_bytes()


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:2000] + bytes([content[2000] ^ 1]) + content[2001:],
        lambda content: b"not a table",
        another_worlds_table,
    ],
)
def test_a_damaged_or_stale_table_is_replaced(cache, caplog, damage):
    right = table().load_or_solve()
    path = table_cache.cache_path(table().key)
    path.write_bytes(damage(path.read_bytes()))
    assert np.array_equal(table().load_or_solve(), right)
    assert "damaged or stale" in caplog.text
    assert np.array_equal(table_cache.load(table().key), right)


def test_a_table_of_another_format_is_not_trusted(cache, monkeypatch):
    table().load_or_solve()
    monkeypatch.setattr(table_cache, "FORMAT_VERSION", 2)
    assert table_cache.load(table().key) is None


def test_a_cache_that_cannot_be_written_costs_only_a_warning(cache, caplog):
    cache.write_text("a file where the folder should be, which stops even root")
    assert np.array_equal(table().load_or_solve(), table().solve())
    assert table_cache.CACHE_VARIABLE in caplog.text


def test_a_failed_write_leaves_nothing_behind(cache):
    table_cache.cache_path(table().key).mkdir(parents=True)
    table().load_or_solve()
    assert list(cache.iterdir()) == [table_cache.cache_path(table().key)]


def test_a_large_walled_arena_gets_a_table_that_does_not_wrap_round(monkeypatch):
    values = {"arena.boundary": "walls", "target.persistence": 1}
    exact = table(values).by_landing_cell()[..., :15]
    monkeypatch.setattr(q_table, "MAX_EXACT_ENTRIES", 0)
    assert not table(values).exact
    # Walls make no difference to the way to a target at rest.
    approximate = table(values).by_landing_cell()[..., :15]
    np.testing.assert_allclose(approximate[:, :, 4], exact[:, :, 4], rtol=1e-5)


@pytest.mark.parametrize("radius", [0, 2.3])
def test_for_a_source_at_rest_the_table_by_offset_is_the_solved_one(radius):
    at_rest = table({"arena.boundary": "walls", "target.speed": 0, "target.capture_radius": radius})
    assert np.array_equal(at_rest.by_landing_cell()[..., :15], at_rest.solve())
