#!/usr/bin/env python3
"""Prints src/formats/import/positions/north_first.txt from the EPSG Dataset that pyproj carries."""

import math

from pyproj import CRS, database
from pyproj.enums import PJType

HEADER = """\
# The EPSG systems that have their northing first or call it X, by their area of use: west south east north: codes.
# The areas are rounded outward to whole degrees. scripts/north_first.py prints this file.
# Derived from the EPSG Dataset {version}, which IOGP owns; see THIRD-PARTY-NOTICES.txt."""


def is_north_first(crs: CRS) -> bool:
    if not crs.is_projected:
        return False
    axes = crs.axis_info[:2]
    northing = next((axis for axis in axes if axis.name in ("Northing", "Southing")), None)
    return northing is not None and (northing.abbrev.upper() == "X" or (northing is axes[0] and northing.abbrev != "Y"))


def main() -> None:
    codes: dict[tuple[int, ...], list[int]] = {}
    for system in database.query_crs_info("EPSG", [PJType.PROJECTED_CRS, PJType.COMPOUND_CRS], allow_deprecated=True):
        if (area := system.area_of_use) and is_north_first(CRS.from_epsg(system.code)):
            edges = (math.floor(area.west), math.floor(area.south), math.ceil(area.east), math.ceil(area.north))
            codes.setdefault(edges, []).append(int(system.code))
    print(HEADER.format(version=database.get_database_metadata("EPSG.VERSION")))
    for edges, own in sorted(codes.items(), key=lambda entry: min(entry[1])):
        print(*edges, end=": ")
        print(*sorted(set(own)))


if __name__ == "__main__":
    main()
