"""How often each reading is given in cohorts with a known change. It uses every stage."""
