"""Details in mm, and the faces that their environments get."""

import dolfinx
import numpy as np
from mpi4py import MPI
from support import build

from hygrothermal.geometry.build import build_domain
from hygrothermal.scenario.checks import check_names_and_shapes

MATERIALS = {"brick": {"conductivity": 0.8}, "wool": {"conductivity": 0.04}}
ENVIRONMENTS = {
    "inside": {"temperature": 20, "surface_resistance": 0.13},
    "outside": {"temperature": 0, "surface_resistance": 0.04},
    "pipe": {"temperature": 35},
    "cut": {"adiabatic": True},
}
COARSE = {"size": 2000, "min_size": 2000}


def tables(regions, materials=MATERIALS, geometry=None, **others):
    geometry = {"unit": "mm", "regions": regions or None, **(geometry or {})}
    environments = {name: keys for name, keys in ENVIRONMENTS.items() if repr(name) in repr(geometry)}
    return {"geometry": geometry, "materials": materials, "environments": environments, **others}


def domain_of(regions, mesh=COARSE, **others):
    scenario = build(**tables(regions, mesh=mesh, **others))
    check_names_and_shapes(scenario)
    return build_domain(scenario, MPI.COMM_SELF)


def around(fill, *point):
    return {"fill": fill, "around": list(point)}


def corners(domain, dimension, entities):
    """In mm."""
    domain.mesh.topology.create_connectivity(dimension, domain.dimension)
    nodes = dolfinx.mesh.entities_to_geometry(domain.mesh, dimension, entities)
    return 1e3 * domain.mesh.geometry.x[nodes]


def sizes(domain):
    """Each environment's length or area."""
    found = {}
    for name, facets in domain.surfaces.items():
        points = corners(domain, domain.dimension - 1, facets)
        spans = points[:, 1] - points[:, 0]
        if domain.dimension == 3:
            spans = np.cross(spans, points[:, 2] - points[:, 0]) / (1 if domain.aligned else 2)
        found[name] = np.linalg.norm(spans, axis=1).sum()
    return found


def areas(domain):
    """Each material's, in a 2D mesh."""
    points = corners(domain, 2, domain.cells)
    spans = np.cross(points[:, 1] - points[:, 0], points[:, 2] - points[:, 0])[:, 2]
    return np.bincount(domain.cell_material, np.abs(spans) / (1 if domain.aligned else 2))
