"""Texas, all six presets, two at a time: the design at 2 s against the best known, and the gap at 60 s.

The best known comes from carrying each solve on, to BEST_KNOWN_SECONDS in all (600 by default).
"""

import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

from benchmarks.run import Row
from h2core.api import Result, load_case, solve
from h2core.solve.run import run


def _first_minute(preset: str) -> tuple[float, Result]:
    seen: list[Result] = []
    minute = solve("texas", preset=preset, time_limit=60, on_progress=seen.append)
    return max((step.audited.objectives["npv"] for step in seen if step.seconds <= 2), default=0.0), minute


def _best_known(minute: Result) -> float:
    more = float(os.environ.get("BEST_KNOWN_SECONDS", 600)) - 60
    return (run(replace(minute.request, seconds=more, earlier=minute)) if more > 0 else minute).audited.objectives[
        "npv"
    ]


def measure() -> Iterator[Row]:
    presets = load_case("texas").presets
    with ProcessPoolExecutor(2) as pool:
        early, minutes = zip(*pool.map(_first_minute, [row.id for row in presets]), strict=True)
        for preset, npv, minute in zip(presets, early, minutes, strict=True):
            yield f"{preset.name}: NPV at 2 s", npv / 1e6, "M USD", ""
            yield f"{preset.name}: gap at 60 s", 100 * (minute.gap or 0.0), "%", "5%"
        for preset, npv, best in zip(presets, early, pool.map(_best_known, minutes), strict=True):
            yield f"{preset.name}: at 2 s, behind the best known by", 100 * (1 - npv / best), "%", "2%"
