"""The scenario's JSON Schema."""

from __future__ import annotations

import json

from .model import Scenario


def json_schema() -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **Scenario.model_json_schema()}
    # What the tables' shorthands allow besides.
    material, environment = schema["$defs"]["Material"], schema["$defs"]["Environment"]
    material["anyOf"] = [
        {"required": [key]}
        for key in (*material.pop("required"), "library", "file", "sd", "air_layer", "cavity", "fluid")
    ]
    material["properties"]["relative_humidity"] = material["properties"]["initial_relative_humidity"]
    material["properties"]["fluid"]["anyOf"].append({"type": "string"})
    schema["$defs"]["Grain"]["properties"]["direction"]["type"] = ["array", "string"]
    for key in ("driving_rain", "wind"):
        environment["properties"][key]["anyOf"].append({"type": "boolean"})
    set_point = schema["$defs"]["Thermostat"]["properties"]["heating"]["anyOf"][0]
    schema["$defs"]["Zone"]["properties"]["thermostat"]["anyOf"].append(set_point)
    schema["$defs"]["Bridge"]["properties"]["inside"]["anyOf"].append({"type": "string"})
    return json.dumps(schema, indent=1) + "\n"
