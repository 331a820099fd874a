# Edit, then run `lightkiln repro`: only the stages that a change affects run again.
# Paths are relative to this file, and null means that a setting is not given.
# Every setting is described in lightkiln's docs/reference/parameters.md.

scene:
  path: scenes/atrium.glb   # a .gltf, .glb, .obj or .unity file
  sky: [0.6, 0.8, 1.2]      # the linear R, G, B of an even sky, or null for none
  envmap: null              # a .hdr or .exr panorama to use in place of the sky
  bounces: 8                # the most times that light may bounce
  direct: false             # true also bakes the direct light of suns, point and spot lights
  axes: source              # unity mirrors X, to line up with the same file in Unity
  up: null                  # z turns a scene upright if its Z axis points up
  light_scale: null         # multiplies the brightness of suns, point and spot lights
  exclude: []               # names of meshes or materials to leave out, such as "Trigger*"
  include: []               # names of meshes to keep, even if they would be left out
  no_shadow: []             # names of meshes that cast no shadow from suns or lamps
  missing_textures: error   # error stops; colour carries on with plain colours
  player_height: null       # in the scene's units; null judges it from the rooms

# The bake measures irradiance, the amount of light that falls on a surface, at points called
# samples. In sh mode it measures what light probes store instead: spherical harmonics (SH), a
# blurred picture of the light around each point.
bake:
  backend: embedded         # embedded bakes on the CPU; unity bakes in the Editor
  data: null                # bake data that you already have (.bin, .parquet, .csv), to skip baking
  data_matches_scene: false # true if that data is of the scene above, to score it there
  mode: volume              # volume lights everything; surface only what stands still; or sh
  samples: 800000           # the number of points; more give finer detail
  spp: 24                   # light paths traced from each point; more give less noise
  estimator: cached         # cached reuses bounced light; paths traces every path to its end
  sampling: visible         # visible favours what players see; area, grid and random spread evenly
  viewpoints: []            # more places that players see from, as [[x, y, z], ...]
  volumes: []               # boxes that players move in, as [[x0, y0, z0, x1, y1, z1], ...]
  bounds: null              # [x0, y0, z0, x1, y1, z1] to bake only part of the scene
  seed: 0                   # chooses the random numbers; the same seed gives the same result

# This share of the samples is kept out of training, to check the network against.
split:
  fraction: 0.02
  seed: 0

# Smoothing averages each sample with its neighbours before training, to lessen noise.
smooth:
  k: 0                      # how many neighbours to average with; 0 turns it off
  normal_thresh: 0.5        # how alike their normals must be; 1 is the same direction

# Jitter adds slightly moved copies of each sample before training.
jitter:
  copies: 0                 # how many copies of each sample; 0 turns it off
  radius: 0.05              # how far a copy may move, in the scene's units
  seed: 0

# Training fits a small network to the samples. Its weights are the file that your game loads.
train:
  preset: null              # a ready-made network, such as hash-small; it needs max_mb to be null
  max_mb: 1                 # picks the best network whose file fits in this many MiB
  shader: full              # cheap takes a sixth of the GPU's work, and is a little less accurate

  encoding: hash            # this block shapes the network only if nothing above chooses one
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

  # More steps take longer, and usually fit the light better.
  steps: 4000
  batch_size: 65536         # the most samples that one step learns from
  lr_encoding: 0.01         # how fast the network's grid or planes learn
  lr_network: 0.001         # how fast its neurons learn
  backend: auto             # what does the training; auto picks the fastest on this machine
  seed: 0

# The reference is very accurate light, which the network is scored against. The main score is
# relative L1: the sum of the network's errors, as a share of all the light. Lower is better.
reference:
  points: 1200              # a third each on faces, on faces with tilted normals, and in the air
  spp: 3072                 # light paths traced from each point
  seed: 0

# The baseline is a grid of light probes of the same size as the network, scored for comparison.
baseline:
  enabled: true

# Each screenshot is shown beside a path-traced picture of the same view.
capture:
  backend: embedded         # embedded draws on the CPU; unity draws in the Editor
  cameras: []               # names of the cameras to use; an empty list uses them all
  views: []                 # more cameras, as saved from `lightkiln view`
  width: 800
  antialias: 4              # camera rays for each pixel; more give smoother edges
  exposure: null            # in stops; null exposes each view automatically
  reference_spp: 4          # light paths for each pixel of the path-traced picture
  spheres: 0                # test spheres in each view, lit as moving objects would be
  debug: []                 # pictures for finding faults: depth, raw, hidden, unclamped, position
  also: []                  # more weight files, or folders of them, to take screenshots with

# These apply only when lightkiln starts the Unity Editor.
unity:
  editor: null              # the Editor's path; null finds the version that the Unity project uses
  timeout: 14400            # the seconds that one run of the Editor may take
  tracer: auto              # dxr uses hardware ray tracing; compute uses a compute shader
  graphics_api: default

# Settings for `lightkiln sweep NAME` to try. Under each dash, it trains every combination of the
# listed values.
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

# These steps are optional. Each runs once for every job that you name in it.
place: {}                   # places light probes, as in {probes: {count: 200}}
prt: {}                     # bakes for relighting under any sun, as in {day: {spacing: 1}}
envmap: {}                  # trains a network on a panorama, as in {dusk: {path: dusk.hdr}}
deliver: {}                 # puts the weights into Unity, as in {game: {project: ../Game}}

# More levels, or more lightings of one scene; `lightkiln add` writes them. Each has the sections
# above, with only the settings in which it differs.
levels: {}
