"""A caller's profile, in a form that the commands read."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from typing import TypeAlias

from numpy.typing import ArrayLike

from ._arrays import plain
from ._call import Call
from ._game import FilePath
from ._record import Record

# A record is an answer, a run, a gap report or a simulation.
Profile: TypeAlias = ArrayLike | Record | FilePath


def place_profile(call: Call, name: str, profile: Profile | None) -> str | None:
    """The path under which `call` finds a profile."""
    if profile is None or isinstance(profile, str | os.PathLike):
        return profile if profile is None else os.fspath(profile)
    holder = getattr(profile, "optimum", profile) if isinstance(profile, Record) else profile
    content: object = getattr(holder, "profile", holder._fields) if isinstance(holder, Record) else holder
    if isinstance(content, Iterable) and not isinstance(content, dict) and not hasattr(content, "tolist"):
        content = list(content)
    return call.hold(name, json.dumps(content, default=plain))
