"""The heated room in NGSolve, as the peer of room.py. It runs in an environment of its own.

    python room_ngsolve.py MESH ORDER SIZE STEPS SOLVER THREADS

MESH is "tetrahedra" (Netgen, SIZE at the radiators) or "hexahedra" (a graded tensor grid, SIZE at
the joints). The time stepping is ours too, two-stage SDIRK, but with fixed steps and the radiation
lagged, so that one factorisation or preconditioner serves the whole run.
"""

import json
import sys

import ngsolve as ng
from ngsolve_parts import assemble_and_invert, hexahedra, tetrahedra

PROPERTIES = {
    "brick": (0.7, 1800 * 880),
    "wood": (0.15, 500 * 2300),
    "concrete": (1.2, 2200 * 880),
    "air": (0.026, 1.2 * 1005),
    "glass": (0.74, 2500 * 840),
}
BOXES = [
    ("brick", (0, 0, 0), (5.6, 4.6, 3.4)),
    ("wood", (0, 0, 0), (5.6, 4.6, 0.2)),
    ("concrete", (0, 0, 3.2), (5.6, 4.6, 3.4)),
    ("air", (0.3, 0.3, 0.2), (5.3, 4.3, 3.2)),
    ("air", (1.8, 0, 1.2), (3.8, 0.3, 2.7)),
    ("glass", (1.8, 0, 1.2), (3.8, 0.005, 2.7)),
    ("glass", (1.8, 0.105, 1.2), (3.8, 0.11, 2.7)),
    ("radiator", (0.8, 0.3, 0.4), (1.3, 0.4, 1.0)),
    ("radiator", (4.3, 0.3, 0.4), (4.8, 0.4, 1.0)),
    ("outside", (0, -0.1, 0), (5.6, 0, 3.4)),
]
PROBES = {
    "behind_radiator": (1.05, 0.15, 0.7),
    "window_reveal": (2.8, 0.2, 1.95),
    "above_radiator": (1.05, 0.5, 1.95),
    "far_wall": (2.8, 4.25, 0.7),
}


def solve(mesh: ng.Mesh, order: int, steps: int, solver: str) -> dict[str, float]:
    conductivity, capacity = (mesh.MaterialCF({k: v[n] for k, v in PROPERTIES.items()}) for n in (0, 1))
    space = ng.H1(mesh, order=order, dirichlet="radiator")
    u, v = space.TnT()
    gamma = 1 - 0.5**0.5
    weight, face = gamma * 32400 / steps, ng.ds("outside")
    mass = ng.BilinearForm(capacity / weight * u * v * ng.dx, symmetric=True).Assemble()
    radiative = 4 * 0.3 * 5.670374419e-8 * 273**3
    terms = (capacity / weight * u * v + conductivity * ng.grad(u) * ng.grad(v)) * ng.dx
    system = ng.BilinearForm(terms + (50 + radiative) * u * v * face, symmetric=True)
    inverse = assemble_and_invert(system, solver, 1e-4)

    field = ng.GridFunction(space)  # the rise over the initial 293 K
    loss = 50 * (field + 20) + 0.3 * 5.670374419e-8 * ((field + 293) ** 4 - 273**4)
    load = ng.LinearForm(((50 + radiative) * field - loss) * v * face)
    base, old, residual = (field.vec.CreateVector() for _ in range(3))
    old[:] = 0
    field.Set(40, definedon=mesh.Boundaries("radiator"))
    for _ in range(steps):
        base.data = old
        for _stage in range(2):
            load.Assemble()
            residual.data = mass.mat * base + load.vec - system.mat * field.vec
            field.vec.data += inverse * residual
            base.data = old + (1 - gamma) / gamma * (field.vec - old)
        old.data = field.vec
    found = {name: field(mesh(*point)) + 19.85 for name, point in PROBES.items()}
    return found | {"heat_flow": -ng.Integrate(loss * face, mesh), "unknowns": space.ndof}


if __name__ == "__main__":
    kind, order, size, steps, solver = sys.argv[1:6]
    ng.SetNumThreads(int(sys.argv[6]))
    with ng.TaskManager():
        made = (
            tetrahedra(BOXES, PROPERTIES, float(size), "radiator", {"glass": 5, "brick": 7})
            if kind == "tetrahedra"
            else hexahedra(BOXES, PROPERTIES, float(size), 3.0, 2.0)
        )
        print(json.dumps(solve(made, int(order), int(steps), solver)))
