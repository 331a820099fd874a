"""The page that shows a capture's pictures and scores."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lightkiln.formats.images import read_image
from lightkiln.render.compare import caption
from lightkiln.render.denoise import denoiser_for
from lightkiln.render.names import picture_path, plan_path
from lightkiln.render.panels import shrunk
from lightkiln.render.shots import Shot
from lightkiln.report.page import Column, Figure, Page, Picture
from lightkiln.settings.capture import CaptureSettings

# Beyond this many weight files the page would be too large to open; the rest get thumbnails.
SHOWN_IN_FULL = 3
_THUMBNAIL_WIDTH = 320
_CLEANING = {
    "oidn": "The indirect light of each half was cleaned by Open Image Denoise.",
    "blur": "Its indirect light was blurred along each surface, which softens contact shadows.",
    "none": "Its noise was not removed.",
}


def write_gallery(
    folder: Path,
    scene: Path | None,
    shots: Sequence[Shot],
    files: dict[str, Path],
    settings: CaptureSettings,
    scores: dict[str, Any],
) -> None:
    page = Page(scene.name if scene else "Screenshots", "Screenshots under neural light")
    ranked = sorted(files, key=lambda name: scores["weights"][name].get("flip", 0))
    if "reference_noise" in scores:
        _summarise(page, ranked, files, scores)
        page.text(
            f"The reference is a path-traced picture with {settings.reference_spp} light paths "
            "for each pixel, traced in two halves so that its own noise can be measured. "
            + _CLEANING[denoiser_for(settings)]
        )
    page.text(
        "To walk through this light in a browser, run `lightkiln view` in the project, with "
        "`--level NAME` for an added level. Outside a project, run "
        "`lightkiln view SCENE WEIGHTS -o view.html` with the lighting options of the bake."
    )
    if "points" in scores:
        _show_plans(page, folder, files, scores["points"])
    for shot in shots:
        camera = scores["cameras"][shot.name]
        page.heading(shot.camera.name or shot.name)
        page.text(f"{shot.width} × {shot.height}, exposure {camera['exposure']:+.2f}")
        for name in ranked[:SHOWN_IN_FULL]:
            _show_in_full(page, folder, shot.name, name, files[name].name, settings, camera)
        if len(ranked) > SHOWN_IN_FULL:
            page.heading("Every weight file", 3)
            images = (read_image(picture_path(folder, shot.name, name)) for name in ranked)
            page.contact_sheet(
                [
                    Picture(shrunk(image, _THUMBNAIL_WIDTH), name, caption(camera["weights"][name]))
                    for name, image in zip(ranked, images, strict=True)
                ]
            )
    page.write(folder / "index.html")


def _summarise(
    page: Page, ranked: list[str], files: dict[str, Path], scores: dict[str, Any]
) -> None:
    best, noise = scores["weights"][ranked[0]], scores["reference_noise"]
    page.figures(
        [
            Figure("Best weights" if len(ranked) > 1 else "Weights", files[ranked[0]].name),
            Figure("FLIP", f"{best['flip']:.3f}", f"reference's noise {noise['flip']:.3f}"),
            Figure("PSNR", f"{best['psnr']:.1f} dB", f"reference's noise {noise['psnr']:.1f} dB"),
            Figure("Energy", f"{best['energy_ratio']:.1%}", "of the reference's"),
        ]
    )
    page.text(
        "FLIP measures how different a screenshot looks from the reference, so lower is better. "
        "PSNR measures how closely their pixels agree, so higher is better. A perfect network "
        "would score about the same as the reference's noise, which you can lower by raising "
        "--reference-spp (capture.reference_spp)."
    )
    columns = [
        Column("Weights"),
        Column("Camera"),
        Column("FLIP", ".4f"),
        Column("Noise FLIP", ".4f"),
    ]
    columns += [Column("PSNR, dB", ".1f"), Column("Noise PSNR, dB", ".1f"), Column("Energy", ".1%")]
    rows = []
    for name in ranked:
        for shot, camera in scores["cameras"].items():
            own, noise = camera["weights"][name], camera["reference_noise"]
            numbers = [own["flip"], noise["flip"], own["psnr"], noise["psnr"], own["energy_ratio"]]
            rows.append([name, shot, *numbers])
    page.table(columns, rows)


def _show_plans(
    page: Page, folder: Path, files: dict[str, Path], scores: dict[str, dict[str, float]]
) -> None:
    page.heading("Plan of the level")
    page.text(
        "Seen from above, with walls in grey and cameras as arrows. A part of the level with no "
        "samples needs a viewpoint (bake.viewpoints)."
    )
    for name in list(files)[:SHOWN_IN_FULL]:
        page.image(Picture(plan_path(folder, name), files[name].name))
    page.table(
        ["Weights", Column("Relative L1", ".1%"), Column("Mean point error", ".1%")],
        [[name, own["relative_l1"], own["mean_point_error"]] for name, own in scores.items()],
    )


def _show_in_full(
    page: Page,
    folder: Path,
    shot: str,
    name: str,
    label: str,
    settings: CaptureSettings,
    camera: dict[str, Any],
) -> None:
    def picture(title: str, *parts: str, note: str = "") -> Picture:
        return Picture(picture_path(folder, shot, *parts), title, note)

    neural = picture(label, name, note=caption(camera["weights"][name]))
    others = [picture("The network's light alone", name, "indirect")]
    if "reference_noise" in camera:
        noise = f"own noise: {caption(camera['reference_noise'])}"
        page.slider(neural, picture("Path traced", "reference", note=noise))
        others.append(picture("Error", name, "error", note="FLIP: black is 0, pale yellow is 1"))
    else:
        page.image(neural)
    for kind in dict.fromkeys(settings.debug):
        others.append(
            picture(f"Debug view: {kind}", *([kind] if kind == "depth" else [name, kind]))
        )
    page.contact_sheet(others, columns=2)
