"""What git and DVC have recorded: versions of artifacts, and what differs between them."""
