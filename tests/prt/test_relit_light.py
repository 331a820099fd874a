"""Relit light against closed forms and the path tracer."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.rooms import floor, grey, room, scene_of, solid, two_rooms

from lightkiln.bake.buried import find_buried
from lightkiln.envmap.quadrature import exact_irradiance, map_directions
from lightkiln.errors import LightkilnError
from lightkiln.maths.measures import energy_ratio, relative_l1
from lightkiln.maths.vectors import fibonacci_sphere, random_directions
from lightkiln.prt.bake import bake_transfer
from lightkiln.prt.gains import fit_gains, gains_at
from lightkiln.prt.lighting import Lighting, light_table, lighting_of, sun, uniform_sky, with_sun
from lightkiln.prt.relight import Relighter, direct_irradiance
from lightkiln.prt.sample import irradiance_at
from lightkiln.prt.surfels import dominant_direction
from lightkiln.prt.transfer import RAYS, Grid
from lightkiln.scene.model import Light
from lightkiln.settings.prt import PrtSettings
from lightkiln.trace.tracer import Tracer

UP_AND_DOWN = np.array([[0.0, 1, 0], [0, -1, 0]])


def baked(scene, **options):
    return bake_transfer(Tracer(scene), PrtSettings(**{"correction_samples": 16, **options}))


def relit(transfer, lighting, positions, normals):
    positions = np.broadcast_to(positions, normals.shape)
    return irradiance_at(transfer, Relighter(transfer).converge(lighting), positions, normals)


def test_open_ground_has_its_closed_form():
    ground = baked(scene_of((floor(), grey(0.5))), bounds=(-1, 0, -1, 1, 2, 1))
    lighting = Lighting((sun((3, 4, 0), (10, 5, 0)),), uniform_sky((1, 2, 3)))
    up, down = relit(ground, lighting, (0, 1, 0), UP_AND_DOWN)
    from_sky = np.pi * np.array([1, 2, 3])
    assert up == pytest.approx(from_sky, rel=0.02)
    assert down == pytest.approx(0.5 * (from_sky + 0.8 * np.array([10, 5, 0])), rel=0.02)


@pytest.mark.parametrize("albedo", [0.5, 0.9])
def test_a_glowing_room_sums_every_bounce(albedo):
    furnace = baked(scene_of((room((0, 0, 0), (3, 3, 3)), grey(albedo, glow=1.0))))
    light = relit(furnace, Lighting(), (1.4, 1.6, 1.3), fibonacci_sphere(8))
    assert light == pytest.approx(np.full((8, 3), np.pi / (1 - albedo)), rel=0.04)


def test_a_pure_white_room_ends_with_a_warning(capsys):
    furnace = baked(scene_of((room((0, 0, 0), (3, 3, 3)), grey(1.0, glow=1.0))))
    assert np.isfinite(Relighter(furnace).converge(Lighting())).all()
    assert "still grows" in capsys.readouterr().err


def test_far_from_any_surface_a_map_gives_its_own_irradiance():
    empty = baked(scene_of((floor(0.01), grey(0.5))), bounds=(0, 500, 0, 1, 501, 1))
    assert not len(empty.surfels)
    x, y, z = map_directions((np.arange(32) + 0.5) / 32, (np.arange(16)[:, None] + 0.5) / 16).T
    sky, normals = np.stack([1 + x, 1 + y * z, 1 - z]).T, fibonacci_sphere(20)
    light = relit(empty, lighting_of((), sky), (0.5, 500.5, 0.5), normals)
    assert relative_l1(light, exact_irradiance(sky, normals)) < 0.02


@pytest.mark.parametrize("toward", [(0.3, 1, 0.1), (-1, 0.7, 0.2), (0.6, 0.5, -0.8), None])
def test_the_path_tracer_agrees_under_any_sun_and_at_night(court, transfer, toward):
    rng = np.random.default_rng(0)
    positions = rng.uniform((-2.4, 0.3, -3), (3, 2.3, 3), (80, 3))
    positions = positions[~find_buried(court, positions)]
    normals = random_directions(rng, len(positions))
    lit = court.relit(lights=transfer.lamps, sky=None)
    if toward:
        lit = court.relit(lights=with_sun(transfer.lights, sun(toward, (9, 8, 7))))
    truth = lit.irradiance(positions, normals, spp=512, bounces=8).values
    got = relit(transfer, lighting_of(lit.scene.lights, lit.sky), positions, normals)
    assert relative_l1(got, truth) < 0.13
    assert energy_ratio(got, truth) == pytest.approx(1, abs=0.06)


def test_no_light_crosses_a_wall_thinner_than_the_spacing():
    # The lamp that matters is the 34th, whose shadows are in a second word.
    lamps = tuple(Light("point", (i // 33,) * 3, (-3.5 + i / 20, 2, 0)) for i in range(34))
    rooms = baked(two_rooms(lights=lamps))
    normals = fibonacci_sphere(12)
    bright, dark = (relit(rooms, Lighting(lamps), (x, 1.2, 0.3), normals) for x in (-0.15, 0.15))
    assert bright.min() > 0.5
    assert dark.max() < 1e-3 * bright.mean()
    day = Lighting((sun((1, 2, 0), (9, 9, 9)),), uniform_sky((1, 1, 1)))
    assert relit(rooms, day, (1, 2.7, 0), normals).max() < 1e-3 * 9
    moved = Lighting((replace(lamps[-1], position=(2, 2, 0)),))
    assert relit(rooms, moved, (2, 1.2, 0.3), normals).min() > 0.1
    with_it, without = (relit(rooms, each, (-2, 1.2, 0.3), normals) for each in (moved, Lighting()))
    assert with_it == pytest.approx(without, abs=1e-3)


def test_a_moved_lamp_is_shadowed_nearly_as_rays_would_have_it(court, transfer):
    unlit, surfels = replace(transfer, surfel_glow=transfer.surfel_glow[:0]), transfer.surfels
    normals = surfels["normal"].astype(float)
    positions = surfels["position"] + transfer.grid.origin + 1e-3 * normals
    got, truth, unshadowed = [], [], []
    for place in ((-3.6, 1, 0), (3.5, 1.2, 2), (-1.3, 3.6, -1.6), (0, 0.4, 1.8), (-2.5, 1, 1)):
        lamp = (Light("point", (1, 1, 1), place),)
        offsets = place - positions
        squares = np.square(offsets).sum(axis=1)
        got.append(direct_irradiance(unlit, Lighting(lamp))[:, 0] * squares)
        truth.append(court.relit(lights=lamp).direct_irradiance(positions, normals)[:, 0] * squares)
        unshadowed.append(np.maximum((offsets * normals).sum(axis=1), 0) / np.sqrt(squares))
    error, without = (relative_l1(np.array(each), np.array(truth)) for each in (got, unshadowed))
    assert error < 0.08 and without > 1


def test_the_correction_finds_the_shade_under_a_low_table_in_light_that_it_never_saw():
    scene = scene_of(
        (floor(2), grey(0.5)),
        (solid((-0.3, 0.15, -0.3), (0.3, 0.2, 0.3)), grey(0.5)),
        (solid((-2, 0, -2), (-1.8, 2, 2)), grey(0.5)),
    )
    transfer = baked(scene, correction_samples=256)
    lit = Tracer(scene, np.array([[[1.0, 0.5, 2.0]]])).relit(
        lights=(sun((1, 0.5, 0.3), (3, 3, 3)),)
    )
    positions = np.random.default_rng(0).uniform((-0.5, 0.002, -0.5), (0.5, 0.002, 0.5), (60, 3))
    up, lighting = np.tile([0.0, 1, 0], (60, 1)), lighting_of(lit.scene.lights, lit.sky)
    truth = lit.irradiance(positions, up, spp=256, bounces=4).values
    with_it, without = (
        relative_l1(relit(each, lighting, positions, up), truth)
        for each in (transfer, replace(transfer, gains=transfer.gains[:0]))
    )
    assert with_it < 0.5 * without


def test_noise_alone_teaches_the_correction_next_to_nothing():
    rng, grid = np.random.default_rng(0), Grid((0, 0, 0), 1.0, (4, 2, 4))
    positions, up = rng.uniform(0, (3, 0, 3), (20_000, 3)), np.tile([0.0, 1, 0], (20_000, 1))
    ratios = rng.gamma(4, 1 / 4, len(up)) * np.where(positions[:, 0] < 1, 0.3, 1)
    gains = gains_at(fit_gains(grid, positions, up, ratios, 0 * ratios), grid, positions, up)
    assert np.median(gains[positions[:, 0] < 0.8]) == pytest.approx(0.3, rel=0.15)
    assert np.abs(gains[positions[:, 0] > 2] - 1).mean() < 0.05


def test_a_lit_room_whose_faces_point_outward_is_not_buried():
    lamp = Light("point", (1, 1, 1), (1.5, 1.5, 1.5))
    hut = baked(scene_of((solid((0, 0, 0), (3, 3, 3)), grey(0.5)), lights=(lamp,)))
    assert relit(hut, Lighting(hut.lights), (1, 1, 1), UP_AND_DOWN).min() > 0.1


def test_buried_probes_are_marked_and_count_for_nothing(transfer):
    positions = transfer.grid.positions()
    in_block = np.all((positions > (0.8, 0, 0.8)) & (positions < (2.9, 2.2, 2.9)), axis=1)
    assert in_block.sum() >= 8
    assert transfer.buried[in_block].all()
    coefficients = np.tile(uniform_sky((1, 1, 1)), (len(positions), 1, 1))
    coefficients[transfer.buried] = 1e6
    beside = np.random.default_rng(0).uniform((0.3, 0.01, 0.8), (0.79, 2.2, 2.9), (200, 3))
    uncorrected = replace(transfer, gains=transfer.gains[:0])
    light = irradiance_at(uncorrected, coefficients, beside, fibonacci_sphere(200))
    assert light == pytest.approx(np.full((200, 3), np.pi), rel=1e-4)


@settings(max_examples=6)
@given(budget=st.integers(100, 2000))
def test_round_robin_updates_converge_to_the_full_result(court, transfer, budget):
    lighting, count = lighting_of(transfer.lights, court.sky), len(transfer.probes)
    full, relighter = Relighter(transfer).converge(lighting), Relighter(transfer)
    relighter.update(Lighting((sun((0, 1, 1), (50, 0, 0)),)), budget)
    assert not relighter.coefficients[budget:].any()
    for _ in range(12 * -(-count // budget)):
        relighter.update(lighting, budget)
    assert relative_l1(relighter.coefficients, full) < 2e-3


def test_bricks_keep_to_a_cell_and_a_direction_and_factors_to_their_rays(court):
    transfer = baked(court.scene, spacing=1.5, brick_size=2)
    surfels, probes = transfer.surfels, transfer.probes
    keys = np.column_stack([surfels["position"] // 2, dominant_direction(surfels["normal"])])
    firsts = np.repeat(transfer.bricks["first_surfel"], transfer.bricks["surfels"])
    assert np.array_equal(keys, keys[firsts])
    assert len(transfer.bricks) < len(surfels) < 0.1 * RAYS * len(probes)
    for probe in probes[~transfer.buried]:
        factors = transfer.factors[probe["first_factor"] :]
        assert factors["rays"][: probe["brick_factors"] + probe["sky_factors"]].sum() == RAYS
        assert (np.diff(factors["brick"][: probe["brick_factors"]].astype(int)) >= 0).all()


def test_a_level_far_from_the_origin_keeps_its_light(court, transfer):
    shift = np.array([4e6, 0, -7e6])
    lights = tuple(replace(lamp, position=tuple(lamp.position + shift)) for lamp in transfer.lamps)
    far = baked(
        replace(court.scene, vertices=court.scene.vertices + shift, lights=lights),
        spacing=0.8,
        correction_samples=32,
    )
    here, normals = np.array([-1, 1, -1]), fibonacci_sphere(8)
    near_light = relit(transfer, Lighting(transfer.lamps), here, normals)
    assert relative_l1(relit(far, Lighting(lights), here + shift, normals), near_light) < 0.05


def test_volumes_that_cannot_work_are_refused(court):
    with pytest.raises(LightkilnError, match="raise the spacing"):
        baked(court.scene, spacing=1e-6)
    with pytest.raises(LightkilnError, match="every probe is inside"):
        baked(court.scene, spacing=0.1, bounds=(1.5, 1, 1.5, 2, 1.5, 2))


def test_each_of_many_lamps_keeps_its_own_shadows():
    rng = np.random.default_rng(0)
    lamps = tuple(Light("point", (1, 1, 1), tuple(p)) for p in rng.uniform(0, 9, (24, 3)))
    transfer = SimpleNamespace(lamps=lamps, grid=SimpleNamespace(origin=(1, 2, 3), spacing=1))
    packed, shadows = light_table(transfer, lamps)
    baked = np.array([lamps[bit].position for bit in shadows])
    np.testing.assert_allclose(packed.punctual[:, 3:6] + (1, 2, 3), baked)
