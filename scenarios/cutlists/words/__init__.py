"""What the words in a list mean, in any script."""
