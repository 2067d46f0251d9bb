"""Asks ../c/routes.pl for routes between towns.

plc ../c/routes.pl --emit shared
python3 routes.py libroutes.so
"""

import sys
from pathlib import Path

from plc import OUT, Engine

ROADS = [("ayr", "bath", 5), ("bath", "cork", 4), ("ayr", "cork", 12)]


def main(library: Path) -> None:
    flooded: set[str] = set()
    with Engine(library, "routes", time_limit=10, sandboxed=True) as engine:
        for road in ROADS:
            engine.assert_fact("road", *road)
        engine.define("closed", 1, lambda town: town in flooded)

        for towns, length in engine.query("route", "ayr", "cork", OUT, OUT):
            print(*towns, length)
        flooded.add("bath")
        print("with bath flooded:", *engine.query("route", "ayr", "cork", OUT, OUT))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: routes.py LIBRARY")
    main(Path(sys.argv[1]))
