"""A frame with 20 cavities, beside the same mesh with fixed conductivities.

python benchmarks/cavities.py
"""

import tempfile
from itertools import pairwise, product
from pathlib import Path

from harness import heading, ours, verdict

WEBS = ((0, 14, 31, 43, 66, 82), (0, 11, 39, 58, 76))  # mm: where the chambers' walls begin, along x and y
REST = """
[materials]
pvc = { conductivity = 0.17 }
panel = { conductivity = 0.035 }
air = { cavity = "unventilated" }

[environments]
inside = { temperature = 20, surface_resistance = "iso10077" }
outside = { temperature = 0, surface_resistance = 0.04 }

[frame]
width = 84
panel = { through = [240, 40], length = 190 }
"""


def frame(slant: float) -> str:
    """With a slant, the chambers are polygons and the mesh is one of triangles."""
    regions = [
        '{ fill = "outside", box = [[0, -10], [274, 40]] }',
        '{ fill = "inside", box = [[0, 40], [274, 90]] }',
        '{ fill = "pvc", box = [[0, 0], [84, 78]] }',
        '{ fill = "panel", box = [[84, 26], [274, 54]] }',
    ]
    for (left, x1), (low, y1) in product(*map(pairwise, WEBS)):
        x0, y0 = left + 2, low + 2
        corners = [[x0, y0], [x1, y0], [x1 - slant, y1], [x0, y1]]
        shape = f"polygon = {corners}" if slant else f"box = {corners[::2]}"
        regions.append(f'{{ fill = "air", {shape} }}')
    return f'[geometry]\nunit = "mm"\nregions = [{", ".join(regions)}]\n{REST}'


def main() -> None:
    heading("A frame with 20 cavities, one core")
    with tempfile.TemporaryDirectory() as folder:
        for mesh, slant in (("tensor grid", 0), ("triangles", 3)):
            (path := Path(folder, "frame.toml")).write_text(frame(slant))
            fixed = ours(path, "materials.air={conductivity=0.1}")
            seconds = fixed.summary["timings"]["solve"]
            print(
                f"{mesh}, {fixed.summary['unknowns']} unknowns: {seconds:.2f} s solving, {fixed.seconds:.2f} s in all"
            )
            for method in ("radiosity", "equivalent", "iso15099"):
                run = ours(path, f"analysis.cavities={method}")
                assert (
                    run.summary["unknowns"] == fixed.summary["unknowns"]
                    and len(run.summary["cavities"]) == 20
                )
                ratio = run.summary["timings"]["solve"] / seconds
                verdict(f"  {method} over fixed, solving", ratio, "under 5", ratio < 5)
                print(f"  {method} over fixed, whole process: {run.seconds / fixed.seconds:.2f}")


if __name__ == "__main__":
    main()
