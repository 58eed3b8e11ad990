"""The numbers behind the paper's theory figures, and the verdicts on its claims."""
