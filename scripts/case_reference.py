"""Write docs/case-reference.md from the input models: python scripts/case_reference.py"""

import json
from inspect import cleandoc
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from studies.case.case import top_level
from studies.case.registry import ANALYSES, INPUTS, model_of
from studies.reading.section import Quantity, Section

PAGE = Path(__file__).parents[1] / "docs" / "case-reference.md"
HEAD = """# Case file reference

Every table and key. [Case files](case-files.md) explains units, `--set` and the results.
"Written like" shows a unit that would do, not a likely value.
This page is generated from the input models by `python scripts/case_reference.py`.
"""
PLAIN = {Any: "any value", float: "number", int: "whole number", str: "text", bool: "true or false"}


def describe(kind, marks, nested):
    """What to write for a type. The tables met on the way are added to `nested`."""
    origin, parts = get_origin(kind), get_args(kind)
    for mark in marks:
        if isinstance(mark, Quantity):
            return f'`"{mark.example}"`'
    if origin is Annotated:
        return describe(parts[0], parts[1:], nested)
    if origin in (Union, UnionType):
        return " or ".join(describe(part, (), nested) for part in parts if part is not NoneType)
    if origin is Literal:
        return " or ".join(f"`{json.dumps(part)}`" for part in parts)
    if origin is list:
        return f"list of {describe(parts[0], (), nested)}"
    if origin is dict:
        return f"name = {describe(parts[1], (), nested)}"
    if kind is not Any and issubclass(kind, Section):
        nested.append(kind)
        return "table"
    return PLAIN[kind]


def section(path, model, seen):
    heading = f"\n{'#' * min(2 + path.count('.'), 4)} {f'`{path}`' if path else 'Top level'}\n\n"
    if model in seen:
        return f"{heading}The same keys as `{seen[model]}`.\n"
    seen[model] = path
    text = heading + (f"{cleandoc(model.__doc__)}\n\n" if model.__doc__ else "")
    text += "| Key | Written like | Default | Meaning |\n|---|---|---|---|\n"
    children = []
    for name, field in model.model_fields.items():
        key, nested = field.alias or name, []
        written = describe(field.annotation, field.metadata, nested)
        simple = isinstance(field.default, int | float | str) and field.default != ""
        default = "required" if field.is_required() else json.dumps(field.default) if simple else ""
        if unit := next((mark.unit for mark in field.metadata if isinstance(mark, Quantity)), None):
            default = f"{field.default:.4g} {unit}" if simple and field.default else default
        text += f"| `{key}` | {written} | {default} | {field.description or ''} |\n"
        children += [
            (f"{path}.{key}".lstrip(".") + ".NAME" * (get_origin(field.annotation) is dict), child) for child in nested
        ]
    return text + "".join(section(*child, seen) for child in children)


def page():
    seen = {}
    tables = {"": top_level(tuple(INPUTS))} | {name: model_of(name) for name in ANALYSES}
    return HEAD + "".join(section(name, model, seen) for name, model in tables.items())


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
