"""Measures the table of docs/driving.md."""

from olfactory_pursuit import evaluate, load_world

EPISODES, SEED = 500, 2026
ROWS: dict[str, dict[str, object]] = {
    "as it ships": {},
    "with `sensor.lag: 0`": {"sensor.lag": 0},
    "with `step_period: 4`": {"step_period": 4},
}

if __name__ == "__main__":
    print("| `room`, hybrid | seconds | timeouts |\n|---|---|---|")
    for name, values in ROWS.items():
        world = load_world("room", {"seed": SEED, **values})
        facts = evaluate(world, EPISODES).summary()
        error = (facts["sem_steps"] or 0) * world.step_period
        print(f"| {name} | {facts['mean_seconds']:.0f} ± {error:.0f} | {facts['timeouts']} |")
