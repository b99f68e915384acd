"""Clean details, in mm, and the same with every corner moved a little."""

import numpy as np
from support import box, solve

MATERIALS = {
    name: {"conductivity": value}
    for name, value in {"wool": 0.035, "masonry": 0.6, "concrete": 2.3, "plaster": 0.8, "steel": 50}.items()
}
AIRS = {
    "outside": {"temperature": 0, "surface_resistance": 0.04},
    "inside": {"temperature": 20, "surface_resistance": 0.13},
}
DETAILS = {
    "abutting": [
        box("inside", [-50, 0], [0, 600]),
        box("outside", [315, 0], [365, 600]),
        box("plaster", [0, 0], [15, 600]),
        box("masonry", [15, 0], [215, 250]),
        box("concrete", [15, 250], [215, 400]),
        box("masonry", [15, 400], [215, 600]),
        box("wool", [215, 0], [315, 600]),
    ],
    "nested": [
        box("outside", [-450, -450], [800, 800]),
        box("wool", [-400, -400], [800, 800]),
        box("concrete", [-250, -250], [800, 800]),
        box("inside", [0, 0], [800, 800]),
    ],
    "balcony over air": [
        box("outside", [-600, -500], [200, 700]),
        box("inside", [200, -500], [900, 700]),
        box("wool", [0, -500], [120, 0]),
        box("wool", [0, 200], [120, 700]),
        box("masonry", [120, -500], [360, 0]),
        box("masonry", [120, 200], [360, 700]),
        box("concrete", [-500, 0], [900, 200]),
    ],
    "bracket": [
        box("outside", [-50, 0, 0], [0, 400, 400]),
        box("inside", [300, 0, 0], [350, 400, 400]),
        box("wool", [0, 0, 0], [100, 400, 400]),
        box("concrete", [100, 0, 0], [300, 400, 400]),
        box("steel", [0, 0, 0], [100, 60, 60]),
    ],
    "nested corner": [
        box("outside", [-300, -300, -300], [500, 500, 500]),
        box("wool", [-250, -250, -250], [500, 500, 500]),
        box("concrete", [-150, -150, -150], [500, 500, 500]),
        box("inside", [0, 0, 0], [500, 500, 500]),
    ],
}


def as_prism(region, axis=2, turn=0.0):
    """A box as a polygon, turned by that angle, and in 3D extruded along an axis."""
    corners, shape = np.array(region["box"], dtype=float), {}
    if corners.shape[1] == 3:
        shape["extrude"] = {"axis": "xyz"[axis], "range": corners[:, axis].tolist()}
        corners = np.delete(corners, axis, axis=1)
    (x0, y0), (x1, y1) = corners
    rotation = [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
    ring = np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]]) @ rotation
    return {"fill": region["fill"], "polygon": ring.tolist(), **shape}


def drawn_as(kind, regions, chance):
    if kind == "boxes":
        return regions
    if kind == "mixed":
        return [as_prism(r, chance.integers(3)) if chance.random() < 0.6 else r for r in regions]
    return [as_prism(region, turn=0.6 * (kind == "slanted")) for region in regions]


def slipped(regions, chance):
    """Some or all of the corners move by up to 0.1 mm along each axis."""
    share = chance.choice([0.15, 1.0])

    def moved(values):
        shape = np.shape(values)
        return (values + chance.uniform(-0.1, 0.1, shape) * (chance.random(shape) < share)).tolist()

    found = []
    for region in regions:
        found.append(region | {key: moved(region[key]) for key in ("box", "polygon") if key in region})
        if "extrude" in region:
            found[-1]["extrude"] = region["extrude"] | {"range": moved(region["extrude"]["range"])}
    return found


def solve_regions(regions, materials=MATERIALS, environments=AIRS, snap=None, **tables):
    fills = {region["fill"] for region in regions}
    return solve(
        geometry={"unit": "mm", "regions": regions, "snap": snap},
        materials={name: material for name, material in materials.items() if name in fills},
        environments=environments,
        **({"criteria": {"f_rsi": False}} | tables),
    ).summary


def loss(summary):
    return summary["environments"]["inside"]["heat_flow"]
