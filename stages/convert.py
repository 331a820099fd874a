"""Export a Unity scene to glTF, so that the embedded tracer can read it."""

from lightkiln.pipeline import convert_scene, stage

with stage():
    convert_scene()
