"""What a material's `cavity` may be."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ValidationInfo, model_validator

from ..base.errors import suggest
from .fields import KeyProblem, Measure, Section

GASES = ("air", "argon", "krypton", "xenon")
KINDS = ("unventilated", "slightly ventilated", "vacuum")
USUAL_EMISSIVITY = 0.9
THICKEST_PANE = 0.05  # m: gaps that lie further apart belong to different glazings

_Share = Annotated[float, Measure("", low=0, high=1)]


class GasGap(Section):
    """The gap between two panes, with the conductance of EN 673."""

    gas: str | dict[str, _Share]
    """Air, argon, krypton or xenon; or shares by volume, as in { argon = 0.9 }. The rest is air."""
    coating: Annotated[float, Measure("", low=0, high=1, above=True)] | None = None
    """The emissivity of a coating on one of its two walls. It replaces the lower of theirs."""
    tilt: Annotated[float, Measure("degree", low=0, high=180)] = 90.0
    """90 is a window in a wall, 0 one in a flat roof, and 180 one in a floor."""

    @classmethod
    def expand(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        gas = data.get("gas")
        if isinstance(gas, str):
            return data | {"gas": _gas(gas)}
        if isinstance(gas, dict):
            shares = {_gas(name): Measure("", low=0, high=1).parse(share) for name, share in gas.items()}
            return data | {"gas": shares}
        if gas is not None:
            raise KeyProblem("gas", 'should be a name or shares. Write "argon" or { argon = 0.9 }.')
        return data

    @model_validator(mode="after")
    def _shares_fit(self) -> Self:
        if isinstance(self.gas, dict) and sum(self.gas.values()) > 1 + 1e-6:
            raise KeyProblem(
                "gas", f"the shares come to {sum(self.gas.values()):g}. Bring them to 1 at most."
            )
        return self

    @property
    def shares(self) -> dict[str, float]:
        """Of each gas, by volume."""
        given = {self.gas: 1.0} if isinstance(self.gas, str) else dict(self.gas)
        return given | {"air": given.get("air", 0.0) + max(1 - sum(given.values()), 0.0)}


def _gas(name: str) -> str:
    if (word := name.strip().lower()) not in GASES:
        raise KeyProblem("gas", f'"{name}" is not known. {suggest(name, GASES)}')
    return word


def _kind_or_gap(value: Any) -> Any:
    if isinstance(value, dict | GasGap):
        return GasGap.model_validate(value)
    word = " ".join(str(value).lower().replace("_", " ").replace("-", " ").split())
    if word in GASES:
        raise ValueError(
            f'"{value}" is a gas. For glazing write {{ gas = "{word}" }}; in a frame, "unventilated".'
        )
    if word not in KINDS:
        raise ValueError(
            f'"{value}" is not known. {suggest(word, KINDS)} For glazing write {{ gas = "argon" }}.'
        )
    return word


CavityValue = Annotated[
    Literal["unventilated", "slightly ventilated", "vacuum"] | GasGap, BeforeValidator(_kind_or_gap)
]
