"""Unity's LightProbeGroup in its text serialisation. Positions are Unity's, in world space."""

import json
import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from ruamel.yaml import YAML, YAMLError
from scipy.spatial.transform import Rotation

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_text
from lightkiln.formats.opening import read_head
from lightkiln.formats.text import read_text

_OBJECT_HEADER = re.compile(r"^--- !u!\d+ &(-?\d+)(.*)$", re.MULTILINE)
_UNPACK = "unpack the prefab instance in Unity and save again"
_UNLINKED = """\
  m_ObjectHideFlags: 0
  m_CorrespondingSourceObject: {fileID: 0}
  m_PrefabInstance: {fileID: 0}
  m_PrefabAsset: {fileID: 0}"""
_PREFAB = """\
%YAML 1.1
%TAG !u! tag:unity3d.com,2011:
--- !u!1 &100000
GameObject:
{unlinked}
  serializedVersion: 6
  m_Component:
  - component: {{fileID: 400000}}
  - component: {{fileID: 22000000}}
  m_Layer: 0
  m_Name: {name}
  m_TagString: Untagged
  m_Icon: {{fileID: 0}}
  m_NavMeshLayer: 0
  m_StaticEditorFlags: 0
  m_IsActive: 1
--- !u!4 &400000
Transform:
{unlinked}
  m_GameObject: {{fileID: 100000}}
  m_LocalRotation: {{x: 0, y: 0, z: 0, w: 1}}
  m_LocalPosition: {{x: 0, y: 0, z: 0}}
  m_LocalScale: {{x: 1, y: 1, z: 1}}
  m_Children: []
  m_Father: {{fileID: 0}}
  m_LocalEulerAnglesHint: {{x: 0, y: 0, z: 0}}
--- !u!220 &22000000
LightProbeGroup:
{unlinked}
  m_GameObject: {{fileID: 100000}}
  m_Enabled: 1
  m_SourcePositions:
{positions}
  m_Dering: 1
"""


def to_or_from_unity(positions: np.ndarray, axes: str) -> np.ndarray:
    """Unity's importers mirror X, which a scene loaded with Unity's axes has had done already."""
    return positions if axes == "unity" else positions * (-1, 1, 1)


def write_prefab(path: Path, positions: np.ndarray) -> None:
    decimal = partial(np.format_float_positional, trim="-")
    rows = (map(decimal, row) for row in positions.astype(np.float32))
    lines = "\n".join("  - {{x: {}, y: {}, z: {}}}".format(*row) for row in rows)
    name = json.dumps(path.stem, ensure_ascii=False)
    write_text(path, _PREFAB.format(unlinked=_UNLINKED, name=name, positions=lines))


def read_probe_groups(path: Path) -> np.ndarray:
    """The probes of every group, enabled or not, in a scene, a prefab or a copied component."""
    if read_head(path, 4)[:2] == b"\0\0":
        raise LightkilnError(
            f"{path}: is saved as binary; set Asset Serialization to Force Text in Unity's "
            "Project Settings > Editor"
        )
    text = read_text(path)
    if re.search(r"propertyPath: '?m_SourcePositions", text):
        raise LightkilnError(f"{path}: holds probes as overrides of a prefab; {_UNPACK}")
    try:
        file = _UnityFile(path, text)
        groups = [file.world_positions(group) for group in file.named("LightProbeGroup")]
    except (YAMLError, LookupError, TypeError, ValueError, AttributeError) as error:
        cause = getattr(error, "problem", None) or repr(error)
        raise LightkilnError(f"{path}: a probe group or transform is damaged: {cause}") from None
    positions = np.vstack([np.empty((0, 3)), *groups])
    if not len(positions):
        hint = f"; if the group is in a prefab, {_UNPACK}" if "PrefabInstance:\n" in text else ""
        raise LightkilnError(f"{path}: has no LightProbeGroup with probes{hint}")
    if not np.isfinite(positions).all():
        raise LightkilnError(f"{path}: a probe's position is not finite")
    return positions


class _UnityFile:
    """A scene can be hundreds of megabytes, so only the objects that matter are parsed."""

    def __init__(self, path: Path, text: str) -> None:
        self._path = path
        before, *parts = _OBJECT_HEADER.split(text)
        self._bodies = {"": before, **dict(zip(parts[::3], parts[2::3], strict=True))}
        self._stripped = {
            i for i, rest in zip(parts[::3], parts[1::3], strict=True) if rest.strip()
        }

    def named(self, kind: str, containing: str = "") -> list[dict[str, Any]]:
        return [
            self._parse(identifier)
            for identifier, body in self._bodies.items()
            if body.lstrip().startswith(f"{kind}:") and containing in body
        ]

    def world_positions(self, group: dict[str, Any]) -> np.ndarray:
        rows = group.get("m_SourcePositions") or []
        positions = np.array([_numbers(row, "xyz") for row in rows]).reshape(-1, 3)
        owner = group.get("m_GameObject", {}).get("fileID", "")
        self._refuse_stripped(owner)
        transform = next(iter(self.named("Transform", f"m_GameObject: {{fileID: {owner}}}")), None)
        for _ in self._bodies:
            if transform is None:
                return positions
            rotation = Rotation.from_quat(_numbers(transform["m_LocalRotation"], "xyzw"))
            positions = rotation.apply(positions * _numbers(transform["m_LocalScale"], "xyz"))
            positions += _numbers(transform["m_LocalPosition"], "xyz")
            parent = transform["m_Father"]["fileID"]
            self._refuse_stripped(parent)
            transform = None if parent == "0" else self._parse(parent)
        raise ValueError("a transform is its own ancestor")

    def _parse(self, identifier: str) -> dict[str, Any]:
        (fields,) = YAML(typ="base").load(self._bodies[identifier]).values()
        return fields

    def _refuse_stripped(self, identifier: str) -> None:
        if identifier in self._stripped:
            raise LightkilnError(
                f"{self._path}: a probe group is placed by a prefab in another file; {_UNPACK}"
            )


def _numbers(fields: dict[str, str], names: str) -> list[float]:
    return [float(fields[name]) for name in names]
