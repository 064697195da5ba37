"""How long the program waits for things, in seconds on the clock.

Counted work is no time on the clock: its estimates stay beside the code that they describe.
"""

# A run with no limit
LONGEST_RUN = 50.0  # with reading and writing, it stays under a minute
PATIENCE = 0.8, 12.0  # the least and the most time without progress after which it ends
PATIENCE_FOR_A_GROUP = 0.025
COLD_PATIENCE = 2.0  # times as long, for the slower search that needs no compiler
PATIENCE_FOR_AN_ANSWER = 10.0  # with no design yet, or a proof to be expected
PATIENCE_FOR_A_SHAPE = 0.012  # times the parameters, and the groups plus ten
PATIENCE_FOR_A_LAYOUT = 0.06  # for each group on offer
LAYOUT_PATIENCE = 3.0, 12.0
SHAPE_PATIENCE = 2.0, 12.0
LAST_BOUND = 1.0  # for the chosen shape, if it cannot be improved
LAST_SIZING = 0.1, 0.4  # shares of a run over shapes left for the chosen one: small truss, large

# Workers
CHECKPOINT = 0.1  # between looks at the clock and at Ctrl-C, while waiting for others
FIRST_DESIGNS = 2.0  # after the first, in which the supervisor does nothing slow
FIRST_DESIGN_GRACE = 1.0  # a short limit may pass before the workers have even started
HALT_GRACE = 0.15  # for a solver's last words, and to keep its process for the next run
NURSERY_GRACE = 0.5  # to end its workers
COMPILER_POLL = 0.05
COMPILER_PATIENCE = 300.0  # for one that hangs

# Solvers
SOLVER_STEP = 0.5  # the first turn of one that shares its worker
LEAST_RESTART_WAIT = 0.5  # for one that must restart to deliver a solution
CONFORMANCE_PATIENCE = 30.0  # ends a search that some other limit should have ended

# The command line
PROGRESS_REFRESH = 0.1
WATCH_POLL = 0.2
INSISTING = 3.0  # after which another Ctrl-C is meant, not an echo
SWEEP_TABLE_REFRESH = 0.5  # each result has its own file at once
CLUSTER_PATIENCE = 10  # for a scheduler to answer

# `nlp`, under limits that its program lacks.
NLP_RESTARTS = 25.0  # after which a run with no limit tries no new start
NLP_BOUND = 5.0  # for a backend's bound, which those limits leave weak
