"""Parts of a formulation. They meet at the pieces of each part that are cut in each period."""
