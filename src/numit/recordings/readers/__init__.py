"""The readers of recordings, one module for each family of formats. All return `Contents`."""
