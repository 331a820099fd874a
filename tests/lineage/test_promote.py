"""`promote` against a made-up ranking, in which the project's own network has 4% error."""

import pytest

from lightkiln.project.params import read_params
from lightkiln.project.sweep_records import OWN, Record
from lightkiln.project.validation import read_valid_params
from lightkiln.sweep.results import write_results


def ranked(project, entry_error, with_own=True):
    params = read_valid_params()

    def record(name, error, size, **changes):
        scores = {"relative_l1": error, "mean_point_error": error, "bytes": size * 2**20}
        return Record(name, "", "", params.train.model_dump(mode="json") | changes, scores, {})

    without_pictures = params.bake.model_copy(update={"data": "bake.bin"})
    write_results(
        project.root / "sweeps/small",
        [record("rival", entry_error, 0.5, seed=7)],
        {},
        "a reference",
        params.model_copy(update={"bake": without_pictures}),
        record(OWN, 0.04, 1) if with_own else None,
    )


@pytest.mark.parametrize(
    ("error", "options", "replaced", "said"),
    [
        (0.069, (), False, "params.yaml is unchanged"),
        (0.03, (), True, "rival has 3.0% error in 0.50 MiB; yours had 4.0%"),
        (0.069, ("--entry", "rival"), True, "warning: the error does not fall: rival has 6.9%"),
        (0.069, ("--max-mb", 0.6), True, "warning: the error does not fall: rival has 6.9%"),
    ],
)
def test_a_worse_network_is_never_promoted_in_silence(cli, project, error, options, replaced, said):
    ranked(project, error)
    result = cli("promote", *options)
    assert result.returncode == 0 and said in result.stderr
    assert (read_params()["train"]["seed"] == 7) == replaced


def test_a_ranking_without_the_own_network_is_held_to_its_metrics(cli, project):
    ranked(project, 0.9, with_own=False)
    assert "params.yaml is unchanged" in cli("promote").stderr
    project.set(train={"steps": 9})
    assert "has not been scored" in cli("promote").stderr
    assert read_params()["train"]["seed"] == 0
