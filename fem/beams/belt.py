"""A tyre's belt: a prestressed ring of beam elements on an elastic, damped sidewall, in its own plane.

Everything is solved in the frame of the wheel, where defects stand still and the road's load goes round. The hub is
held. A node's freedoms are x, y and a rotation.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import block_diag, csc_array, diags_array, kron
from scipy.sparse.linalg import splu

from fem.beams.element import Elements
from fem.beams.laminate import Laminate, Patch, Ply
from fem.solvers import gyroscopic_modes, symmetric_factor
from meshes.arrays import Floats, Indices, Points
from meshes.brief import brief
from meshes.checks import require_between, require_count, require_positive

IN_PLANE = [0, 1, 5, 6, 7, 11]
QUARTER_TURN = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 0]])


@brief
@dataclass(frozen=True, eq=False)
class TyreBeltModes:
    """Rising `frequencies` (Hz), the `waves` round the belt in each, and `shapes` (modes, nodes) as x + iy."""

    frequencies: Floats
    waves: Indices
    shapes: Points


@brief
@dataclass(frozen=True, eq=False)
class TyreBeltRun:
    """The steady state at one speed.

    growth: the radial displacement of each node off the road, from the inflated perfect belt.
    hub_force: on the hub through one turn, as vertical + i longitudinal, at as many even steps as there are nodes.
    contact_force: of the road, at those steps.
    """

    growth: Floats
    hub_force: Points
    contact_force: Floats

    @property
    def runout(self) -> float:
        """The range of `growth` round the belt, m."""
        return float(np.ptp(self.growth))

    def harmonics(self, orders: int) -> Floats:
        """Amplitudes of the vertical hub force at 1, 2, ... times the wheel's speed."""
        require_count("orders", orders, 1, len(self.hub_force) // 4)
        return np.asarray(2 * np.abs(np.fft.rfft(self.hub_force.real))[1 : orders + 1] / len(self.hub_force))


@dataclass(frozen=True, eq=False)
class TyreBelt:
    """Bonded `layers`, with `patches` of too much or too little of them; a `Tyre`'s layers and lumps will do.

    The sidewalls' stiffnesses are for each metre of belt, N/m². `damping_ratio` is that of the belt bouncing on
    them. The `pressure` acts on the widest layer.
    """

    layers: Sequence[Ply]
    patches: Sequence[Patch] = ()
    _: KW_ONLY
    pressure: float
    radial_stiffness: float
    tangential_stiffness: float
    damping_ratio: float = 0.04
    elements: int = 120

    def __post_init__(self) -> None:
        require_positive(radial_stiffness=self.radial_stiffness, tangential_stiffness=self.tangential_stiffness)
        require_between("pressure", self.pressure, 0, 1e8)
        require_between("damping_ratio", self.damping_ratio, 0, 1)
        require_count("elements", self.elements, 24, 720)
        _ = self._laminate

    @property
    def points(self) -> Points:
        """The nodes, on the neutral radius."""
        return np.asarray(self._laminate.radius * np.exp(2j * np.pi * np.arange(self.elements) / self.elements))

    def modes(self, count: int = 12, speed: float = 0.0) -> TyreBeltModes:
        """As seen from the wheel, which turns at `speed` (rad/s)."""
        from scipy.linalg import eigh

        require_count("count", count, 1, self.elements // 2)
        whole, moves = self._spinning(speed)[0].toarray(), np.arange(3 * self.elements) % 3 < 2
        joint = whole[moves][:, ~moves]
        stiffness = whole[moves][:, moves] - joint @ np.linalg.solve(whole[~moves][:, ~moves], joint.T)
        squares, shapes = eigh(stiffness, self._mass.toarray()[moves][:, moves])
        circular = np.sqrt(squares)
        if speed:
            coriolis = 2 * speed * self._turning_mass.toarray()[moves][:, moves]
            circular, shapes = gyroscopic_modes(circular, shapes, shapes.T @ coriolis @ shapes)
        order = circular.argsort()[:count]
        motion = shapes[0::2, order].T + 1j * shapes[1::2, order].T
        local = motion * self._outward.conj()
        waves = (np.abs(np.fft.rfft(local.real)) ** 2 + np.abs(np.fft.rfft(local.imag)) ** 2).argmax(axis=1)
        return TyreBeltModes(circular[order] / (2 * np.pi), waves, motion / np.abs(motion).max(axis=1, keepdims=True))

    def run(self, speed: float, load: float = 0.0) -> TyreBeltRun:
        """At `speed` (rad/s): spinning freely, or with a mean `load` at one point from a road at a fixed height."""
        require_between("load", load, 0, np.inf)
        stiffness, motion = self._spinning(speed)
        count, growth = self.elements, self._radial.T @ motion
        force, contact = np.full(count, self._on_hub @ (self._sidewall @ motion)), np.zeros(count)
        if load:
            contact, more = self._rolling(stiffness, growth, speed, load)
            force += more
        # At step n the wheel has turned by n pitches from where node 0 was at the bottom.
        return TyreBeltRun(growth, -force * self._outward, contact)

    def _rolling(self, stiffness: csc_array, growth: Floats, speed: float, load: float) -> tuple[Floats, Points]:
        """The road's force at each step, and what it adds to the hub's, by the belt's response at each harmonic."""
        count = self.elements
        touching = self._radial[:, -np.arange(count) % count].toarray()
        giving, passing = np.zeros((count, count)), np.zeros((2, count, count))
        resultant = np.array([self._on_hub.real, self._on_hub.imag])
        for order in range(count // 2 + 1):
            circular, wave = order * speed, self._outward**order
            sidewall = self._sidewall * (1 + 1j * circular * self._relaxation)
            dynamic = (
                stiffness
                + sidewall
                - self._sidewall
                + 2j * circular * speed * self._turning_mass
                - circular**2 * self._mass
            )
            response = (
                splu(csc_array(dynamic)).solve(touching * wave.conj()) * (1 if 2 * order % count == 0 else 2) / count
            )
            giving += (wave[:, None] * (self._radial.T @ response)[-np.arange(count) % count]).real
            passing += (wave[:, None] * (resultant @ sidewall @ response)[:, None]).real
        by_growth, by_height = np.linalg.solve(
            giving, np.column_stack([growth[-np.arange(count) % count], np.ones(count)])
        ).T
        contact = by_growth + by_height * (load - by_growth.mean()) / by_height.mean()
        if contact.min() < 0 or by_height.mean() <= 0:
            raise ValueError(f"load: at {speed:.4g} rad/s the belt would leave the road; raise it, or lower the speed")
        return contact, -(passing[0] + 1j * passing[1]) @ contact

    def _spinning(self, speed: float) -> tuple[csc_array, Floats]:
        """The stiffness about the spinning state, and that state."""
        require_between("speed", speed, 0, 1e5)
        laminate, chords = self._laminate, np.roll(self.points, -1) - self.points
        along = chords / np.abs(chords)
        inflated = self._line_pressure * laminate.radius * np.cos(np.pi / self.elements)
        # Where the belt is stiffer it has stretched less than the perfect one, and so pulls harder.
        excess = inflated * (laminate.stretching / laminate.plain_stretching - 1)
        forces = speed**2 * laminate.moments * self._outward + excess * along - np.roll(excess * along, 1)
        tension, motion = np.full(self.elements, inflated), np.zeros(3 * self.elements)
        for _ in range(3):  # the first pass finds the centrifugal tension
            stiffness = csc_array(self._stiffness(tension) - speed**2 * self._mass)
            motion = (factor := symmetric_factor(stiffness)).solve(_on_nodes(forces))
            moved = motion[0::3] + 1j * motion[1::3]
            stretch = ((np.roll(moved, -1) - moved) * along.conj()).real / np.abs(chords)
            tension = inflated + excess + laminate.stretching * stretch
        if factor.U.diagonal().min() <= 0:
            raise ValueError(f"speed: {speed:.4g} rad/s is beyond the belt's resonance on its sidewalls; lower it")
        return stiffness, motion

    def _stiffness(self, tension: Floats) -> csc_array:
        elements, count = self._elements, self.elements
        taut = sum(
            weight * (slope := elements.slopes(share)[:, :1]).mT @ slope for share, weight in elements.gauss_points()
        )
        local = (elements.stiffness + tension[:, None, None] * taut)[:, IN_PLANE][:, :, IN_PLANE]
        turns = np.array([np.kron(np.eye(2), _turn(2 * np.pi * (n + 0.5) / count + np.pi / 2)) for n in range(count)])
        # The pressure follows the belt: its work is the change of the area inside.
        following = np.kron([[0, 1], [-1, 0]], QUARTER_TURN) * self._line_pressure / 2
        dofs = (3 * np.arange(count)[:, None] + np.arange(6)) % (3 * count)
        rows, columns = np.broadcast_arrays(dofs[:, :, None], dofs[:, None, :])
        return (
            csc_array(((turns @ local @ turns.mT + following).ravel(), (rows.ravel(), columns.ravel())))
            + self._sidewall
        )

    @cached_property
    def _laminate(self) -> Laminate:
        return Laminate(self.layers, self.patches, self.elements)

    @cached_property
    def _elements(self) -> Elements:
        compliance = np.tile(np.diag([0.0, 0, 1, 1, 1, 0]), (self.elements, 1, 1))  # rigid in shear; three are unused
        compliance[:, 0, 0], compliance[:, 5, 5] = 1 / self._laminate.stretching, 1 / self._laminate.bending
        return Elements(np.abs(np.roll(self.points, -1) - self.points), compliance)

    @property
    def _outward(self) -> Points:
        return self.points / self._laminate.radius

    @property
    def _line_pressure(self) -> float:
        return self.pressure * max(layer.width for layer in self.layers)

    @cached_property
    def _mass(self) -> Any:
        return diags_array(np.kron(self._laminate.masses, [1, 1, 0]))

    @cached_property
    def _turning_mass(self) -> Any:
        return kron(diags_array(self._laminate.masses), QUARTER_TURN)

    @cached_property
    def _sidewall(self) -> csc_array:
        springs = np.diag([self.radial_stiffness, self.tangential_stiffness, 0]) * 2 * np.pi * self._laminate.radius
        return csc_array(
            block_diag([_turn(angle) @ springs @ _turn(-angle) / self.elements for angle in np.angle(self.points)])
        )

    @property
    def _relaxation(self) -> float:
        """The sidewalls' damping over their stiffness, s."""
        bouncing = np.pi * self._laminate.radius * (self.radial_stiffness + self.tangential_stiffness)
        return float(2 * self.damping_ratio * np.sqrt(self._laminate.masses.sum() / bouncing))

    @cached_property
    def _radial(self) -> csc_array:
        """(freedoms, nodes): a unit outward force on each node."""
        return csc_array(block_diag(list(_on_nodes(self._outward).reshape(-1, 3, 1))))

    @property
    def _on_hub(self) -> Points:
        """Adds up forces on the nodes, as x + iy."""
        return np.tile([1, 1j, 0], self.elements)


def _turn(angle: float) -> Floats:
    return np.array([[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]])


def _on_nodes(forces: Points) -> Floats:
    return np.column_stack([forces.real, forces.imag, np.zeros(len(forces))]).ravel()
