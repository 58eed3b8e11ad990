"""One family of formats each. All give the same `Contents`."""
