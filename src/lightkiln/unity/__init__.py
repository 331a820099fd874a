"""Driving the Unity Editor in batchmode."""
