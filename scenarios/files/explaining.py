"""Validation failures, reworded to name the place, the value and the way out."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from sawtwin.scenarios.errors import InputError, suggest
from sawtwin.scenarios.stored.fields import SEVERAL, SINGLE

_Model = TypeVar("_Model", bound=BaseModel)
_PLAIN_WORDS = {
    "tuple_type": "should be a list; in TOML, each table of a list is headed [[like this]]",
    "model_type": "should be a table of keys and values",
    "model_attributes_type": "should be a table of keys and values",
    "dict_type": "should be a table of keys and values",
    "int_type": "should be a whole number, without quotes",
    "float_type": "should be a number, without quotes",
    "bool_type": "should be true or false",
    "too_short": "should not be empty",
    "string_too_short": "should not be empty",
}


def validated(model: type[_Model], data: object, source: str = "") -> _Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InputError((f"{source}: " if source else "") + explain(error.errors(), model, data)) from None


def path_of(failure: Mapping[str, Any]) -> list[str | int]:
    return [step for step in failure["loc"] if step not in (SINGLE, SEVERAL, "[key]")]


def explain(failures: Sequence[Mapping[str, Any]], model: type[BaseModel], data: object) -> str:
    # A misspelt key also makes the right one missing, and the misspelling says more.
    failure = min(failures, key=lambda found: (found["loc"] != ("format",), found["type"] != "extra_forbidden"))
    path = path_of(failure)
    cause = failure.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return f"{_dotted(path, data)}: {cause}" if path else str(cause)
    table = f"{_dotted(path[:-1], data)}: " if len(path) > 1 else ""
    if failure["type"] == "extra_forbidden":
        return f'{table}unknown key "{path[-1]}"; {suggest(str(path[-1]), _keys_at(model, path[:-1]))}'
    if failure["type"] == "missing" and path:
        return f'{table}the key "{path[-1]}" is missing; add it'
    if failure["type"] in ("union_tag_invalid", "union_tag_not_found"):
        facts = failure["ctx"]
        key = _dotted([*path, facts["discriminator"].strip("'")], data)
        return (
            f'{key} = "{facts["tag"]}": choose from {facts["expected_tags"]}'
            if "tag" in facts
            else f"{key} is missing; add it"
        )
    if path[-1:] == ["format"]:
        return (
            f"format = {_quoted(failure.get('input'))} is not one that this sawtwin reads; upgrade it, or use format 1"
        )
    if failure["type"] == "too_long":
        limits = failure["ctx"]
        return f"{_dotted(path, data)} has more than the limit of {limits['max_length']:,} entries; split the job"
    reason = str(cause or _PLAIN_WORDS.get(failure["type"], failure["msg"])).removeprefix("Input ")
    return f"{_dotted(path, data) or 'the content'} = {_quoted(failure.get('input'))}: {reason}"


def _quoted(value: object) -> str:
    text = json.dumps(value, default=str, skipkeys=True, ensure_ascii=False).encode(errors="replace").decode()
    return text if len(text) <= 60 else text[:57] + "…"


def _dotted(path: Sequence[str | int], data: Any) -> str:
    """The key as `--set` takes it. A list entry goes by its id or, failing that, by its position from 1."""
    dotted = ""
    for step in path:
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        name = data.get("id") if isinstance(step, int) and isinstance(data, dict) else None
        if isinstance(step, int) and not (name and type(name) in (str, int)):
            dotted += f"[{step + 1}]"
        else:
            dotted += f".{name or step}"
    return dotted.removeprefix(".")


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _keys_at(model: type[BaseModel], path: Sequence[str | int]) -> list[str]:
    models = [model]
    for step in path:
        fields = [found.model_fields[step] for found in models if isinstance(step, str) and step in found.model_fields]
        if fields:
            models = [inner for field in fields for inner in _models_in(field.annotation)]
        else:  # An index, or the `type` that picks one of several models.
            models = [
                found for found in models if "type" in found.model_fields and found.model_fields["type"].default == step
            ] or models
    return list(dict.fromkeys(key for found in models for key in found.model_fields))
