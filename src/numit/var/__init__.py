"""Vector autoregressive models: their fit, their atoms and their rescaling."""
