"""Materials, sections and catalogues, as a model defines or names them."""
