"""Write `static/outlines.js` from Natural Earth's countries, as the npm package world-atlas has them.

npm pack world-atlas@2.0.2 && tar xf world-atlas-2.0.2.tgz
python -m ui.pictures.outlines package/countries-50m.json
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

#: The steps in a degree, and by how many of them an outline may stray. They trade detail for size.
_STEPS, _TOLERANCE = 50, 2.5
_HEAD = (
    "// Made by ui/pictures/outlines.py from Natural Earth (public domain), by way of world-atlas (ISC).\n"
)

Line = NDArray[np.float64]


def _simplified(line: Line) -> Line:
    """Douglas and Peucker's algorithm."""
    if len(line) < 3:
        return line
    (dx, dy), offsets = line[-1] - line[0], line - line[0]
    length = np.hypot(dx, dy)
    away = abs(dx * offsets[:, 1] - dy * offsets[:, 0]) / length if length else np.hypot(*offsets.T)
    if away[far := int(away.argmax())] <= _TOLERANCE:
        return line[[0, -1]]
    return np.concatenate([_simplified(line[: far + 1])[:-1], _simplified(line[far:])])


def _unwrapped(line: Line) -> Line:
    """A line that runs on past the date line instead of jumping back."""
    return np.column_stack([np.unwrap(line[:, 0], period=360 * _STEPS), line[:, 1]])


def _rings(topology: dict[str, Any]) -> Iterator[Line]:
    scale, shift = (np.array(topology["transform"][each]) for each in ("scale", "translate"))
    degrees = (np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"])
    # Neighbours share an arc, so their border is simplified alike.
    arcs = [_simplified(_unwrapped(each * [_STEPS, -_STEPS])) for each in degrees]
    for country in topology["objects"]["countries"]["geometries"]:
        for polygon in country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]:
            for ring in polygon:
                line = _unwrapped(
                    np.concatenate([arcs[at][1:] if at >= 0 else arcs[~at][-2::-1] for at in ring])
                )
                # Antarctica goes round the pole, and so does not close.
                if len(line) >= 3 and np.ptp(line[:, 0]) < 300 * _STEPS:
                    yield line


def main(source: str) -> None:
    path = ""
    for ring in _rings(json.loads(Path(source).read_bytes())):
        points = np.rint(ring).astype(int)
        moves = " ".join(map(str, np.diff(points, axis=0).ravel()))
        path += f"M{points[0, 0]} {points[0, 1]}l{moves}z".replace(" -", "-")
    text = f'{_HEAD}export const STEPS = {_STEPS};\nexport const COUNTRIES = "{path}";\n'
    (Path(__file__).parents[1] / "static" / "outlines.js").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
