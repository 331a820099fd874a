"""Every setting, declared once for params.yaml, the command line and validation."""
