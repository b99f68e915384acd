"""A program that opens a user's file in OpenCASCADE, which prints freely and may crash or hang on a damaged one.

It runs in a process of its own, in a folder with `task.json`, and leaves `solids.brep`, in m, and `found.json`.
It imports nothing of the package, and so no MPI.
"""

from __future__ import annotations

import json
from collections import defaultdict
from contextlib import suppress
from itertools import combinations
from pathlib import Path
from typing import Any

FUZZ = 2e-6  # m: faces of solids that are nearer are one, as CAD programs round their coordinates
_LOSS = 0.02  # of a solid's volume: the kernel integrates free-form faces only roughly


def main() -> None:
    import gmsh

    task = json.loads(Path("task.json").read_text("utf-8"))
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Geometry.OCCImportLabels", 0)
    gmsh.option.setString("Geometry.OCCTargetUnit", "M")
    gmsh.option.setNumber("Geometry.OCCScaling", task["scale"])
    gmsh.option.setNumber("Geometry.ToleranceBoolean", FUZZ)
    try:
        found = _survey(gmsh, task)
    except Exception as error:
        found = {"error": str(error)}
    Path("found.json").write_text(json.dumps(found), "utf-8")


def _survey(gmsh: Any, task: dict[str, Any]) -> dict[str, Any]:
    occ = gmsh.model.occ
    tops = occ.importShapes(task["file"], highestDimOnly=False)
    solids, faces = occ.getEntities(3), occ.getEntities(2)
    found: dict[str, Any] = {"count": len(solids), "faces": len(faces)}
    if not 0 < len(solids) <= task["most_solids"] or len(faces) > task["most_faces"]:
        return found
    occ.synchronize()
    found["loose"] = sum(not len(gmsh.model.getAdjacencies(*face)[0]) for face in faces)
    found["solids"] = [measures(occ, solid) for solid in solids]
    occ.remove([top for top in tops if top[0] < 3], recursive=True)
    occ.synchronize()
    gmsh.write("solids.brep")
    found["overlaps"] = _overlaps(occ, solids, [numbers[0] for numbers in found["solids"]])
    occ.synchronize()
    if not all(len(gmsh.model.getAdjacencies(*piece)[1]) for piece in occ.getEntities(3)):
        raise ValueError("a solid has no faces")
    with suppress(Exception):  # only a crash counts: the true mesh is finer, and may succeed
        gmsh.model.mesh.generate(2)
    found["subsets"] = [_subset(gmsh, file) for file in task["subsets"]]
    return found


def measures(occ: Any, solid: tuple[int, int]) -> list[float]:
    """Its volume, its centre, and its lowest and highest corner."""
    return [occ.getMass(*solid), *occ.getCenterOfMass(*solid), *occ.getBoundingBox(*solid)]


def _overlaps(
    occ: Any, solids: list[tuple[int, int]], volumes: list[float]
) -> list[tuple[int, int, list[float]]]:
    """Two solids, by their places in the list, and the measures of a piece that is in both."""
    owners = defaultdict(list)
    for index, pieces in enumerate(occ.fragment(solids[:1], solids[1:])[1] if len(solids) > 1 else []):
        if abs(sum(occ.getMass(*piece) for piece in pieces) - volumes[index]) > _LOSS * volumes[index]:
            raise ValueError("joining changes a solid")
        for piece in pieces:
            owners[piece].append(index)
    return [(*pair, measures(occ, piece)) for piece, own in owners.items() for pair in combinations(own, 2)]


def _subset(gmsh: Any, file: str) -> list[list[float]]:
    gmsh.clear()
    gmsh.model.occ.importShapes(file)
    return [measures(gmsh.model.occ, solid) for solid in gmsh.model.occ.getEntities(3)]


if __name__ == "__main__":
    main()
