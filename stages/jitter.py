"""Make displaced copies of the training samples."""

from lightkiln.pipeline import jittered_samples, paths, stage, write_samples

with stage():
    write_samples(paths.JITTERED, jittered_samples())
