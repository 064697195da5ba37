"""How large a model may be. docs/language.md states the same numbers."""

MAX_FILE_BYTES = 20_000_000
MAX_RESULT_BYTES = 1_000_000_000  # of a saved result, or a solver's solution
MAX_NESTING = 32  # of blocks, and of brackets
MAX_STEPS = 2_000_000  # statements and passes of loops, with all loops unrolled
CHARACTERS_PER_STEP = 100  # a longer statement counts as several steps
MAX_USES = 1000  # `use` statements that are followed
MAX_REPEATED_BYTES = 1_000_000  # of files that are used once more, in another block
MAX_PLACEMENTS = 10_000  # of parts
MAX_PLACED_BYTES = 5_000_000  # of the parts' statements, once for each `place` that leads to them
MAX_FUNCTION_STEPS = 10_000  # operands and operations of one call, with the calls that it makes
MAX_FUNCTION_DEPTH = 100  # of those, within each other
OPERATIONS_PER_STEP = 10  # so many of a function count as a statement
MAX_SECTIONS = 100_000  # in all catalogues together
MAX_BAR_LOADS = 500_000  # in all cases together
MAX_CORNERS = 100  # of a panel
MAX_AXLES = 200  # of a train
MAX_PLACINGS = 10_000  # of all trains and patterns, with equal ones counted apart
MAX_SCENARIOS = 50_000  # that are generated, likewise
MAX_VARIED = 1000  # parameters
MAX_CONNECTED = 20_000  # bars, of all `connect` statements together
MAX_MODE = 200  # of vibration, counted from the lowest
MAX_INDEX = 10**15
MAX_MAGNITUDE = 1e30  # in SI; later stages multiply several such values
MAX_REPORTS = 100  # errors, and warnings
