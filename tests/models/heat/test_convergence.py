"""Manufactured solutions: the error must fall at the order of the method, no slower and no faster."""

import dolfinx
import numpy as np
import pytest
import ufl
from mpi4py import MPI
from support import box, build

from hygrothermal.analyses.simulate import collect
from hygrothermal.analyses.transient import TransientAnalysis
from hygrothermal.models.heat.model import HeatModel
from hygrothermal.models.problem import prepare


class Forced(HeatModel):
    forcing = None

    def volume_gain(self, time):
        return self.forcing(time)


def orders(errors):
    return np.log2(np.array(errors[:-1]) / errors[1:])


def unit_cube(dimension, shape):
    around, cube = (
        box("around", [-1] * dimension, [2] * dimension),
        box("solid", [0] * dimension, [1] * dimension),
    )
    if shape == "simplices":
        extrude = {"extrude": {"range": [0, 1]}} if dimension == 3 else {}
        cube = {"fill": "solid", "polygon": [[0, 0], [1, 0], [1, 1], [0, 1]], **extrude}
    return {"regions": [around, cube]}


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(("dimension", "shape"), [(1, "boxes"), (2, "boxes"), (3, "boxes"), (2, "simplices")])
def test_order_in_space(dimension, shape, order):
    errors = []
    for refine in range(3):
        scenario = build(
            geometry=unit_cube(dimension, shape),
            mesh={"order": order, "refine": refine, "size": 0.25, "min_size": 0.2},
            materials={"solid": {"conductivity": 2}},
            environments={"around": {"temperature": 0}},
        )
        model = Forced(prepare(scenario, MPI.COMM_SELF))
        space = model.space
        exact = ufl.product(ufl.sin(ufl.pi * x) * ufl.exp(x) for x in ufl.SpatialCoordinate(space.mesh))
        dx = ufl.dx(metadata={"quadrature_degree": 7})
        load = space.vector(-2 * ufl.div(ufl.grad(exact)) * space.test * dx)
        model.forcing = lambda time, load=load: load
        found = space.function()
        found.x.array[:] = model.initial_values()
        errors.append(dolfinx.fem.assemble_scalar(dolfinx.fem.form((found - exact) ** 2 * dx)) ** 0.5)
    assert orders(errors)[-1] == pytest.approx(order + 1, abs=0.15)


@pytest.mark.parametrize("right", ["held", "radiating"])
def test_order_in_time(right):
    """T = (1 + x) * 50 sin t is linear in x, so that all of the error is the stepper's."""
    environments = {
        "held": {"temperature": "100*sin(t)"},
        "radiating": {
            "temperature": 0,
            "heat_transfer_coefficient": 3,
            "emissivity": 1,
            "heat_flux": "50*sin(t) + 300*sin(t) + 5.670374419e-8*((273.15 + 100*sin(t))^4 - 273.15^4)",
        },
    }
    errors = []
    for steps in (16, 32, 64):
        scenario = build(
            geometry={"layers": [{"fill": "left"}, {"fill": "solid", "thickness": 1}, {"fill": "right"}]},
            materials={"solid": {"conductivity": 1, "density": 10, "specific_heat": 1000}},
            environments={"left": {"temperature": "50*sin(t)"}, "right": environments[right]},
            analysis={
                "type": "transient",
                "duration": "2 h",
                "output_interval": "2 h",
                "time_step": 7200 / steps,
                "tolerance": 1e-9,
            },
            initial={"temperature": 0},
            probes={"middle": [0.5]},
        )
        model = Forced(prepare(scenario, MPI.COMM_SELF))
        shape = model.capacity @ (1 + model.space.points[:, 0])
        model.forcing = lambda time, shape=shape: shape * 50 * np.cos(time / 3600) / 3600
        summary = collect(model.problem, TransientAnalysis(model)).summary
        assert summary["balance"]["heat"] < 1e-8
        errors.append(abs(summary["probes"]["middle"]["temperature"] - 75 * np.sin(2)))
    assert orders(errors) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("order", [1, 2])
def test_the_fast_assembly_on_boxes_is_the_plain_one(order):
    scenario = build(
        geometry={
            "regions": [
                box("around", [-1] * 3, [2] * 3),
                box("a", [0, 0, 0], [1, 0.3, 2]),
                box("b", [0.2, 0, 1], [1, 0.1, 2]),
            ]
        },
        mesh={"order": order, "size": 0.5, "min_size": 0.2},
        materials={"a": {"conductivity": 2}, "b": {"conductivity": 0.1}},
        environments={"around": {"temperature": 0}},
    )
    model = HeatModel(prepare(scenario, MPI.COMM_SELF))
    space = model.space
    plain = space.matrix(
        space.per_cell(model.problem.cell_values("conductivity"))
        * ufl.dot(ufl.grad(space.trial), ufl.grad(space.test))
        * space.dx
    )()
    values = np.random.default_rng(0).normal(size=space.size)
    assert model.conductance @ values == pytest.approx(plain @ values, abs=1e-10)
