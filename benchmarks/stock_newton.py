"""The EN 15026 model's fluxes under DOLFINx's stock Newton solver, as the peer of moisture.py.

The flux functions, mesh and surfaces are the product's. The laws are HAMSTAD 5's, written in UFL so
that it can differentiate them. Each solve is a backward Euler step, which costs what one of the
product's stages does.
"""

import time

from mpi4py import MPI

from hygrothermal import Scenario
from hygrothermal.models.problem import prepare

# isort: split
import dolfinx.fem.petsc
import ufl

from hygrothermal.base.constants import AIR_PERMEABILITY, KELVIN_PRESSURE, LATENT_HEAT, WATER_SPECIFIC_HEAT
from hygrothermal.base.psychrometry import saturation_pressure
from hygrothermal.physics import en15026, heat, wet_surface
from hygrothermal.physics.porous import wetness_at

# Saturation; weight, a and n of two modes; mu; the polynomial of ln K.
LAWS = {
    "hamstad_brick": (
        373.5,
        0.46,
        0.47,
        1.5,
        0.54,
        0.2,
        3.8,
        7.5,
        -36.484,
        461.325,
        -5240,
        29070,
        -74100,
        69970,
    ),
    "hamstad_mortar": (700, 0.2, 0.5, 1.5, 0.8, 0.004, 3.8, 50, -40.425, 83.319, -175.961, 123.863, 0, 0),
    "capillary_insulation": (
        871,
        0.41,
        0.006,
        2.5,
        0.59,
        0.012,
        2.4,
        5.6,
        -46.245,
        294.506,
        -1439,
        3249,
        -3370,
        1305,
    ),
}


def run(scenario: Scenario, solves: int) -> tuple[float, float]:
    """The seconds spent stepping, and the water at the end."""
    problem = prepare(scenario, MPI.COMM_SELF)
    space = problem.space
    table = [LAWS[material.library] for material in scenario.materials.values()]
    full, *modes, mu, c0, c1, c2, c3, c4, c5 = (
        space.per_cell([column[index] for index in space.domain.cell_material])
        for column in zip(*table, strict=True)
    )
    dry, per_water, capacity = (
        space.per_cell(problem.cell_values(k))
        for k in ("conductivity", "conductivity_per_water", "heat_capacity")
    )
    both = dolfinx.fem.functionspace(space.mesh, ("Lagrange", 1, (2,)))
    new, old, test = dolfinx.fem.Function(both), dolfinx.fem.Function(both), ufl.TestFunction(both)

    def water(state: dolfinx.fem.Function) -> ufl.core.expr.Expr:
        head = -100 * ufl.sinh(state[1]) / 9810
        return full * sum(
            k * ufl.exp((1 / n - 1) * ufl.ln(1 + ufl.exp(n * ufl.ln(a * head))))
            for k, a, n in (modes[:3], modes[3:])
        )

    w, suction = water(new), -100 * ufl.sinh(new[1])
    pressure = ufl.exp(-suction / KELVIN_PRESSURE) * saturation_pressure(new[0], ufl.exp)
    permeability = AIR_PERMEABILITY / mu * (1 - w / full) / (0.8 * (1 - w / full) ** 2 + 0.2)
    liquid = ufl.exp(sum(c * (w / 1000) ** j for j, c in enumerate((c0, c1, c2, c3, c4, c5))))
    pores = en15026.Pores(
        new[0], new[1], None, w, pressure, -suction, dry + per_water * w, permeability, liquid
    )
    material = en15026.Properties(capacity, dry, per_water, 0.0, full, 0.0)
    now = en15026.storage(pores, material)
    before = en15026.storage(pores._replace(temperature=old[0], water_content=water(old)), material)
    weights = [unknown.weight for unknown in en15026.BALANCES.unknowns]
    stored = sum(weight * (now[n] - before[n]) * test[n] for n, weight in enumerate(weights))
    fluxes = en15026.fluxes(pores)
    transport = sum(weight * ufl.dot(fluxes[n], ufl.grad(test[n])) for n, weight in enumerate(weights))
    step = space.constant(scenario.analysis.end / solves)
    form = (stored / step - transport) * space.dx
    facets = [(n, space.domain.faces(name).ravel()) for n, name in enumerate(scenario.environments)]
    ds = ufl.Measure("ds", space.mesh, subdomain_data=facets, metadata=space.dx.metadata())
    keys = (*heat.Exposure._fields, "relative_humidity")
    airs = {name: [space.constant() for _ in keys] for name in scenario.environments}
    for n, (*exposure, humidity) in enumerate(airs.values()):
        air = heat.Exposure(*exposure)
        vapour = (
            wet_surface.LEWIS
            * air.heat_transfer_coefficient
            * (humidity * saturation_pressure(air.temperature, ufl.exp) - pressure)
        )
        energy = heat.surface_gain(new[0], air) + (LATENT_HEAT + WATER_SPECIFIC_HEAT * new[0]) * vapour
        form -= (energy * test[0] + LATENT_HEAT * vapour * test[1]) * ds(n)
    options = {
        "ksp_type": "preonly",
        "pc_type": "lu",
        "pc_factor_mat_solver_type": "mumps",
        "snes_rtol": 1e-4,
    }
    solver = dolfinx.fem.petsc.NonlinearProblem(
        form,
        new,
        petsc_options_prefix="stock_",
        petsc_options=options | {"snes_error_if_not_converged": True},
    )
    new.x.array.reshape(-1, 2)[:] = (
        scenario.initial.temperature,
        wetness_at(scenario.initial.relative_humidity),
    )
    start = time.perf_counter()
    for count in range(1, solves + 1):
        for name, constants in airs.items():
            for key, constant in zip(keys, constants, strict=True):
                constant.value = problem.climate.signal(name, key).at(count * float(step))
        old.x.array[:] = new.x.array
        solver.solve()
    return time.perf_counter() - start, dolfinx.fem.assemble_scalar(dolfinx.fem.form(w * space.dx))
