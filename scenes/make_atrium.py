"""Write atrium.glb, the demo scene, in metres: `python scenes/make_atrium.py [OUTPUT]`.

A court open to the sky, two storeys of arcades around it, and a lamplit room off its east end.
"""

import sys
from pathlib import Path

import numpy as np
from atrium_parts import furnishings as pieces
from atrium_parts.furnishings import BAY, FLOOR, MARBLE, PLASTER, SANDSTONE, TERRACOTTA, WOOD
from atrium_parts.glb import Glb, Place, Shape
from atrium_parts.solids import block, frame

COURT_X, COURT_Z = 3 * BAY, 1.5 * BAY
AISLE, WALL = 2.8, 0.4
INNER_X, INNER_Z = COURT_X + AISLE, COURT_Z + AISLE
ROOM_START, ROOM_END, ROOM_Z, ROOM_HEIGHT = INNER_X + WALL, INNER_X + WALL + 5.0, 2.6, 3.3
SPRING, GALLERY, UPPER_SPRING, EAVES = 2.7, 4.45, 6.45, 7.35
DOOR_RADIUS, DOOR_SPRING = 0.7, 1.9


def around_court(step: float, height: float, shift: float = 0.0) -> list[Place]:
    """Places every `step` along the court's edge, with Z facing the court."""
    places = []
    for turns, (half, away) in enumerate([(COURT_X, COURT_Z), (COURT_Z, COURT_X)] * 2):
        cos, sin = np.cos(turns * np.pi / 2), np.sin(turns * np.pi / 2)
        for along in (np.arange(round(2 * half / step)) + shift) * step - half:
            places.append(Place(along * cos - away * sin, height, -along * sin - away * cos, turns))
    return places


def shell() -> Shape:
    """Floors, roofs and the walls that have no door."""
    x, z, top = INNER_X + WALL, INNER_Z + WALL, EAVES + 0.1

    def ring(inset: float, width: float, bottom: float, top: float) -> np.ndarray:
        return frame((COURT_X - inset, COURT_Z - inset), width, bottom, top)

    return [
        (FLOOR, block((-x - 0.1, -0.3, -z - 0.1), (ROOM_END + WALL + 0.1, 0, z + 0.1))),
        (SANDSTONE, block((-x, -0.1, -z), (x, top, -INNER_Z))),
        (SANDSTONE, block((-x, -0.1, INNER_Z), (x, top, z))),
        (SANDSTONE, block((-x, -0.1, -INNER_Z), (-INNER_X, top, INNER_Z))),
        (SANDSTONE, block((INNER_X, -0.1, -INNER_Z), (x, top, -BAY / 2))),
        (SANDSTONE, block((INNER_X, -0.1, BAY / 2), (x, top, INNER_Z))),
        (PLASTER, ring(0.1, AISLE + 0.3, GALLERY - 0.3, GALLERY - 0.05)),
        (FLOOR, ring(-0.3, AISLE - 0.1, GALLERY - 0.1, GALLERY)),
        (MARBLE, ring(0.31, 0.6, GALLERY - 0.27, GALLERY - 0.12)),
        (MARBLE, ring(0.4, 0.7, GALLERY - 0.12, GALLERY)),
        (PLASTER, ring(0.26, AISLE + WALL + 0.3, EAVES, EAVES + 0.16)),
        (MARBLE, ring(0.4, AISLE + WALL + 0.5, EAVES + 0.16, EAVES + 0.26)),
        (TERRACOTTA, ring(0.5, AISLE + WALL + 0.7, EAVES + 0.26, EAVES + 0.34)),
    ]


def doorway() -> Shape:
    """The one bay of the east wall that opens into the side room, along X."""
    jamb = block((DOOR_RADIUS, -0.1, -WALL / 2), (BAY / 2, DOOR_SPRING, WALL / 2))
    head = pieces.arch(BAY, DOOR_RADIUS, EAVES + 0.1 - DOOR_SPRING, WALL, 11)
    raised = [(paint, solid + np.array([0, DOOR_SPRING, 0])) for paint, solid in head]
    return [(SANDSTONE, jamb), (SANDSTONE, jamb * (-1, 1, -1)), *raised]


def side_room() -> Shape:
    start, end, z, top = ROOM_START - 0.1, ROOM_END + WALL, ROOM_Z + WALL, ROOM_HEIGHT
    beams = np.linspace(ROOM_START + 0.5, ROOM_END - 0.5, 5)
    return [
        (PLASTER, block((start, -0.1, -z), (end, top, -ROOM_Z))),
        (PLASTER, block((start, -0.1, ROOM_Z), (end, top, z))),
        (PLASTER, block((ROOM_END, -0.1, -ROOM_Z), (end, top, ROOM_Z))),
        (PLASTER, block((start, top, -z), (end, top + 0.3, z))),
        *(
            (WOOD, block((x - 0.08, top - 0.2, 0.1 - z), (x + 0.08, top + 0.1, z - 0.1)))
            for x in beams
        ),
        (pieces.GOLD, block((12.0, -0.01, -0.95), (15.0, 0.008, 0.95))),
        (pieces.RED, block((12.12, -0.02, -0.83), (14.88, 0.012, 0.83))),
    ]


