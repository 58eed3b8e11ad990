"""From clean epochs to the normalised atoms of many subsets of regions."""
