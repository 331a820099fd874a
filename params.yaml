# Edit, then run `lightkiln repro`: only the stages that a change affects run again.
# Paths are relative to this file. Every setting is described in lightkiln's docs/reference/parameters.md.

scene:
  path: scenes/atrium.glb   # .gltf, .glb, .obj or .unity
  sky: [0.6, 0.8, 1.2]      # uniform radiance, or null
  envmap: null              # a .hdr or .exr in place of the sky
  bounces: 8
  direct: false             # true also bakes the direct light of suns, point and spot lights
  axes: source              # unity mirrors X, to line up with the same file imported there
  up: null                  # z turns a scene that has Z up
  light_scale: null         # multiplies suns, point and spot lights
  exclude: []               # names of meshes or materials to leave out, such as "Trigger*"
  include: []               # names to keep, whatever would leave them out
  no_shadow: []             # names of meshes that cast no shadow from those lights
  missing_textures: error   # or colour, to carry on without them
  player_height: null       # in the scene's units; null judges it from the rooms

bake:
  backend: embedded         # or unity
  data: null                # existing bake data (.bin, .parquet, .csv) in place of the scene
  data_matches_scene: false # true still scores and pictures that data in the scene above
  mode: volume              # or surface (static walls only), or sh
  samples: 800000
  spp: 24
  estimator: cached         # or paths, which traces each to its end
  sampling: visible         # or area (surface); grid or random (sh)
  viewpoints: []            # [[x, y, z], ...] that players see from, beside those that are found
  volumes: []               # [[x0, y0, z0, x1, y1, z1], ...] that players move in
  bounds: null              # [x0, y0, z0, x1, y1, z1] to bake only part of the scene
  seed: 0

split:
  fraction: 0.02
  seed: 0

smooth:
  k: 0                      # 0 is off
  normal_thresh: 0.5

jitter:
  copies: 0                 # 0 is off
  radius: 0.05
  seed: 0

train:
  preset: null              # tp-small ... hash-large, or
  max_mb: 1                 # the best that fits; with both null, the next block decides
  shader: full              # or cheap: a sixth of the GPU's work, a little less accurate

  encoding: hash
  hidden_dim: 64
  hidden_layers: 2
  n_levels: 16
  log2_hashmap_size: 19
  base_resolution: 16
  max_resolution: 2048
  plane_res: 128
  features_per_plane: 16
  n_frequencies: 10
  include_identity: false

  steps: 4000
  batch_size: 65536
  lr_encoding: 0.01
  lr_network: 0.001
  backend: auto
  seed: 0

reference:
  points: 1200              # a third each on faces, with tilted normals, and in the air
  spp: 3072
  seed: 0

baseline:
  enabled: true

capture:
  backend: embedded         # or unity
  cameras: []               # names; empty is all
  views: []                 # more cameras, as saved from `lightkiln view`
  width: 800
  antialias: 4              # camera rays a pixel
  exposure: null            # in stops; null meters each view
  reference_spp: 4
  spheres: 0                # test spheres in each view, lit as moving objects would be
  debug: []                 # depth, raw, hidden, unclamped, position
  also: []                  # further weight files or folders

unity:
  editor: null              # null finds the one that the Unity project asks for
  timeout: 14400            # seconds
  tracer: auto              # or dxr, compute
  graphics_api: default

# Grids for `lightkiln sweep NAME`. In a block, every combination of the listed values is trained.
sweep:
  small:
    - {encoding: hash, n_levels: 8, max_resolution: 512, log2_hashmap_size: [12, 14, 16]}
    - {encoding: triplane, plane_res: [64, 128], features_per_plane: 8}
    - {encoding: frequency, n_frequencies: 8}
  full:
    - encoding: hash
      n_levels: [8, 12, 16]
      log2_hashmap_size: [13, 15, 17, 19]
      max_resolution: [256, 512, 2048]
      hidden_dim: [32, 64]
    - encoding: frequency
      n_frequencies: [6, 8, 10]
      hidden_dim: [32, 64, 128]
      hidden_layers: [2, 4]
    - encoding: triplane
      plane_res: [64, 128, 256]
      features_per_plane: [8, 16, 32]

# Optional stages, one for each named job.
place: {}                   # {probes: {count: 200}}
prt: {}                     # {day: {spacing: 1}}
envmap: {}                  # {dusk: {path: dusk.hdr}}
deliver: {}                 # {game: {project: ../Game}}

# More levels, or more lightings of one scene; `lightkiln add` writes them. Each has the sections
# above, with only the settings in which it differs.
levels: {}
