import pytest
from support.scene_files import Gltf

from lightkiln.scene.load import load_scene


@pytest.fixture
def gltf():
    return Gltf()


@pytest.fixture
def load(tmp_path):
    return lambda gltf, *axes: load_scene(gltf.save(tmp_path), *axes)
