# Makes the placer that ships in the package, from generated scenes that the teacher labels.
vars:
  - library: ../../src/lightkiln

stages:
  label:
    cmd: python label.py
    deps:
      - label.py
      - ${library}/probes/candidates.py
      - ${library}/probes/dataset.py
      - ${library}/probes/features.py
      - ${library}/probes/generate.py
      - ${library}/probes/interpolate.py
      - ${library}/probes/labelling.py
      - ${library}/probes/layout.py
      - ${library}/probes/mesh.py
      - ${library}/probes/survey.py
      - ${library}/probes/teacher.py
      - ${library}/probes/trial.py
    params: [label]
    outs: [data]

  train:
    cmd: python train.py
    deps:
      - train.py
      - data
      - ${library}/probes/model.py
      - ${library}/probes/network.py
      - ${library}/probes/training.py
    params: [train]
    outs:
      - ${library}/probes/placer.bytes:
          cache: false
    metrics:
      - metrics.json:
          cache: false
