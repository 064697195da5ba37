"""Each kind of limit in a module of its own, and the judge that applies them all."""
