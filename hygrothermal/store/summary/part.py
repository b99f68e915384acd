"""What every table of the summary has in common."""

from __future__ import annotations

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationInfo, ValidatorFunctionWrapHandler, model_validator

from ...base import descriptions


class Part(BaseModel):
    """A table of the summary. It cannot be changed. A key that a run does not give is None, or empty."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", use_attribute_docstrings=descriptions.are_read, defer_build=True
    )

    _keys: tuple[str, ...] = ()

    @classmethod
    def read(cls, data: dict[str, Any]) -> Self:
        """For reading: keys that a later release added are passed over. `model_validate` refuses them."""
        return cls.model_validate(data, context={"reading": True})

    def entries(self) -> dict[str, Any]:
        """The keys that the run gave, with their values, in the run's order. Tables keep that order."""
        return {key: getattr(self, key) for key in self._keys}

    @model_validator(mode="wrap")
    @classmethod
    def _note_keys(cls, data: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        if not isinstance(data, dict):
            return handler(data)
        if info.context and info.context.get("reading"):
            data = {key: value for key, value in data.items() if key in cls.model_fields}
        part = handler(data)
        part._keys = tuple(data)
        return part
