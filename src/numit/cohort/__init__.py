"""Who is in a study, how they are compared, and where their files come from."""
