"""Turns lists and arrays into the exact arrays that the native module takes. Nothing is rounded or wrapped."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._labels import BY_POSITION, is_labelled

Whole = TypeVar("Whole", np.uint32, np.int64)


def numbers(key: str, values: Any, dimensions: tuple[int, ...], width: int | None = None) -> NDArray[Any]:
    """`values` as a numeric array with one of these numbers of dimensions, and with rows of `width` if given."""
    form = " or ".join(["a number", "a flat list", "a list of rows"][count] for count in dimensions)
    if np.ma.is_masked(values):
        raise ValueError(f"{key}: some entries are masked; fill them in")
    try:
        array = np.asarray(values)
        # Nullable columns of pandas, and integers past 64 bits, arrive as objects.
        if array.dtype == object and not any(isinstance(cell, str | bytes | None) for cell in array.flat):
            array = array.astype(np.float64)
    except (ValueError, TypeError, OverflowError):
        raise ValueError(f"{key}: must be {form} of numbers, with rows of one length and nothing missing") from None
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{key}: must hold only numbers, with nothing missing")
    if array.shape == (0,) and 1 not in dimensions:
        array = array.reshape(0, width or 0)
    if array.ndim not in dimensions:
        raise ValueError(f"{key}: must be {form}, not of shape {array.shape}")
    if width is not None and array.shape[1] != width:
        raise ValueError(f"{key}: must be rows of {width} numbers, not rows of {array.shape[1]}")
    return array


def reals(key: str, values: Any, dimensions: tuple[int, ...], width: int | None = None) -> NDArray[np.float64]:
    return np.require(numbers(key, values, dimensions, width), np.float64, ["C_CONTIGUOUS", "ALIGNED"])


def wholes(key: str, array: NDArray[Any], kind: type[Whole], least: int, most: int) -> NDArray[Whole]:
    """Refuses the first entry that is no whole number from `least` to `most`."""
    if array.dtype.kind == "f":
        array = array.astype(np.float64, copy=False)
    is_whole = array.dtype.kind != "f" or bool((array == np.floor(array)).all())
    if array.size and not (is_whole and least <= array.min().item() and array.max().item() <= most):
        wide = array.astype(np.float64)
        place = tuple(np.argwhere(~((wide >= least) & (wide <= most) & (wide == np.floor(wide))))[0].tolist())
        raise ValueError(f"{key}{list(place)}: must be a whole number from {least} to {most}, not {array[place]}")
    return np.require(array, kind, ["C_CONTIGUOUS", "ALIGNED"])


def plain(value: Any) -> Any:
    """What `json.dumps` should write for an array, a range or a path."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "__fspath__"):
        return value.__fspath__()
    raise ValueError(f"a {type(value).__name__} cannot stand here; give numbers, text, lists or paths")


def unlabelled(value: Any) -> Any:
    """Like `plain`, where an index could not be matched with the users."""
    if is_labelled(value):
        raise ValueError(f"the index of a {type(value).__name__} is not matched here; give it to `Game`, {BY_POSITION}")
    return plain(value)
