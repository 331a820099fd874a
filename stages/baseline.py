"""Light the reference's points from a probe grid as large and as costly as the network."""

from lightkiln.pipeline import light_probe_grid, paths, read_samples, stage, write_samples

with stage():
    references = read_samples(paths.REFERENCE), read_samples(paths.KINDS_REFERENCE)
    lit, every_kind = light_probe_grid(*references)
    write_samples(paths.BASELINE, lit)
    write_samples(paths.KINDS_BASELINE, every_kind)
