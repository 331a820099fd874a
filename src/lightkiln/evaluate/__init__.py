"""Scoring exported weights against converged light."""
