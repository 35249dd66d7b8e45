"""Keywords as the command line's flags. The command line itself says which there are."""

import inspect
import json
import os
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypedDict, TypeVar

from . import _native

Function = TypeVar("Function", bound=Callable[..., Any])


class Flag(TypedDict):
    name: str
    aliases: list[str]
    is_switch: bool
    help: str
    choices: list[str]
    defaults: list[str]


def keyword(flag: str) -> str:
    return flag.replace("-", "_")


def _flags_by_keyword() -> dict[str, dict[str, Flag]]:
    commands: dict[str, list[Flag]] = json.loads(_native.flags())
    common = [flag for flag in commands.pop("") if flag["name"] != "json"]
    return {
        command: {keyword(name): flag for flag in flags + common for name in [flag["name"], *flag["aliases"]]}
        for command, flags in commands.items()
    }


FLAGS = _flags_by_keyword()
_NAMES = {flag["name"] for flags in FLAGS.values() for flag in flags.values()}
# Text in backticks is the user's own. Outside them: a flag or a setting's name that is no part of a path.
_MENTION = re.compile(r"`[^`]*`|(?<![\w/\\.-])(--|-(?=o\b))?([a-z]+(?:-[a-z]+)*)(?![\w/\\-]|\.\w)")
_USAGE = re.compile(r"^invalid value '(.*?)' for '(--[a-z-]+)[^']*':?")


def in_terms_of_keywords(message: str) -> str:
    """A message of the command line, with each flag replaced by its keyword."""

    def replace(mention: re.Match[str]) -> str:
        dashes, name = mention.groups()
        return "output" if dashes == "-" else keyword(name) if name in _NAMES else mention[0]

    message = _USAGE.sub(r"\2: invalid value `\1`:", message).replace("`: [possible", "` [possible")
    return _MENTION.sub(replace, re.sub(r"(--[a-z-]+) \[?<[A-Z_/,.]+>\]?", r"\1", message))


def as_arguments(command: str, keywords: Mapping[str, Any]) -> Iterator[str]:
    """None leaves a flag out, and a list repeats it."""
    for name, value in keywords.items():
        flag = FLAGS[command].get(name)
        if flag is None:
            raise TypeError(f"{command}() got an unexpected keyword argument '{name}'")
        if value is None:
            continue
        if flag["is_switch"]:
            if value not in (True, False):
                raise ValueError(f"{name}: must be True or False, not {value!r}")
            yield from [f"--{flag['name']}"] if value else []
            continue
        value = value.tolist() if hasattr(value, "tolist") else value
        is_list = isinstance(value, Iterable) and not isinstance(value, str | bytes)
        words = [_word(entry) for entry in (value if is_list else [value])]
        if not words:
            raise ValueError(f"{name}: must be at least one value, not an empty list")
        # Some flags may be given only beside another, even with their default.
        if words != flag["defaults"]:
            yield from (f"--{flag['name']}={word}" for word in words)


def _word(value: Any) -> str:
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    # So that 1e6 serves as a count.
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def documented(function: Function) -> Function:
    """Adds the help of its command's flags to a function's docstring."""
    lines = [inspect.getdoc(function) or "", "", "Keywords:"]
    for name, flag in FLAGS[function.__name__.rstrip("_")].items():
        if name == keyword(flag["name"]):
            remarks = [] if flag["is_switch"] else [("one of", flag["choices"]), ("default", flag["defaults"])]
            text = flag["help"] + "".join(f" [{label}: {', '.join(words)}]" for label, words in remarks if words)
            lines.append(textwrap.fill(f"{name}: {text}", 110, initial_indent=" " * 4, subsequent_indent=" " * 8))
    function.__doc__ = "\n".join([*lines, "    progress: True for a line on standard error, or a function to call"])
    return function
