"""The square cavity at Ra 1e6 in NGSolve, as the peer of convection.py. It runs in an environment of its own.

    python convection_ngsolve.py CELLS ORDER GRADING SOLVER RAYLEIGH...

Taylor-Hood elements of ORDER on CELLS x CELLS quadrilaterals, drawn to the walls by tanh(GRADING x), with the
bulk viscosity that we use too. Newton's method goes through the Rayleigh numbers, loosely but for the last,
and the unknowns within cells are condensed. The Nusselt number is the reaction of the hot wall.
"""

import json
import math
import sys
import time

import ngsolve as ng
from ngsolve.meshes import MakeStructured2DMesh

PRANDTL = 0.71


def solve(cells: int, order: int, grading: float, solver: str, steps: list[float]) -> dict[str, float]:
    def graded(x: float) -> float:
        return (1 + math.tanh(grading * (2 * x - 1)) / math.tanh(grading)) / 2

    mesh = MakeStructured2DMesh(quads=True, nx=cells, ny=cells, mapping=lambda x, y: (graded(x), graded(y)))
    velocities = ng.VectorH1(mesh, order=order, dirichlet=".*")
    space = velocities * ng.H1(mesh, order=order - 1) * ng.H1(mesh, order=order, dirichlet="left|right")
    (u, p, t), (v, q, s) = space.TnT()
    field, rayleigh = ng.GridFunction(space), ng.Parameter(0)
    speed, _, heat = field.components
    linear = (
        PRANDTL * (ng.InnerProduct(ng.Grad(u), ng.Grad(v)) + 10 * ng.div(u) * ng.div(v) - rayleigh * t * v[1])
        - (p * ng.div(v) + q * ng.div(u) + 1e-10 * p * q)
        + ng.grad(t) * ng.grad(s)
    )
    carried = ng.Grad(u) * u * v + u * ng.grad(t) * s
    slope = (ng.Grad(u) * speed + ng.Grad(speed) * u) * v + (speed * ng.grad(t) + u * ng.grad(heat)) * s
    equations = ng.BilinearForm((linear + carried).Compile() * ng.dx, nonassemble=True)
    jacobian = ng.BilinearForm((linear + slope).Compile() * ng.dx, condense=True)

    heat.Set(0.5 - ng.x)
    residual, change = field.vec.CreateVector(), field.vec.CreateVector()
    iterations, inverse = 0, None
    for before, now in zip([steps[0], *steps], steps, strict=False):
        rayleigh.Set(now)
        speed.vec.data *= math.sqrt(now / before)
        for _ in range(15):
            equations.Apply(field.vec, residual)
            jacobian.Assemble()
            if inverse is None:
                inverse = jacobian.mat.Inverse(space.FreeDofs(True), inverse=solver)
            else:
                inverse.Update()
            residual.data += jacobian.harmonic_extension_trans * residual
            change.data = inverse * residual
            change.data += jacobian.harmonic_extension * change
            change.data += jacobian.inner_solve * residual
            field.vec.data -= change
            iterations += 1
            if ng.Norm(change[space.Range(0)]) < (1e-2 if now == steps[-1] else 0.3) * ng.Norm(speed.vec):
                break
        else:
            return {"nusselt": math.inf, "unknowns": space.ndof, "iterations": iterations}
    equations.Apply(field.vec, residual)
    wall = ng.GridFunction(space)
    wall.components[2].Set(1, definedon=mesh.Boundaries("left"))
    return {"nusselt": ng.InnerProduct(residual, wall.vec), "unknowns": space.ndof, "iterations": iterations}


if __name__ == "__main__":
    cells, order, grading, solver, *steps = sys.argv[1:]
    ng.SetNumThreads(1)
    start = time.perf_counter()
    found = solve(int(cells), int(order), float(grading), solver, [float(step) for step in steps])
    print(json.dumps(found | {"solve": time.perf_counter() - start}))
