"""The MATLAB structs of toolboxes, which describe themselves."""
