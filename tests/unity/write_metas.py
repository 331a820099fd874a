"""Write the Unity package's missing `.meta` files: `python tests/unity/write_metas.py [PATH...]`.

Unity skips a file or folder of a git package that has none. A new GUID is a hash of the path, so
two people who add the same file agree; an existing one is never changed.
"""

import hashlib
import sys
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2] / "unity"

_IMPORTERS = {
    ".asmdef": "AssemblyDefinitionImporter",
    ".compute": "ComputeShaderImporter",
    ".cs": "MonoImporter",
    ".hlsl": "ShaderIncludeImporter",
    ".json": "PackageManifestImporter",
    ".mat": "NativeFormatImporter",
    ".md": "TextScriptImporter",
    ".raytrace": "RayTracingShaderImporter",
    ".shader": "ShaderImporter",
}


def assets(root=PACKAGE):
    """`root`, all that it holds and the folders above it, as far as Unity imports them."""
    paths = [*root.parents, root, *root.rglob("*")]
    return sorted(path for path in paths if PACKAGE in path.parents and path.suffix != ".meta")


def meta_of(asset):
    return asset.with_name(asset.name + ".meta")


def _meta_text(asset):
    name = f"com.lightkiln.gi/{asset.relative_to(PACKAGE).as_posix()}"
    lines = ["fileFormatVersion: 2", f"guid: {hashlib.sha256(name.encode()).hexdigest()[:32]}"]
    lines += ["folderAsset: yes"] if asset.is_dir() else []
    lines += [f"{_IMPORTERS.get(asset.suffix, 'DefaultImporter')}:", "  externalObjects: {}"]
    if asset.suffix == ".cs":
        lines += ["  serializedVersion: 2", "  defaultReferences: []", "  executionOrder: 0"]
        lines += ["  icon: {instanceID: 0}"]
    lines += ["  mainObjectFileID: 2100000"] if asset.suffix == ".mat" else []
    return "\n".join([*lines, "  userData: ", "  assetBundleName: ", "  assetBundleVariant: ", ""])


if __name__ == "__main__":
    for given in sys.argv[1:] or [PACKAGE]:
        for asset in assets(Path(given).resolve()):
            if not meta_of(asset).exists():
                meta_of(asset).write_text(_meta_text(asset), "utf-8", newline="\n")
                print(meta_of(asset).relative_to(PACKAGE.parent))
