"""Standard errors and correlations of fitted values, and whether the data determine them at all."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...base.arrays import Floats
from .parameters import Parameter

_SINGULAR = 1e-4  # of the largest singular value: what differencing can still tell from zero
_NO_EFFECT = 1e-4  # standard deviations of misfit, for a change of the parameter by its own size
_TOO_CORRELATED = 0.995


def describe_uncertainty(
    parameters: list[Parameter],
    coordinates: Floats,
    jacobian: Floats,
    residuals: Floats,
    noise_is_known: bool,
) -> dict[str, Any]:
    """`jacobian` and `residuals` are in standard deviations of the data."""
    keys = np.array([parameter.key for parameter in parameters])
    lengths = np.linalg.norm(jacobian, axis=0)
    idle = lengths < _NO_EFFECT
    lengths[idle] = np.inf
    values, vectors = np.linalg.eigh((jacobian / lengths).T @ (jacobian / lengths))
    blind = values <= _SINGULAR**2 * values.max()
    lost = np.linalg.norm(vectors[:, blind], axis=1) > 0.01
    spread = np.sqrt(((vectors[:, ~blind] ** 2) / values[~blind]).sum(axis=1))
    # With the blind directions all but free, the parameters in them show a correlation of 1.
    inverse = (vectors / np.maximum(values, _SINGULAR**2)) @ vectors.T
    correlation = inverse / np.sqrt(np.outer(np.diag(inverse), np.diag(inverse)))
    freedom = len(residuals) - int((~blind).sum())
    scatter = 1.0 if noise_is_known else np.sqrt(residuals @ residuals / freedom) if freedom > 0 else np.nan
    relative = np.where(lost, np.nan, scatter * spread / lengths)
    tangled = (lost | (np.abs(correlation - np.eye(len(keys))).max(axis=1) > _TOO_CORRELATED)) & ~idle
    sizes = np.array(
        [max(abs(p.value(x)) / p.slope(x), 1.0) for p, x in zip(parameters, coordinates, strict=True)]
    )
    warnings = [
        f"the measurements do not depend on {key}, so they cannot determine it." for key in keys[idle]
    ]
    if tangled.any():
        warnings.append(
            f"the data cannot tell these parameters apart: {', '.join(keys[tangled])}. "
            "Fix one of them, or measure something else too, such as a heat flow."
        )
    warnings += [
        f"{key} is barely determined: its error is over half its size."
        for key in keys[(relative > 0.5 * sizes) & ~tangled]
    ]
    if np.isnan(scatter):
        warnings.append(
            "there are no more measurements than parameters, so no standard errors. Give --noise."
        )
    found = {}
    for parameter, x, error in zip(parameters, coordinates, relative, strict=True):
        found[parameter.key] = {
            "value": parameter.value(x),
            "standard_error": None if np.isnan(error) else float(error * parameter.slope(x)),
            "start": parameter.start,
            "unit": parameter.measure.unit,
        }
        if np.abs(np.subtract(parameter.bounds, x)).min() < 1e-3:
            warnings.append(f"{parameter.key} ended at the limit of its range, so it is no best fit.")
    return {
        "parameters": found,
        "correlations": {
            a: dict(zip(found, row.tolist(), strict=True)) for a, row in zip(found, correlation, strict=True)
        },
        "identifiable": not (tangled.any() or idle.any()),
        "warnings": warnings,
    }
