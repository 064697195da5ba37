"""The language server: what an editor shows of a model, and does to it."""
