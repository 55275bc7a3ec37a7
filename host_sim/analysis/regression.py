"""Fits loss and efficiency to moisture W and flue temperature t, beside the published fits."""

from collections.abc import Callable
from typing import Any

import numpy as np

# Obradovic et al. use the first two forms, and Dzurenda and Banski the third.
FORMS = {
    "linear": ("1", "W", "t"),
    "quadratic": ("1", "W", "t", "W^2", "t^2"),
    "with cross term": ("1", "W", "t", "W^2", "t^2", "W t"),
}
# Obradovic et al. 2023, Thermal Science 27 (1A); Dzurenda and Banski 2015 and 2017.
PUBLISHED: dict[str, dict[str, Callable[[Any, Any], Any]]] = {
    "flue_loss_pct": {
        "Obradovic eq. 6": lambda w, t: -1.292 + 0.029 * w + 0.058 * t,
        "Obradovic eq. 7": lambda w, t: (
            0.626 - 0.14 * w + 0.003 * w**2 + 0.062 * t - 9.59e-6 * t**2
        ),
        "Dzurenda 2015 eq. 10": lambda w, t: (
            2.1308 - 0.1675 * w + 0.0462 * t + 0.0022 * w**2 + 0.0008 * w * t + 0.0001 * t**2
        ),
    },
    "efficiency_pct": {
        "Obradovic eq. 4": lambda w, t: 100.878 - 0.024 * w - 0.057 * t,
        "Obradovic eq. 5": lambda w, t: (
            101.774 + 0.084 * w - 0.002 * w**2 - 0.089 * t + 0.0001 * t**2
        ),
        "Dzurenda 2017 eq. 22": lambda w, t: (
            91.526 - 0.019 * w - 0.001 * w**2 - (0.001 * w + 0.058) * (t - 120)
        ),
    },
}


def _errors(misses: Any) -> dict[str, float]:
    return {"mean_error": float(np.mean(abs(misses))), "worst_error": float(np.max(abs(misses)))}


def _solve(columns: Any, y: Any) -> Any:
    """None where the tests do not pin the coefficients down."""
    scale = np.maximum(abs(columns).max(axis=0), 1e-12)
    solved, _, rank, _ = np.linalg.lstsq(columns / scale, y, rcond=1e-9)
    return solved / scale if rank == columns.shape[1] else None


def fit(key: str, tests: list[tuple[float, float, float]]) -> list[dict[str, Any]]:
    """Own fits are scored by leaving each test out in turn; published ones as they stand."""
    w, t, y = np.array(tests).T
    terms = {"1": np.ones_like(w), "W": w, "t": t, "W^2": w**2, "t^2": t**2, "W t": w * t}
    results = []
    for name, form in FORMS.items():
        columns = np.column_stack([terms[term] for term in form])
        if len(y) < len(form) + 2:
            continue
        folds = [_solve(np.delete(columns, n, 0), np.delete(y, n)) for n in range(len(y))]
        if any(fold is None for fold in folds):
            continue
        coefficients = {
            term: float(f"{c:.6g}") for term, c in zip(form, _solve(columns, y), strict=True)
        }
        text = " + ".join(f"{c:g} {term}".removesuffix(" 1") for term, c in coefficients.items())
        own = {"formula": text.replace("+ -", "- "), "coefficients": coefficients}
        results.append({"name": name, **_errors(np.sum(columns * folds, axis=1) - y), **own})
    return results + [{"name": name, **_errors(f(w, t) - y)} for name, f in PUBLISHED[key].items()]
