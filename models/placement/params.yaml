label:
  scenes: 64
  candidates: 800
  threshold: 0.875
  spp: 256
  bounces: 4
  seed: 0

train:
  epochs: 30
  hold_out: 0.2
  seed: 0

lessons:
  scenes: 40
  candidates: 1600
  threshold: 0.92
  spp: 256
  bounces: 3
  seed: 1

train_grower:
  epochs: 25
  hold_out: 0.15
  seed: 0
