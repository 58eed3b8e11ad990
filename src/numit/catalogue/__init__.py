"""One entry for each quantity, table and figure. The rules and `Study` both follow it.

Functions are named by strings, or every job's fingerprint would cover all code.
"""
