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
