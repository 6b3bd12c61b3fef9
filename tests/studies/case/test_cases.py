import pytest

from meshes.gears import gear_mesh
from studies import InputError, run_case
from studies.case import Case
from studies.case.document import examples, parse_settings


@pytest.mark.parametrize("name", examples())
def test_every_example_loads(name):
    assert Case.read(name).analyses


@pytest.mark.parametrize(
    ("case", "setting", "message"),
    [
        ("harrow-pair", "pair.module=6", 'pair.module: needs a unit; write it like "6 mm"'),
        ("harrow-pair", "pair.face_width=45 kg", "pair.face_width: 'kg' is the wrong kind"),
        ("harrow-pair", "pair.wheel.teth=40", "pair.wheel.teth: unknown key; did you mean 'teeth'"),
        ("harrow-pair", "contacts.positions=4", "contacts: unknown key; did you mean 'contact'"),
        ("harrow-pair", "pair.pinion.teeth=40.5", "pair.pinion.teeth: write a whole number"),
        ("harrow-pair", "pair.pinion.tip_diameter=270 mm", "pair.pinion.tip_diameter: the tooth is pointed"),
        ("harrow-pair", "pair.rack.tip_radius=0.6", "pair.rack.tip_radius: 0.6 does not fit"),
        ("harrow-pair", "pair.wheel.bore=230 mm", "pair.wheel.bore: 230 mm breaks through"),
        ("harrow-pair", "pair.centre_distance=239 mm", "pair.centre_distance: the teeth jam"),
        ("harrow-pair", "pair.centre_distance=246 mm", "pair.centre_distance: the contact ratio"),
        ("harrow-pair", "pair.material.poisson_ratio=nan", "pair.material.poisson_ratio: write a finite"),
        ("harrow-pair", "contact.torques=[1 Nm, -1 Nm]", "contact.torques[1]: must be greater than zero"),
        ("harrow-pair", "contact.friction=-0.1", "contact.friction: -0.1 is out of range"),
        ("harrow-pair", "format=2", "format: 2 is newer"),
        ("test-rig", "sweep.mesh=tset", "sweep.mesh: there is no mesh named 'tset'; did you mean 'test'"),
        ("test-rig", "sweep.frequencies.start=1400", "sweep.frequencies.start: needs a unit"),
        ("test-rig", "driveline.meshes[1].base_radii=[172 mm, 57 mm]", "driveline.meshes[3]: closes a loop"),
        ("test-rig", "driveline.shafts[2].between=[gear_4, gear5]", "driveline.shafts[2].between: there is no inertia"),
        ("test-rig", "driveline.meshes.test.base_radii=[50 mm, 50 mm]", "driveline.meshes[3].base_radii: differ"),
        ("rotary-harrow", "harrow.depth=33 cm", "harrow.depth: 330 mm is beyond the tine"),
        ("rotary-harrow", "tine.thickness=0 mm", "tine.thickness: must be greater than zero"),
        ("rotary-harrow", "harrow.driven_rotor=11", "harrow.driven_rotor: give a whole number from 1 to 10"),
        ("rotary-harrow", "harrow.pto_torque=900 Nm", "harrow.draft: give it or a measured"),
        ("rotary-harrow", "agma2101.factors.Kw=1", "agma2101.factors.Kw: there is no such factor"),
        ("rotary-harrow", "strike.at=rotor_11", "strike.at: there is no inertia named"),
        ("tyre-balance", "tyre.defects.patch.width=200 mm", "tyre.defects[6].width: 200 mm is more than the layer's"),
        ("tyre-balance", "tyre.defects.tread_neck.change=-7 mm", "tyre.defects[4].change: 7 mm is more than"),
        ("tyre-balance", "tyre.defects.patch.gap=1 mm", "tyre.defects[6].gap: a defect of this kind has only"),
        ("tyre-balance", "tyre.correction.planes=[5 mm, 5 mm]", "tyre.correction.planes: the two coincide"),
        ("tyre-balance", "tyre.size=195R15", "tyre.size: '195R15' is not a metric tyre size"),
        ("rotor-capture", "rotor_capture.map.torques=[0.0, 0.01]", "rotor_capture.map.torques: must be greater"),
        ("epicyclic-train", "epicyclic.planets=5", "epicyclic.planets: 5 cannot be assembled evenly"),
        ("epicyclic-train", "pair.ring.teeth=67", "pair.ring"),
        ("epicyclic-train", "contact.friction=0", "epicyclic.sun_mesh: is missing"),
        ("epicyclic-train", "driveline.held=[]", "driveline.load.to: 'machine' does not turn with"),
        ("wire-bender", "drive.moves.1.angle=5 deg", "drive.moves[1].angle: a dwell has none"),
        ("harrow-pair", "base=test-rig", "base: can only be given in the case file"),
        ("rig-survey", "contact.convergence=true", "contact.convergence: needs contact.torques"),
        ("test-rig", "driveline.meshes.test.error_scale=2", "driveline.meshes[3].error_scale: this mesh has no"),
        ("bent-bracket", "frame.supports=[]", "frame.supports: too few; beams[0] is free to move"),
        ("bent-bracket", "frame.beams.0.section.height=0 mm", "frame.beams[0].section.height: must be greater"),
        ("bent-bracket", "frame.point_loads.0.at=[0 m, 1 m, 0 m]", "frame.point_loads[0].at: is 400 mm off"),
        ("rattling-pair", "driveline.load.to=wheal", "driveline.load.to: there is no inertia named 'wheal'"),
        ("rattling-pair", "driveline.meshes.0.stiffness=contact", "pair: is missing"),
    ],
)
def test_bad_input_is_named_before_any_meshing(case, setting, message, monkeypatch):
    monkeypatch.delattr(gear_mesh, "triangulate")
    with pytest.raises(InputError) as refusal:
        run_case(case, settings=parse_settings([setting]))
    assert str(refusal.value).startswith(message)


@pytest.mark.filterwarnings("ignore:.* read as Windows-1252")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    text = examples()["geared-rollers"].read_text().replace("400e-6 kg*m^2", "4 kg·cm²").replace("\n", "\r\n")
    (tmp_path / "case.toml").write_bytes(text.encode(encoding))
    assert run_case(tmp_path / "case.toml")["modes"]["frequencies_Hz"] == pytest.approx(
        [0, 425.4, 634.1, 3247.2], rel=1e-3
    )
