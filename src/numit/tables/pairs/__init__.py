"""The tables of the target `pairs`: each pair, each block of networks, and the workspace."""
