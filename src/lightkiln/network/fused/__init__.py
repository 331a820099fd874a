"""Training on the CPU with hand-vectorised Numba kernels, and without PyTorch."""
