"""Scenes in memory, and their glTF and OBJ loaders."""
