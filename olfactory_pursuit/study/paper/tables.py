"""The study's numbers: as data for programs, and as tables for people."""

from collections.abc import Iterable, Mapping, Sequence

from ..statistics import paired_ratio
from ..sweeps.sweep import Point
from .study import SWEPT_WEIGHTS, Comparison, Findings


def facts(findings: Findings) -> dict[str, object]:
    return {
        "settings": findings.settings.to_dict(),
        "by_persistence": [
            {"persistence": persistence, **_compared(comparison)}
            for persistence, comparison in findings.by_persistence.items()
        ],
        "by_weight": [
            {"persistence": persistence, "weight": weight, **point.summary()}
            for persistence, points in findings.by_weight.items()
            for weight, point in zip(SWEPT_WEIGHTS, points, strict=True)
        ],
        "by_lag": [{"lag": lag, **_compared(each)} for lag, each in findings.by_lag.items()],
        "pomdp": [
            {
                "persistence": persistence,
                "discount": discount,
                **point.summary(),
                "hybrid_over_pomdp": dict(zip(("ratio", "sem"), ratio, strict=True)),
            }
            for (persistence, (discount, point)), ratio in zip(
                findings.pomdp.items(), hybrid_over_pomdp(findings), strict=True
            )
        ],
    }


def hybrid_over_pomdp(findings: Findings) -> list[tuple[float, float]]:
    return [
        paired_ratio(findings.by_persistence[persistence].hybrid.steps, each.point.steps)
        for persistence, each in findings.pomdp.items()
    ]


def _compared(each: Comparison) -> dict[str, object]:
    ratio, error = paired_ratio(each.infotaxis.steps, each.hybrid.steps)
    found: dict[str, object] = {
        "infotaxis": each.infotaxis.summary(),
        "hybrid": {"weight": each.weight.winner, **each.hybrid.summary()},
        "infotaxis_over_hybrid": {"ratio": ratio, "sem": error},
    }
    if each.random is not None and each.turns is not None:
        found["random"] = {"turn_probability": each.turns.winner, **each.random.summary()}
    return found


def markdown(name: str, findings: Findings) -> str:
    by_weight = [
        [f"{persistence:g}", *map(mean_text, points)]
        for persistence, points in findings.by_weight.items()
    ]
    tables = [
        _comparisons(f"{name}, τp (s)", findings.by_persistence),
        _table([f"{name}, τp (s)", *(f"w = {w:g}" for w in SWEPT_WEIGHTS)], by_weight),
    ]
    if findings.pomdp:
        rows = [
            [f"{persistence:g}", mean_text(point), f"{discount:g}", f"{ratio:.2f} ± {error:.2f}"]
            for (persistence, (discount, point)), (ratio, error) in zip(
                findings.pomdp.items(), hybrid_over_pomdp(findings), strict=True
            )
        ]
        tables.append(_table([f"{name}, τp (s)", "POMDP", "γ", "best hybrid / POMDP"], rows))
    if findings.by_lag:
        tables.append(_comparisons(f"{name}, U τd / λ", findings.by_lag))
    return "\n\n".join(tables)


def mean_text(point: Point) -> str:
    timeouts = int((~point.captured).sum())
    capped = f" ({timeouts} timed out)" if timeouts else ""
    return f"{point.mean_steps:.1f} ± {point.sem_steps:.1f}{capped}"


def _comparisons(heading: str, comparisons: Mapping[float, Comparison]) -> str:
    rows = []
    for value, each in comparisons.items():
        ratio = "{:.2f} ± {:.2f}".format(*paired_ratio(each.infotaxis.steps, each.hybrid.steps))
        hybrid = [mean_text(each.hybrid), f"{each.weight.winner:g}"]
        rows.append([f"{value:g}", mean_text(each.infotaxis), *hybrid, ratio])
        if each.random is not None and each.turns is not None:
            rows[-1] += [mean_text(each.random), f"{each.turns.winner:g}"]
    head = [heading, "Infotaxis", "best hybrid", "w", "ratio", "best random walk", "α"]
    return _table(head[: len(rows[0])], rows)


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (head, *rows)]
    return "\n".join([lines[0], "|---" * len(head) + "|", *lines[1:]])
