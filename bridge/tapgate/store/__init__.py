"""What the bridge keeps on disk."""
