"""The one level at which numit calls a result significant."""

# The paper uses it too. Captions, footnotes and the 95% intervals state it in words.
SIGNIFICANCE_LEVEL = 0.05
