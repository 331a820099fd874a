import subprocess

import pytest
import torch


@pytest.mark.parametrize(
    ("reported", "build", "update"),
    [
        ("NVIDIA GeForce RTX 4070, 581.29, 8.9", "cu130", False),
        ("NVIDIA GeForce RTX 3060, 560.94, 8.6", "cu126", False),
        ("NVIDIA GeForce GTX 1080, 581.29, 6.1", "cu126", False),
        ("NVIDIA GeForce RTX 5080, 576.02, 12.0", "cu130", True),
        ("No devices were found", None, False),
    ],
)
def test_doctor_gives_the_command_for_the_gpu(cli, monkeypatch, reported, build, update):
    real = subprocess.run

    def run(command, **options):
        if command[0] != "nvidia-smi":
            return real(command, **options)
        return subprocess.CompletedProcess(command, 0, f"{reported}\r\n".encode())

    monkeypatch.setattr(subprocess, "run", run)
    monkeypatch.setattr(torch.cuda, "is_available", lambda: False)
    monkeypatch.setattr(torch.version, "cuda", None)
    shown = cli("doctor").stdout
    assert ("pip install" in shown) == bool(build)
    assert not build or f"-m pip install torch==2.13.0+{build} --index-url" in shown
    assert ("update its driver" in shown) == update
