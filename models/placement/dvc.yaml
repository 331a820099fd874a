# Makes the two networks that ship in the package, from generated scenes that the teacher labels.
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

  lessons:
    cmd: python lessons.py
    deps:
      - lessons.py
      - ${library}/probes/candidates.py
      - ${library}/probes/generate.py
      - ${library}/probes/grow.py
      - ${library}/probes/grower_training.py
      - ${library}/probes/interpolate.py
      - ${library}/probes/labelling.py
      - ${library}/probes/layout.py
      - ${library}/probes/mesh.py
      - ${library}/probes/residuals.py
      - ${library}/probes/survey.py
      - ${library}/probes/trial.py
    params: [lessons]
    outs: [lessons]

  train_grower:
    cmd: python train_grower.py
    deps:
      - train_grower.py
      - lessons
      - ${library}/probes/grower.py
      - ${library}/probes/grower_training.py
    params: [train_grower]
    outs:
      - ${library}/probes/grower.bytes:
          cache: false
    metrics:
      - grower-metrics.json:
          cache: false
