"""What the arguments of `lightkiln view` name: files, or a project's level at some revisions."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.formats.digest import file_digest
from lightkiln.formats.weights import read_weights
from lightkiln.lineage.level_version import LevelVersion, open_level
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.progress import note
from lightkiln.project import layout
from lightkiln.project.levels import level_values
from lightkiln.render.weight_files import find_weight_files
from lightkiln.scene.load import is_scene_file, scene_files
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.pipeline_capture import CaptureParams
from lightkiln.settings.view import ViewSettings
from lightkiln.viewer.networks import Network

_SKIES = {"sky", "envmap"}
_SCENE_SUFFIXES = (".glb", ".gltf", ".obj")


@dataclass(frozen=True)
class Shown:
    scene: Path
    lighting: LightingSettings
    networks: list[Network]
    settings: ViewSettings
    level: str | None
    """The name of an added level."""
    files: list[Path]
    """All that is read, which the page must not replace."""

    def default_page(self) -> Path:
        if root := layout.find_root():
            return root / layout.STATE / "view" / f"{self.level or layout.MAIN}.html"
        raise LightkilnError("give the page to write, as in -o view.html")


@contextmanager
def open_sources(
    names: list[str], level: str | None, typed: LightingSettings, settings: ViewSettings
) -> Iterator[Shown]:
    """A revision's files last until the block ends."""
    root = layout.find_root()
    scene = Path(names[0]) if names and _names_a_scene(names[0], root) else None
    names = names[1:] if scene else names
    if root is None and (scene is None or not names or level):
        raise LightkilnError(
            f"{Path.cwd()}: is not in a project, so give a scene and weights, and no --level: "
            "lightkiln view SCENE WEIGHTS -o view.html"
        )
    with ExitStack() as stack:
        sides: list[tuple[str, Path, LevelVersion | None]] = []
        for name in dict.fromkeys(names or ["workspace"]):
            if root is None or _names_weights(name):
                files = find_weight_files([Path(name)]).values()
                sides += [(str(path), path, None) for path in files]
            else:
                version = stack.enter_context(open_level(root, name, level))
                sides.append((name, version.weights, version))
        versions = [version for *_, version in sides if version]

        lighting, added = typed, None
        if root and scene is None:
            drawn = (versions or [stack.enter_context(open_level(root, "workspace", level))])[-1]
            scene, lighting = _scene_of(drawn, versions), _overridden(drawn.lighting, typed)
            settings = _with_saved_views(settings, root, drawn.level)
            added = None if drawn.level == layout.MAIN else drawn.level
        assert scene is not None
        short = [name if version else path.name for name, path, version in sides]
        networks = [
            Network(
                label if short.count(label) == 1 else name,
                read_weights(path),
                (version.lighting if version else lighting).direct,
            )
            for label, (name, path, version) in zip(short, sides, strict=True)
        ]
        read = [*scene_files(scene, lighting), *(path for _, path, _ in sides)]
        yield Shown(
            scene, lighting, networks, settings, added, [*read, *filter(None, [lighting.envmap])]
        )


def _names_a_scene(name: str, root: Path | None) -> bool:
    path = Path(name)
    if root is None:
        return path.suffix.lower() != ".bin"
    return is_scene_file(path) if path.is_file() else path.suffix.lower() in _SCENE_SUFFIXES


def _names_weights(name: str) -> bool:
    """A branch may have the name of a folder, so a folder counts only if it holds weights."""
    path = Path(name)
    return path.is_file() or path.suffix.lower() == ".bin" or any(path.glob("*.bin"))


def _scene_of(drawn: LevelVersion, versions: list[LevelVersion]) -> Path:
    if drawn.scene is None:
        raise LightkilnError(
            f"{drawn.label} was trained on bake data alone, and has no scene to walk through; "
            "name one first, as in `lightkiln view level.glb workspace`"
        )
    if others := [v.label for v in versions if v is not drawn and _setting(v) != _setting(drawn)]:
        note(
            f"the scene or its lights differ in {', '.join(others)}; the page draws the scene, sky "
            f"and direct light of {drawn.label} on both sides, and compares the networks' light"
        )
    return drawn.scene


def _setting(version: LevelVersion) -> object:
    lighting = version.lighting
    files = [*(scene_files(version.scene, lighting) if version.scene else []), lighting.envmap]
    values = lighting.model_dump(exclude={"path", "envmap", "bounces", "direct", "player_height"})
    return values, [file_digest(file) for file in files if file]


def _overridden(project: LightingSettings, typed: LightingSettings) -> LightingSettings:
    given = typed.model_fields_set
    given = given | _SKIES if given & _SKIES else given
    return project.model_copy(update={name: getattr(typed, name) for name in given})


def _with_saved_views(settings: ViewSettings, root: Path, level: str) -> ViewSettings:
    """From params.yaml as it is now, since that is the file that the page's lines go into."""
    values = level_values(Snapshot(root).declared, level)
    capture = CaptureParams.parse(values.get("capture") or {})
    saved = {
        "views": [*capture.views, *settings.views],
        "viewpoints": BakeParams.parse(values.get("bake") or {}).viewpoints,
        "exposure": capture.exposure if settings.exposure is None else settings.exposure,
    }
    return settings.model_copy(update=saved)
