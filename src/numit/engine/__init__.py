"""What ties numit to Snakemake."""
