"""Validate params.yaml, and record what each stage depends on beyond its parameters."""

from pathlib import Path

from lightkiln.errors import exit_on_error
from lightkiln.project.inputs import write_inputs
from lightkiln.project.validation import read_valid_params

with exit_on_error():
    write_inputs(read_valid_params(), Path(__file__).parent)
