"""The mesh of a scenario, whatever its geometry is made of."""

from __future__ import annotations

from dataclasses import replace

import basix.ufl
import dolfinx
import numpy as np
from dolfinx.io.gmsh import cell_perm_array

from ..base.errors import InputError
from ..base.parallel import Comm, from_root, on_root
from ..scenario.model import Scenario
from .around import flooded_mesh
from .blocks import is_boxes
from .cells import SHAPES
from .domain import Domain
from .files import mesh_file
from .flooding import seeds_of
from .grid import grid_domain, stay
from .groups import Slit
from .healing.heal import heal
from .joints import check_joints
from .prepared import description, read_mesh
from .sizing import require_room_for_unknowns
from .solids import mesh_regions
from .tagging import TaggedMesh, tag
from .traced import with_traced_surfaces


def build_domain(scenario: Scenario, comm: Comm) -> Domain:
    """Collective. Raises InputError on every rank."""
    healed = from_root(comm, lambda: heal(scenario))
    try:
        domain = with_traced_surfaces(scenario, _domain(healed.scenario, comm))
        domain.require_every_surface(scenario)
    except InputError as error:
        if error.key == "geometry.regions" and healed.thinnest:
            error.message += f" Look first at {healed.thinnest}."
        raise
    notes = [note for note in domain.notes if not isinstance(note, Slit)]
    slits = [str(note) for note in domain.notes if isinstance(note, Slit)]
    return replace(domain, notes=(*healed.notes, *notes), slits=(*healed.slits, *slits), shift=healed.shift)


def _domain(scenario: Scenario, comm: Comm) -> Domain:
    if is_boxes(scenario):
        return grid_domain(scenario, comm)
    path = scenario.geometry.file
    if path and (record := from_root(comm, lambda: description(path))):
        if seeds := seeds_of(scenario):
            raise InputError(
                f"geometry.{seeds[0].entry}.around",
                f"{path.name} is read as it is, with its surfaces. Give this point when you write the mesh.",
            )
        return read_mesh(scenario, path, record, comm)
    return _distribute(scenario, on_root(comm, lambda: _whole_mesh(scenario, comm.size)), comm)


def _whole_mesh(scenario: Scenario, ranks: int) -> TaggedMesh:
    path = scenario.geometry.file
    mesh = tag(scenario, mesh_file(scenario, path) if path else mesh_regions(scenario))
    shape = SHAPES[mesh.kind]
    vertices = len(mesh.points) / (2**shape.dimension if mesh.cells.shape[1] > shape.corners else 1)
    require_room_for_unknowns(vertices * scenario.order**shape.dimension, ranks)
    if path:
        mesh = replace(mesh, notes=(*mesh.notes, *check_joints(scenario, mesh, path.name)))
    return flooded_mesh(scenario, mesh)


def _distribute(scenario: Scenario, whole: TaggedMesh | None, comm: Comm) -> Domain:
    kind, width, count, notes = comm.bcast(
        whole and (whole.kind, whole.cells.shape[1], len(whole.cells), whole.notes)
    )
    shape = SHAPES[kind]
    dimension, nothing = shape.dimension, np.empty(0, dtype=np.int32)
    if whole is None:
        no_cells, no_faces = (np.empty((0, n), dtype=np.int64) for n in (width, len(shape.faces[0])))
        whole = TaggedMesh(kind, np.empty((0, dimension)), no_cells, nothing, no_faces, nothing, notes)
    element = basix.ufl.element("Lagrange", shape.name, 1 + (width > shape.corners), shape=(dimension,))
    cells = whole.cells[:, cell_perm_array(dolfinx.mesh.to_type(shape.name), width)]
    # The graph partitioner needs several cells for each rank.
    partitioner = stay if comm.size > 1 and count < 8 * comm.size else None
    mesh = dolfinx.mesh.create_mesh(comm, cells, element, whole.points, partitioner)
    mesh.topology.create_connectivity(dimension - 1, dimension)
    # The first corners of a quadrilateral in Gmsh's order are not those in Basix's.
    faces = whole.faces[:, [0, 1, 3, 2]] if whole.faces.shape[1] == 4 else whole.faces
    cell_tags = _tags(mesh, dimension, cells[:, : shape.corners], whole.cell_fill)
    face_tags = _tags(mesh, dimension - 1, faces, whole.face_fill)
    return Domain.tagged(
        scenario, mesh, cell_tags.values.copy(), face_tags.indices.copy(), face_tags.values, notes=notes
    )


def _tags(
    mesh: dolfinx.mesh.Mesh, dimension: int, corners: np.ndarray, fills: np.ndarray
) -> dolfinx.mesh.MeshTags:
    # DOLFINx expects all of an entity's nodes, and reads the corners among them.
    layout = mesh.geometry.cmaps[0].create_dof_layout()
    nodes = np.zeros((len(corners), len(layout.entity_closure_dofs(dimension, 0))), dtype=np.int64)
    nodes[:, : corners.shape[1]] = corners
    local, values = dolfinx.io.distribute_entity_data(mesh, dimension, nodes, fills.astype(np.int32))
    entities = dolfinx.graph.adjacencylist(local.astype(np.int32))
    return dolfinx.mesh.meshtags_from_entities(mesh, dimension, entities, values.astype(np.int32))
