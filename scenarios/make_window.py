"""Draws window.dxf: a fixed frame of PVC with a steel tube and double glazing. It is no maker's product.

python scenarios/make_window.py
"""

import math
from pathlib import Path

import ezdxf

QUARTER = math.tan(math.pi / 8)  # the bulge of a quarter circle, anticlockwise

type Outline = list[tuple[float, ...]]
"""x and y in mm, and perhaps the bulge of the edge that follows."""


def box(x0: float, y0: float, x1: float, y1: float) -> Outline:
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def rounded(x0: float, y0: float, x1: float, y1: float, r: float) -> Outline:
    return [
        *((x0 + r, y0), (x1 - r, y0, QUARTER), (x1, y0 + r), (x1, y1 - r, QUARTER)),
        *((x1 - r, y1), (x0 + r, y1, QUARTER), (x0, y1 - r), (x0, y0 + r, QUARTER)),
    ]


# Outside is below, and the wall is to the left.
LAYERS: dict[str, list[Outline]] = {
    "pvc": [
        [(0, 0), (60, 0, QUARTER), (64, 4), (64, 14), (44, 14), (44, 70), (0, 70)],
        [(44, 46), (64, 46), (64, 62, QUARTER), (56, 70), (44, 70)],
    ],
    "cavity": [
        [(3, 3), (59, 3, QUARTER), (61, 5), (61, 11), (3, 11)],
        box(3, 13, 41, 22),
        box(3, 24, 41, 56),
        box(3, 58, 41, 67),
        rounded(9.5, 27.5, 39.5, 52.5, 1.5),
        [(46, 48), (62, 48), (62, 62, QUARTER), (56, 68), (46, 68)],
        [(44, 14), (56, 14), (56, 18), (49, 18), (49, 42), (56, 42), (56, 46), (44, 46)],
    ],
    "steel": [rounded(8, 26, 41, 54, 3)],
    "gasket": [box(56, 14, 64, 18), box(56, 42, 64, 46)],
    "glass": [box(49, 18, 254, 22), box(49, 38, 254, 42)],
    "sealant": [box(49, 22, 52, 38)],
    "spacer": [box(52, 22, 59, 38)],
    "argon": [box(59, 22, 254, 38)],
}


def main() -> None:
    ezdxf.options.write_fixed_meta_data_for_testing = True  # no date, so that the file is always the same
    drawing = ezdxf.new("R2000", units=ezdxf.units.MM)
    space = drawing.modelspace()
    for colour, (layer, outlines) in enumerate(LAYERS.items(), 1):
        drawing.layers.add(layer, color=colour)
        for outline in outlines:
            space.add_lwpolyline(outline, format="xyb", close=True, dxfattribs={"layer": layer})
    drawing.layers.add("notes")
    space.add_text("outside", height=4, dxfattribs={"layer": "notes", "insert": (120, 5)})
    drawing.saveas(Path(__file__).with_name("window.dxf"))


if __name__ == "__main__":
    main()
