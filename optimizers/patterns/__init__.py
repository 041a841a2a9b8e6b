"""Pattern generators: the most valuable way to cut one sheet or bar."""
