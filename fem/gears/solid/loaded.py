"""A solid gear in its place, with its loads."""

from dataclasses import dataclass

import numpy as np

from fem.gears.field import COMPONENTS, StrainField, net_stress
from fem.gears.gauge import Gauge
from fem.gears.loaded import LoadedGear, RootPeaks
from fem.gears.solid.wheel import SolidWheel
from fem.plane.elasticity import PlaneSolid
from fem.solid.elasticity import TURN, stress_of
from meshes import Gear, WedgeMesh
from meshes.arrays import Floats, Indices
from meshes.plane.triangle_mesh import QUARTERS
from meshes.solid.wedge_mesh import stacked_wedges

COARSE_LEVELS = 3


@dataclass(frozen=True, eq=False)
class LoadedSolid(LoadedGear):
    """Its face has its middle at `middle`, where tooth 0 points along `angle`. A left hand has `mirror` -1.

    `loads` has the coefficients of each loaded tooth, and `contacts` the z and the roll length of its forces.
    """

    wheel: SolidWheel
    centre: float
    middle: float
    angle: float
    mirror: int
    loads: dict[int, Floats]
    contacts: dict[int, Floats]

    @property
    def gear(self) -> Gear:
        return self.wheel.gear

    @property
    def loaded_teeth(self) -> list[int]:
        return list(self.loads)

    def root_peaks(self, teeth: Indices) -> RootPeaks:
        root, strains = self.wheel.root, self.wheel.root_strain(teeth, self.loads)
        greater, stress = self._tension(teeth, strains)
        at = self.middle + self.mirror * root.z[stress.argmax(axis=1)]
        return RootPeaks(greater.max(axis=1), root.principal(strains, "back")[1].min((1, 2)), stress.max(axis=1), at)

    def root_stress_along(self) -> tuple[Floats, Floats]:
        """Rising z, and the greatest principal stress there in the loaded fillet of any tooth that bears."""
        teeth = np.array(self.loaded_teeth)
        stress = self._tension(teeth, self.wheel.root_strain(teeth, self.loads))[1]
        return self.middle + self.wheel.root.z, stress.max(axis=0)[:: self.mirror]

    def reading(self, teeth: Indices, gauge: Gauge) -> Floats:
        strains = self.wheel.root_strain(teeth, self.loads)
        return self.wheel.root.reading(strains, gauge, self.mirror * (gauge.z - self.middle))

    def sectors(self, teeth: Indices) -> list[StrainField]:
        """The other teeth follow, on the corners of the elements and a few levels."""
        mesh, others = self.wheel.mesh, np.setdiff1d(np.arange(self.gear.teeth), teeth % self.gear.teeth)
        fine = mesh.triangles[:, QUARTERS].reshape(-1, 3), self.wheel.face.count + 1
        coarse = mesh.triangles[:, :3], COARSE_LEVELS + int(4 * self.gear.twist * self.wheel.face.width)
        every = np.append(teeth, others)
        return [
            self._sector(int(tooth), motion, *(fine if number < len(teeth) else coarse))
            for number, (tooth, motion) in enumerate(
                zip(every, self.wheel.displacements(every, self.loads), strict=True)
            )
        ]

    def _tension(self, teeth: Indices, strains: Floats) -> Floats:
        """The greatest strain and stress in the loaded fillet, by tooth and z."""
        root, (greater, lesser) = self.wheel.root, self.wheel.root.principal(strains, "loaded")
        both = np.array([greater, root.stress(greater, lesser)])
        for tooth, (z, rolls) in self.contacts.items():
            heights = self.gear.profile.arc(rolls) - self.wheel.flank.ends[0]
            hidden = ~root.clear_of(self.mirror * (z - self.middle), heights)
            both[:, ((teeth - tooth) % self.gear.teeth == 0)[:, None, None] & hidden] = -np.inf
        return np.asarray(both.max(axis=2))

    def _sector(self, tooth: int, motion: Floats, triangles: Indices, levels: int) -> StrainField:
        wheel, twist = self.wheel, self.gear.twist
        nodes, numbers = np.unique(triangles, return_inverse=True)
        z = self.mirror * wheel.face.width * np.linspace(-0.5, 0.5, levels)
        across = [
            (each[nodes] @ motion.reshape(len(motion), -1)).reshape(-1, *motion.shape[1:]) for each in wheel.gradients
        ]
        value, along_x, along_y, slope = (
            (wheel.face(z) @ each).swapaxes(0, 1)
            for each in (motion[nodes], *across, wheel.face.derivative @ motion[nodes])
        )
        x, y = wheel.mesh.points[nodes].T[:, :, None]
        gradient = np.stack([along_x, along_y, slope + twist * (y * along_x - x * along_y + value @ TURN.T)], axis=-1)

        angle = (self.angle + 2 * np.pi * tooth / self.gear.profile.teeth + twist * z)[:, None, None]
        turn = np.diag([0, 0, self.mirror]) + np.cos(angle) * np.diag([1, 1, 0]) + np.sin(angle) * TURN
        back = turn.swapaxes(1, 2)
        points = np.hstack([x, y, 0 * x]) @ back + np.outer(self.mirror * z + self.middle, [0, 0, 1])[:, None]
        strain = (turn[:, None] @ (gradient + gradient.swapaxes(2, 3)) @ back[:, None]).reshape(-1, 3, 3) / 2
        principal = np.asarray(np.linalg.eigvalsh(stress_of(strain, wheel.material))[:, ::-1], float)
        return StrainField(
            WedgeMesh(
                points.reshape(-1, 3) + np.array([self.centre, 0, 0]),
                stacked_wedges(numbers.reshape(-1, 3), len(nodes), levels),
            ),
            (value @ back).reshape(-1, 3),
            strain[:, *COMPONENTS],
            np.linalg.norm(principal - np.roll(principal, 1, axis=1), axis=1) / np.sqrt(2),
            principal,
            net_stress(principal) / PlaneSolid(wheel.material, "strain").modulus,
        )
