"""A test that needs a system package skips without it, except in CI, where it fails."""

import os

import pytest


def missing(package):
    strict = os.environ.get("CI") and not os.environ.get("LIGHTKILN_SKIP_MISSING")
    (pytest.fail if strict else pytest.skip)(f"needs {package}")
