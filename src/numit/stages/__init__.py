"""The stages that a recording goes through, each named as its rule, with its file format."""
