"""What happens to samples between the bake and training."""
