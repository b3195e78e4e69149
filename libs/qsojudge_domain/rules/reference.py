"""The schema for editors and for readers, both made from the models."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from qsojudge_domain.rules.contest import Rules

_PREAMBLE = """# Rules reference

Every key of a rules file. [Writing rules](rules.md) shows how they fit together. This page is the output of
`qsojudge rules schema --markdown`.

A *duration* is written `"30m"`, `"2h"` or `"1d 12h"`. A *title* is one string, or `{ en = "…", ru = "…" }`.
A *band* or *mode* is written in any way that a log may write it, such as `10GHz` or `SSB`. A list named `per`, `once_per` or
`interval_per` holds any of `tour`, `band`, `mode`, `hour` (of the clock), `transmitter`, and exchange fields, which stand for
their received value.
"""
_TYPE_NAMES = {"integer": "whole number", "number": "number", "string": "string", "boolean": "true or false"}
_SHARED = ("Qsos", "Where")
_NAMED_ENUMS = {"2190m": "band", "CW": "mode", "systematic_error": "[verdict](judging.md#verdicts)"}


class _ForToml(GenerateJsonSchema):
    """TOML has no null: a key without a value is left out."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        found = super().default_schema(schema)
        default = found.get("default")
        if "default" in found and (default is None or isinstance(default, dict) or "{" in json.dumps(default)):
            del found["default"]
        elif found.get("format") == "qsojudge-duration":
            found["default"] = f"{default}m"
        return found

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _schema() -> dict[str, Any]:
    schema = Rules.model_json_schema(schema_generator=_ForToml)
    for table in ("subjects", "countries"):
        described = {"type": "string", "description": f"A file to read `{table}` from, relative to the rules file."}
        schema["$defs"]["Places"]["properties"][f"{table}_file"] = described
    return {"$schema": _ForToml.schema_dialect} | schema


def json_schema() -> str:
    return json.dumps(_schema(), ensure_ascii=False, indent=1) + "\n"


def _has_all_of(section: dict[str, Any], other: dict[str, Any]) -> bool:
    return bool(section["properties"].keys() > other["properties"].keys())


def markdown() -> str:
    schema = _schema()
    definitions: dict[str, Any] = schema["$defs"] | {"Rules": schema}
    wanted = ["Rules"]

    def described(kind: dict[str, Any]) -> str:
        if "$ref" in kind:
            name = kind["$ref"].split("/")[-1]
            if "enum" in definitions[name]:
                return described(definitions[name])
            wanted.extend([name] if name not in wanted else [])
            return f"[{name}](#{name.lower()})"
        if options := kind.get("anyOf") or kind.get("oneOf"):
            return "title" if {"$ref": "#/$defs/Text"} in options else " or ".join(map(described, options))
        if values := kind.get("enum") or ([kind["const"]] if "const" in kind else []):
            return _NAMED_ENUMS.get(values[0]) or ", ".join(f"`{value}`" for value in values)
        if kind["type"] == "array":
            return f"list of {described(kind['items'])}"
        if kind["type"] == "object":
            inner = kind.get("additionalProperties") or next(iter(kind["patternProperties"].values()))
            return f"table of {described(inner)}"
        return {"qsojudge-duration": "duration", "date-time": "date and time"}.get(
            kind.get("format", ""), _TYPE_NAMES[kind["type"]]
        )

    pages = [_PREAMBLE]
    for name in wanted:  # grows as sections are mentioned
        section = definitions[name]
        lines = [
            f"## {name}",
            "",
            *([" ".join(section["description"].split()), ""] if "description" in section else []),
        ]
        inherited = next((each for each in _SHARED if _has_all_of(section, definitions[each])), None)
        if inherited:
            lines += [f"It also has the conditions of {described({'$ref': inherited})}.", ""]
        lines += ["| key | value | default | meaning |", "| --- | --- | --- | --- |"]
        for key, kind in sorted(section["properties"].items(), key=lambda each: each[0] == "clause"):
            if inherited and key in definitions[inherited]["properties"]:
                continue
            default = f"`{json.dumps(kind['default'])}`" if kind.get("default", "") not in ("", []) else ""
            default = "required" if key in section.get("required", ()) else default
            lines.append(f"| `{key}` | {described(kind)} | {default} | {kind.get('description', '')} |")
        pages.append("\n".join(lines) + "\n")
    return "\n".join(pages)
