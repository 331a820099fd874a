"""The order in which test files are handed to the workers that run them side by side."""

# First one file for each set of kernels, so that no two workers compile the same. Then the longest,
# so that none is left running alone at the end.
FIRST = (
    "trace/test_closed_forms.py",
    "network/test_twins.py",
    "unity/test_network_shader.py",
    "unity/test_frame.py",
    "render/test_capture.py",
    "bake/test_volume.py",
    "flows/test_game.py",
    "flows/test_schedule.py",
    "flows/",
    "pipeline/",
    "lineage/",
    "manual/",
    "unity/",
    "viewer/",
    "probes/",
    "prt/",
)


def rank(test_id):
    name = test_id.removeprefix("tests/")
    return next((at for at, start in enumerate(FIRST) if name.startswith(start)), len(FIRST))
