"""ISO 10211 case 3 in NGSolve, as the peer of scale.py. It runs in an environment of its own.

python balcony_ngsolve.py MESH ORDER SIZE SOLVER
"""

import json
import sys

import ngsolve as ng
from ngsolve_parts import assemble_and_invert, hexahedra, tetrahedra

CONDUCTIVITIES = {"outer": 1.0, "insulation": 0.04, "inner": 0.7, "slab": 2.5, "floor": 1.0}
AIRS = {"alpha": (20, 5), "beta": (15, 5), "gamma": (0, 20)}  # temperature, transfer coefficient
BOXES = [
    ("gamma", (-0.1, -0.7, 0), (1.3, 1.3, 2.15)),
    ("outer", (0, 0, 0), (1.3, 1.3, 2.15)),
    ("insulation", (0.1, 0.1, 0), (1.3, 1.3, 2.15)),
    ("inner", (0.15, 0.15, 0), (1.3, 1.3, 2.15)),
    ("alpha", (0.3, 0.3, 0), (1.3, 1.3, 1.0)),
    ("beta", (0.3, 0.3, 1.2), (1.3, 1.3, 2.15)),
    ("slab", (0.15, -0.6, 1.0), (1.3, 1.3, 1.15)),
    ("floor", (0.3, 0.3, 1.15), (1.3, 1.3, 1.2)),
]

if __name__ == "__main__":
    kind, order, size, solver = sys.argv[1], int(sys.argv[2]), float(sys.argv[3]), sys.argv[4]
    if kind == "tetrahedra":
        mesh = tetrahedra(BOXES, CONDUCTIVITIES, size, "slab", {})
    else:
        mesh = hexahedra(BOXES, CONDUCTIVITIES, size, 4.0, 2.0)
    space = ng.H1(mesh, order=order)
    u, v = space.TnT()
    system, load = ng.BilinearForm(space, symmetric=True), ng.LinearForm(space)
    system += mesh.MaterialCF(CONDUCTIVITIES) * ng.grad(u) * ng.grad(v) * ng.dx
    for name, (temperature, coefficient) in AIRS.items():
        system += coefficient * u * v * ng.ds(name)
        load += ng.CF(coefficient * temperature) * v * ng.ds(name)
    field = ng.GridFunction(space)
    field.vec.data = assemble_and_invert(system, solver, 1e-6) * load.Assemble().vec
    flows = {name: ng.Integrate(h * (air - field) * ng.ds(name), mesh) for name, (air, h) in AIRS.items()}
    print(json.dumps({"unknowns": space.ndof, **flows}))
