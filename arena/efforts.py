"""How long each search may try before another takes over. None of these can change a verdict.

Effort is counted, not timed, so the result is repeatable. One unit of effort is about ten nanoseconds. Searches read
these numbers as they run, so a test forces a search by setting the number that holds it back.
"""

# The solver
QUOTIENT_WORK = 30_000_000  # edge visits, beyond which a machine's equal nodes are not merged
JUMP_ROUNDS = 30  # of skipping slow drains; stopping early leaves the rest to the fixed point
COMPROMISE_SWEEPS = 30  # over all states, to find one strategy for a cell of weightings
NEIGHBOURS_TRIED = 3  # strategies of neighbouring cells, before a cell gets its own
STEERING_ALONE = 20_000_000  # effort before the search for cells uses a second process
DIMENSIONS_IN_PAIRS = 4  # up to this many, the opponent's search also tracks each two dimensions alone
ZIELONKA_CALLS = 20_000  # and more for each priority, before the recursion gives way to value iteration

# The certifier's searches
BACKWARDS_A_MOVE = 2_000  # effort that the backward search of a table gets for each move, before others join in
BACKWARDS_FIRST = 30_000_000  # effort that exact sets get before probes and grids join in
GRIDS_FIRST = 20_000_000  # effort that grids get before exact sets, where a condition relates several levels
STAIRS = 200_000  # of one such condition as an exact set
HULL_GROWTHS = 12  # times that a move's box may grow, before its growing sides jump to the ends of their levels
SETS_BEFORE_HORN = 300_000_000  # effort on sets before Z3's Horn solver joins in
FIRST_RANKING = 2_000_000  # effort on ranking positions before layers are tried again; it doubles each time
PLAY_SHORTENING = 50_000_000  # effort on the shortest play that a table loses
FURTHER_PLAYS = 50_000_000  # effort on counterexamples after the first
SMALL_TABLE = 20_000  # cases; in a larger table, idle rows are not looked for
IDLE_ROW_WORK = 15_000_000  # effort to show which rows fire, and again to prove that the others never do
MANY_DIMENSIONS = 7  # from this many on, cycles are first gathered in floating point
RESISTANCE_WORK = 40_000  # plays that are extended, after which only the most promising one is
RESISTANCE_WIDTH = 400  # plays that go on from one step to the next
RESISTANCE_FREE_WIDTH = 8  # the same where no dimension can run out
LASSO_SHORTENING = 300_000  # edge visits spent on making a counterexample's cycle shorter
EXHAUSTION_SHORTENING = 300_000  # edge visits spent on the shortest play that runs out
PLAIN_PRODUCT_ROUNDS = 8  # of breadth-first search in a product, before the nodes that the machine names join in

# Solver and certifier together
SUPPORT_WIDENING = 2_000_000  # edge visits spent on other sets of edges for a controller with coins
MIXTURE_BOARDS = 30  # subgames in which such a controller is looked for
OPPONENTS_BEFORE_STEERING = 8  # candidates; most opponents are among them
COMPLETENESS_FACTOR = 5  # the proof that a capped front is complete may take this many times the front's effort
COMPLETENESS_EFFORT = 300_000_000  # and this much in any case
WALK_AS_MACHINE = 10_000  # steps; a walk no longer than this becomes a machine
FIRST_THRESHOLD = 5_000_000  # effort that the first of several nearby thresholds gets ahead of the others
BLAME_STEPS = 3  # of the search for an opponent in one dimension alone
FIRST_BRACKET = 50_000_000  # effort of a bisection, before its bracket is first proved
MACHINE_FOR_COUNTERS = 20_000_000  # effort that a machine is worth, where a controller with counters is known
FIRST_MACHINE = 500_000  # effort of the first try at a machine; it doubles whenever that was not enough
MEMORY_MERGING = 3_000_000  # edge visits over all attempts to let one memory state stand for another
LESSON_EDGES = 3_000  # that Z3's search for an opponent may examine between two of the solver's candidates
MEMORYLESS_FIRST = 3_000  # edges; in a smaller game, an opponent without memory is tried first even under a cap
EXACT_ROUNDS = 6  # of caps for the other dimensions, where a store must not overflow; they grow fourfold
DRIFTING_OPPONENTS = 3  # candidates between two such rounds
LUCK_SEARCH = 200_000_000  # effort to find out whether a loss rests on coins that fall badly for ever
BAND = 100_000_000  # effort on the band of levels in a report
FIRST_UNFOLDING = 1_000  # nodes; it triples whenever that was not enough
SHORTER_TABLE = 600_000  # work that a shorter table may take to prove, at least
FIRST_TABLE = 10_000_000  # work that the table to be shortened may take to prove
EXPLAINED_WEIGHTS = 1_000_000  # edges times dimensions; a larger loss is not explained
EXPLAINED_FREE_WEIGHTS = 20_000  # the same with any credit, which is solved much faster than explained
BLAMED_DIMENSIONS = 16  # with more, they are not tried one by one
MEMORY_FOR_A_TABLE = 50  # memory states, from which on --counters tries a table
SMALLER_MACHINE = 5_000_000  # Z3's steps for each size of machine, which is a few seconds
STATES_SHARING_ROWS = 1500  # with more states, no row is shared among them
ADVICE_ROUNDS = 3  # of the solver's guess at an opponent's ceilings, where a dimension has no cap
BRIEF_SHORTENING = 3_000_000  # work spent on shortening the table of `solve`: about a second a million
THOROUGH_SHORTENING = 20_000_000  # the same for `minimize`
POSITIONS_PAST_A_SCRIPT = 50_000  # that a replay may visit once the saved play has ended
CONFIRMING_CALLS = 50_000  # of a Python controller, to confirm its cases at levels between their ends
CONFIRMING_SHARE = 20  # one case may use up this part of the calls that are left
LEVELS_AT_ONCE = 16_384  # for which a C function is computed in one array; a longer range is known by its ends
LISTED_LEVELS = 64  # where a C function mixes two levels, one with up to this many values is listed
GUARD_CALLS = 500_000  # of a compiled C function, to confirm the ends of its cases
GUARD_TOURS = 2_000  # times that it starts anew from its initial memory
