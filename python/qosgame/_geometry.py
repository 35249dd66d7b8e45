"""Points from geopandas, which are read through their `crs` and their active geometry."""

from __future__ import annotations

import warnings
from importlib import import_module
from typing import Any

from ._labels import is_pandas

# Projected coordinates within these are more likely degrees under a wrong label.
LARGEST_DEGREES = 180


def active_geometry(key: str, value: Any) -> Any:
    """The GeoSeries of a GeoSeries or a GeoDataFrame, or None for anything else."""
    if not is_pandas(value) or not hasattr(type(value), "to_crs"):
        return None
    try:
        return value.geometry
    except AttributeError:
        raise ValueError(f"{key}: the GeoDataFrame has no active geometry; choose one with `set_geometry`") from None


def in_degrees(key: str, geometry: Any) -> Any:
    """In WGS 84, with any heights in metres."""
    crs = geometry.crs
    if not (crs.is_projected or crs.is_geographic):
        raise ValueError(f"{key}: its crs, {crs.name}, is not tied to the globe; remove it, and give the unit instead")
    if crs.is_projected and (abs(geometry.total_bounds) <= LARGEST_DEGREES).all():
        raise ValueError(
            f"{key}: its crs is {crs.name}, but its coordinates look like degrees; "
            "correct it with `set_crs(4326, allow_override=True)`, or remove it for a flat plan"
        )
    degrees = geometry.to_crs(4326)
    height_unit = crs.axis_info[-1].unit_conversion_factor if crs.is_projected or len(crs.axis_info) > 2 else 1
    return degrees if height_unit == 1 else degrees.scale(zfact=height_unit, origin=(0, 0, 0))


def from_pyproj(crs: object) -> Any:
    """The system that pyproj knows by this name, or None. pyproj need not be installed."""
    try:
        return import_module("pyproj").CRS(crs)
    except (ImportError, RuntimeError):
        return None


def as_proj_string(crs: Any) -> str:
    with warnings.catch_warnings():
        # It warns of what a PROJ string loses, which moves neighbours alike.
        warnings.simplefilter("ignore", UserWarning)
        return str(crs.to_proj4())


def as_text(key: str, geometry: Any, is_overruled: bool) -> Any:
    """As EWKT. Where the caller gives the system, the coordinates stay as they are."""
    if geometry.crs is not None and not is_overruled:
        geometry = in_degrees(key, geometry)
    code = None if geometry.crs is None else geometry.crs.to_epsg()
    text = geometry.to_wkt(rounding_precision=-1)
    return text if code is None else text.map(f"SRID={code};{{}}".format, na_action="ignore")


def as_columns(key: str, geometry: Any) -> tuple[str, Any]:
    """Whether the points are `lat_lon` or `positions`, and a frame of their `x` and `y`."""
    is_point = (geometry.geom_type == "Point") & ~geometry.is_empty
    for label in geometry.index[~is_point][:1]:
        raise ValueError(f"{key}: the geometry at {label!r} is not one point")
    if geometry.crs is None:
        return key, geometry.get_coordinates()
    return "lat_lon", in_degrees(key, geometry).get_coordinates()
