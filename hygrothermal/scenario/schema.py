"""The scenario's JSON Schema."""

from __future__ import annotations

import json

from .model import Scenario


def json_schema() -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **Scenario.model_json_schema()}
    return json.dumps(schema, indent=1) + "\n"
