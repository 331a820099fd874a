"""Sparing a short process the garbage collector's work. Run as a module, this is DVC so spared."""

import atexit
import gc
import runpy


def collect_garbage_rarely() -> None:
    """Loading Numba, DVC or Prefect makes a million objects that live to the end.

    Searching them for cycles again and again, and once more at exit, is a quarter of a short stage.
    """
    gc.set_threshold(50_000, 50, 100)
    atexit.register(gc.freeze)


def run_module(name: str) -> None:
    collect_garbage_rarely()
    runpy.run_module(name, run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    run_module("dvc")
