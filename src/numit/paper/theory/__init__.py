"""The numbers behind the theory figures."""
