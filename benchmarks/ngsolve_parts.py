"""Meshes of painted boxes, and linear solvers, for the NGSolve peers."""

from collections.abc import Collection
from itertools import pairwise
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import meshing

type Boxes = list[tuple[str, tuple[float, ...], tuple[float, ...]]]


def assemble_and_invert(form: ng.BilinearForm, solver: str, tolerance: float) -> Any:
    """`solver` is "cholesky", or a preconditioner for CG: "bddc", "h1amg" or "local" (Gauss-Seidel)."""
    if solver == "cholesky":
        return form.Assemble().mat.Inverse(form.space.FreeDofs(), inverse="sparsecholesky")
    options = {"GS": True} if solver == "local" else {}
    preconditioner = ng.Preconditioner(form, solver, **options)
    form.Assemble()
    return ng.CGSolver(form.mat, preconditioner.mat, precision=tolerance, maxsteps=5000)


def tetrahedra(
    boxes: Boxes, materials: Collection[str], size: float, fine: str, coarser: dict[str, float]
) -> ng.Mesh:
    """Netgen's mesh, with `size` at the edges of the environment `fine`, and multiples of it in some materials."""
    from netgen import occ

    parts, later = [], None
    for name, low, high in reversed(boxes):
        box = occ.Box(low, high)
        part = box if later is None else box - later
        later = box if later is None else later + box
        part.solids.name = name
        parts.append((name, part))
    whole = occ.Glue([part for _, part in parts])
    for solid in whole.solids:
        if solid.name not in materials:
            solid.faces.name = solid.name
        if solid.name == fine:
            solid.edges.maxh = size
        if solid.name in coarser:
            solid.maxh = coarser[solid.name] * size
    solids = occ.Glue([solid for solid in whole.solids if solid.name in materials])
    return ng.Mesh(occ.OCCGeometry(solids).GenerateMesh(maxh=1.0, grading=0.6, closeedgefac=None))


def graded(
    planes: list[float], size: float, growth: float, largest: float, fine_ends: tuple[bool, bool]
) -> np.ndarray:
    joints = np.array(planes[1 - fine_ends[0] : len(planes) - 1 + fine_ends[1]])
    lines = [planes[:1]]
    for start, end in pairwise(planes):
        x = np.linspace(start, end, 2001)
        sizes = np.minimum(size + np.log(growth) * np.abs(x[:, None] - joints).min(axis=1), largest)
        passed = np.concatenate([[0], np.cumsum(np.diff(x) * 2 / (sizes[1:] + sizes[:-1]))])
        lines.append(np.interp(np.linspace(0, passed[-1], int(np.ceil(passed[-1])) + 1)[1:], passed, x))
    return np.concatenate(lines)


def hexahedra(
    boxes: Boxes, materials: Collection[str], size: float, growth: float, largest: float
) -> ng.Mesh:
    """The graded tensor grid that hygrothermal would make, which NGSolve has no generator for."""
    corners = np.array([box[1:] for box in boxes]).reshape(-1, 3)
    solid_corners = np.array([box[1:] for box in boxes if box[0] in materials]).reshape(-1, 3)
    axes = []
    for everything, solid in zip(corners.T, solid_corners.T, strict=True):
        planes = sorted(set(np.clip(everything, solid.min(), solid.max())))
        axes.append(
            graded(
                planes, size, growth, largest, (everything.min() < planes[0], everything.max() > planes[-1])
            )
        )
    names = list(dict.fromkeys([*materials, *(box[0] for box in boxes)]))
    middles = [np.concatenate([[x[0] - 1e-6], (x[1:] + x[:-1]) / 2, [x[-1] + 1e-6]]) for x in axes]
    fill = np.full([len(m) for m in middles], -1)
    for name, low, high in boxes:
        fill[np.ix_(*[(m > a) & (m < b) for m, a, b in zip(middles, low, high, strict=True)])] = names.index(
            name
        )
    shape = [len(x) for x in axes]
    cells = np.argwhere((fill >= 0) & (fill < len(materials)))
    steps = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])
    used, nodes = np.unique(
        np.ravel_multi_index(tuple((cells[:, None] - 1 + steps).T), shape).T, return_inverse=True
    )
    nodes = nodes.reshape(-1, 8).astype(np.int32)
    mesh = meshing.Mesh(dim=3)
    mesh.AddPoints(np.stack([x[i] for x, i in zip(axes, np.unravel_index(used, shape), strict=True)], axis=1))
    faces = {(0, -1): [0, 4, 7, 3], (0, 1): [1, 2, 6, 5], (1, -1): [0, 1, 5, 4], (1, 1): [3, 7, 6, 2]}
    faces |= {(2, -1): [0, 3, 2, 1], (2, 1): [4, 5, 6, 7]}
    for number, name in enumerate(names):
        if name in materials:
            mesh.AddElements(3, mesh.AddRegion(name, dim=3), nodes[fill[tuple(cells.T)] == number].copy())
            continue
        touched = [
            nodes[fill[tuple((cells + side * np.eye(3, dtype=int)[axis]).T)] == number][:, face]
            for (axis, side), face in faces.items()
        ]
        mesh.AddElements(2, mesh.AddRegion(name, dim=2), np.ascontiguousarray(np.concatenate(touched)))
    return ng.Mesh(mesh)
