# Settings live in params.yaml. `check` runs first, every time, in about a second: it validates
# them and writes inputs/<stage>.json, the hashes of what DVC cannot list here (files that the
# scene refers to, and the installed library's code). A stage reruns only if its file changes.
#
# Every stage here also runs for each level under `levels` in params.yaml, in levels/<name>/,
# unless it has `meta: {levels: false}`.
stages:
  check:
    cmd: python stages/check.py
    always_changed: true
    meta: {levels: false}
    outs:
      - inputs:
          cache: false
          persist: true

  convert:
    desc: Export a .unity scene to glTF. Other scenes need nothing.
    cmd: python stages/convert.py
    deps: [inputs/convert.json]
    outs: [data/scene]

  bake:
    cmd: python stages/bake.py
    deps: [inputs/bake.json, data/scene]
    params: [scene, bake]
    outs: [data/bake.parquet]
    metrics:
      - metrics/bake.json:
          cache: false

  smooth:
    desc: The training samples, averaged with their neighbours. It is empty if smoothing is off.
    cmd: python stages/smooth.py
    deps: [inputs/smooth.json, data/bake.parquet]
    params: [split, smooth]
    outs: [data/smoothed.parquet]

  jitter:
    desc: Slightly moved copies of the training samples. It is empty if jitter is off.
    cmd: python stages/jitter.py
    deps: [inputs/jitter.json, data/bake.parquet, data/smoothed.parquet]
    params: [split, jitter]
    outs: [data/jittered.parquet]

  train:
    cmd: python stages/train.py
    deps: [inputs/train.json, data/bake.parquet, data/smoothed.parquet, data/jittered.parquet]
    params: [split, train]
    outs: [data/model.npz]
    plots:
      - metrics/training.csv:
          cache: false

  export:
    cmd: python stages/export.py
    deps: [inputs/export.json, data/model.npz]
    outs: [outputs/weights.bin]
    metrics:
      - metrics/size.json:
          cache: false

  reference:
    desc: Accurate light at points that the network is not trained on, to score it against.
    cmd: python stages/reference.py
    deps: [inputs/reference.json, data/scene]
    params: [scene, reference]
    outs: [data/reference.parquet, data/reference_kinds.parquet]

  baseline:
    desc: The light that a grid of probes of the same size and cost gives at the reference's points.
    cmd: python stages/baseline.py
    deps:
      - inputs/baseline.json
      - data/scene
      - data/bake.parquet
      - data/reference.parquet
      - data/reference_kinds.parquet
      - metrics/size.json
    params: [baseline]
    outs: [data/probe_grid.parquet, data/probe_grid_kinds.parquet]

  evaluate:
    cmd: python stages/evaluate.py
    deps:
      - inputs/evaluate.json
      - outputs/weights.bin
      - data/bake.parquet
      - data/reference.parquet
      - data/reference_kinds.parquet
      - data/probe_grid.parquet
      - data/probe_grid_kinds.parquet
    params: [split]
    metrics:
      - metrics/quality.json:
          cache: false
    plots:
      - metrics/error_by_brightness.csv:
          cache: false

  render_reference:
    desc: The path-traced pictures that screenshots are compared with.
    cmd: python stages/render_reference.py
    deps: [inputs/render_reference.json, data/scene]
    params: [scene]
    outs: [data/reference_pictures]

  capture:
    cmd: python stages/capture.py
    deps:
      - inputs/capture.json
      - outputs/weights.bin
      - data/scene
      - data/bake.parquet
      - data/reference_kinds.parquet
      - data/reference_pictures
    params: [scene, capture]
    outs: [outputs/screenshots]
    metrics:
      - metrics/capture.json:
          cache: false

  # One stage for each job named under `place`, `prt` and `envmap`; there are none by default.
  place:
    foreach: ${place}
    do:
      cmd: python stages/place.py ${key}
      deps: ["inputs/place-${key}.json", data/scene]
      params: [scene, "place.${key}"]
      outs: ["outputs/place/${key}"]
      metrics:
        - metrics/place-${key}.json:
            cache: false

  prt:
    foreach: ${prt}
    do:
      cmd: python stages/prt.py ${key}
      deps: ["inputs/prt-${key}.json", data/scene]
      params: [scene, "prt.${key}"]
      outs: ["outputs/prt/${key}"]
      metrics:
        - metrics/prt-${key}.json:
            cache: false

  envmap:
    foreach: ${envmap}
    do:
      cmd: python stages/envmap.py ${key}
      deps: ["inputs/envmap-${key}.json"]
      params: ["envmap.${key}"]
      outs: ["outputs/envmap/${key}"]
      metrics:
        - metrics/envmap-${key}.json:
            cache: false

  level:
    foreach: ${levels}
    do:
      desc: Waits for all of an added level's stages, so that `dvc repro` runs them.
      cmd: python stages/level.py ${key}
      meta: {levels: false}
      deps: ["levels/${key}/metrics", "levels/${key}/outputs"]
      metrics:
        - metrics/levels/${key}.json:
            cache: false

  deliver:
    foreach: ${deliver}
    do:
      desc: Copies every level's weights into a Unity project, where they differ from those there.
      cmd: python stages/deliver.py ${key}
      always_changed: true
      meta: {levels: false}
      deps: [outputs/weights.bin, metrics]

plots:
  - Training:
      x: step
      y:
        metrics/training.csv: train_loss
  - Error by brightness:
      x: tenth
      y:
        metrics/error_by_brightness.csv: relative_l1
      x_label: Tenth of the points, darkest first

artifacts:
  weights:
    path: outputs/weights.bin
    type: model
    desc: The fp16 network that Unity loads.
  bake:
    path: data/bake.parquet
    type: dataset
    desc: The baked samples.
  screenshots:
    path: outputs/screenshots
    desc: Each camera under neural light, beside a path-traced reference.