def build_architecture(glb: Glb) -> None:
    glb.add("shell", shell())
    glb.add("doorway", doorway(), [Place(INNER_X + WALL / 2, 0, 0, 1)])
    glb.add("side room", side_room())
    glb.add("column", pieces.column(SPRING, 0.23, 16), around_court(BAY, 0))
    lower_arch = pieces.arch(BAY, 1.02, GALLERY - 0.2 - SPRING, 0.5, 15)
    glb.add("arch", lower_arch, around_court(BAY, SPRING, 0.5))
    upper_column = pieces.column(UPPER_SPRING - GALLERY, 0.125, 0)
    glb.add("gallery column", upper_column, around_court(BAY / 2, GALLERY))
    upper_arch = pieces.arch(BAY / 2, 0.51, EAVES + 0.05 - UPPER_SPRING, 0.28, 9)
    glb.add("gallery arch", upper_arch, around_court(BAY / 2, UPPER_SPRING, 0.5))
    glb.add("balustrade", pieces.balustrade(BAY / 2), around_court(BAY / 2, GALLERY, 0.5))
    beam = [(WOOD, block((-0.09, -0.18, -AISLE - 0.1), (0.09, 0.02, -0.1)))]
    glb.add("beam", beam, around_court(BAY / 2, GALLERY - 0.3) + around_court(BAY / 2, EAVES))


def furnish(glb: Glb) -> None:
    red, green, blue, gold = pieces.RED, pieces.GREEN, pieces.BLUE, pieces.GOLD
    north, south = 0.58 - COURT_Z, COURT_Z - 0.58
    for paint, north_bays, south_bays in [
        (red, (-1, 2), (0,)),
        (blue, (1,), (-2, 2)),
        (green, (0, -2), ()),
    ]:
        places = [Place(bay * BAY, GALLERY + 0.8, north) for bay in north_bays]
        places += [Place(bay * BAY, GALLERY + 0.8, south, 2) for bay in south_bays]
        glb.add(f"banner, {paint.name}", pieces.banner(paint, 2.9), places)
    for paint, bay in [(red, 0.5), (green, -1.5), (blue, 2.5)]:
        places = [Place(bay * BAY, 0, side * (COURT_Z + 0.42)) for side in (-1, 1)]
        glb.add(f"curtains, {paint.name}", pieces.curtains(paint, 3.85), places)
    for paint, x in [(gold, 0.9), (red, 4.2)]:
        glb.add(
            f"swag, {paint.name}", pieces.swag(paint, 2 * COURT_Z - 0.4), [Place(x, EAVES + 0.1)]
        )
    glb.add("fountain", pieces.fountain(), [Place(1.3)])
    trees = [Place(x, 0, z, x + z) for x in (-1.9, 6.4) for z in (-2.7, 2.7)]
    glb.add("tree", pieces.potted_tree(), trees)
    benches = [Place(bay * BAY, 0, side * (INNER_Z - 0.35)) for bay in (-1, 1) for side in (-1, 1)]
    glb.add("bench", pieces.bench(MARBLE, 0.48, 0.25), benches)
    urns = [Place(INNER_X - 0.5, 0, side * 1.4) for side in (-1, 1)]
    urns += [Place(x, 0, 0.5 - INNER_Z) for x in (0, 2 * BAY)] + [Place(ROOM_START + 0.6, 0, 1.9)]
    glb.add("urn", pieces.urn(TERRACOTTA, 1.1), urns)
    glb.add("table", pieces.bench(WOOD, 0.78, 0.4), [Place(12.9, 0, -1.95)])
    glb.add("jar", pieces.urn(pieces.GLAZE, 0.5), [Place(12.45, 0.78, -2.0)])
    glb.add("hanging", pieces.banner(blue, 2.0), [Place(12.7, 2.8, ROOM_Z - 0.15, 2)])
    glb.add("lantern", pieces.lantern(ROOM_HEIGHT - 1.9), [Place(13.0, 1.95, -1.6)])


def atrium() -> bytes:
    glb = Glb()
    build_architecture(glb)
    furnish(glb)
    glb.add_sun(direction=(0.42, -1.0, -0.62), colour=(1.0, 0.84, 0.62), intensity=12.0)
    glb.add_camera("court", (-7.0, 1.7, 0.9), (4.0, 2.9, -1.0), 58)
    glb.add_camera("arcade", (-2.9, 1.55, -6.0), (6.0, 2.0, -1.9), 56)
    glb.add_camera("side-room", (15.8, 1.5, 0.5), (11.0, 1.35, -0.2), 58)
    return glb.to_bytes()


if __name__ == "__main__":
    output = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("atrium.glb")
    output.write_bytes(atrium())
    print(f"wrote {output}: {output.stat().st_size:,} bytes")
