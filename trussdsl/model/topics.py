"""What a warning can be about. A model names these to accept one."""

TOPICS = {
    "node_on_bar": "a node lies on or very near a bar that does not end there",
    "nearly_in_line": "a node is held only by a slight kink in its bars",
    "large_displacement": "the truss moves or turns too far for linear analysis",
    "span": "the truss is implausibly small or large",
    "units": "the numbers suggest other units",
    "trivial_loads": "the loads are trivial beside the truss's own weight",
    "material": "no material has such a density, modulus or strength",
    "section": "no section has such an area and inertia",
    "load_on_support": "loads go straight into supports",
    "partial_factor": "a partial factor is under 1",
    "grade": "a grade, a product and a code do not belong together",
    "modulus": "the modulus is not the code's own",
    "nominal_wall": "a tube keeps a wall that the code would reduce",
    "curve": "a buckling curve is better than the section's own",
    "walls": "walls are beyond the code's scope",
}
