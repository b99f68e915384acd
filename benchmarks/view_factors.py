"""The time that view factors take on one rank, and how far they miss their sums and reciprocity before the fit.

python benchmarks/view_factors.py
"""

import os
import time

from harness import ONE_THREAD

os.environ.update(ONE_THREAD)

import numpy as np

import hygrothermal.base.stack  # noqa: F401
from hygrothermal.fem.views.factors import find_views
from hygrothermal.fem.views.walls import Kind, Walls
from hygrothermal.studies.verification.enclosures import box, joined, polygon, sphere

# isort: split
from mpi4py import MPI


def cavities(count: int, corners: int, cuts: int) -> list[Walls]:
    """Random stars."""
    random = np.random.default_rng(0)
    turns = (np.arange(corners) + random.uniform(0, 0.8, (count, corners))) * 2 * np.pi / corners
    points = random.uniform(0.4, 1, (count, corners, 1)) * np.stack([np.cos(turns), np.sin(turns)], axis=-1)
    return [polygon(outline, cuts) for outline in points]


def furnished_room() -> Walls:
    blocks = [
        box([x, y, 0.1], [x + 0.5, y + 0.6, 0.8 + x / 4], 8, 6) for x in (0.3, 1.5, 3) for y in (0.4, 2)
    ]
    return joined(
        box([0, 0, 0], [4, 3, 2.5], 40), *(block._replace(normals=-block.normals) for block in blocks)
    )


def main() -> None:
    cases = {
        "20 concave cavities in 2D": cavities(20, 20, 10),
        "100 concave cavities in 2D": cavities(100, 40, 20),
        "empty room": [box([0, 0, 0], [4, 3, 2.5], 128)],
        "room with six blocks": [furnished_room()],
        "air layer between four mirrors": [
            box([0, 0, 0], [0.025, 0.5, 0.5], 40, 0, [0, 0] + 4 * [Kind.MIRROR])
        ],
        "concentric spheres": [joined(sphere(0.08, 3, 0, True), sphere(0.14, 3, 1, False))],
    }
    find_views(cavities(1, 3, 1), MPI.COMM_SELF)  # compiles
    print("| Case | Faces | Patches | Defect | Processor time, s |\n|---|---|---|---|---|")
    for name, enclosures in cases.items():
        start = time.process_time()
        found = find_views(enclosures, MPI.COMM_SELF)
        seconds = time.process_time() - start
        faces, patches = sum(len(views.patches) for views in found), sum(len(views.sizes) for views in found)
        print(
            f"| {name} | {faces:,} | {patches:,} | {max(views.defect for views in found):.0e} | {seconds:.2f} |"
        )


if __name__ == "__main__":
    main()
