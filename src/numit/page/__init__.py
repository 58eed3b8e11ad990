"""The pages that people read, made from templates."""
