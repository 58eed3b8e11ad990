"""`Study`, which runs the stages and the catalogue's builders in memory, without Snakemake."""
