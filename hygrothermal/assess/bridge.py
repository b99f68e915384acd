"""Thermal bridges by ISO 10211: psi = L - sum(U l), and chi = L - sum(U A) - sum(psi l)."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping


def layered_u_value(layers: Iterable[tuple[float, float]], coefficients: Iterable[float]) -> float:
    """U in W/(m² K), from each layer's thickness in m and conductivity in W/(m K).

    `coefficients` are those of the surfaces, in W/(m² K). A held surface has 0, and adds no resistance.
    """
    of_layers = sum(thickness / conductivity for thickness, conductivity in layers)
    of_surfaces = sum(1 / coefficient for coefficient in coefficients if coefficient)
    return float(1 / (of_layers + of_surfaces))


def coupling_to_outside(
    coupling: Mapping[str, Mapping[str, float]], rooms: Iterable[str], outsides: Collection[str]
) -> float:
    """L from all the rooms to all the outsides, in W/(m K) in 2D and W/K in 3D. A room named twice counts once."""
    return sum(coupling[room][outside] for room in dict.fromkeys(rooms) for outside in outsides)


def bridge_transmittance(coupling: float, conductances: Iterable[float]) -> float:
    """Psi in W/(m K) or chi in W/K: L less each U l, U A and psi l, all in that same unit."""
    return coupling - sum(conductances)
