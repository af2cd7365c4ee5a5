"""How long each search may try before another takes over. None of these can change a verdict.

Effort is counted, not timed, so the result is repeatable. One unit of effort is about ten nanoseconds. Searches read
these numbers as they run, so a test forces a search by setting the number that holds it back.
"""

# The solver
QUOTIENT_WORK = 30_000_000  # edge visits, beyond which a machine's equal nodes are not merged
SWEPT_STATES = 20_000  # from this many states on, a fixed point sweeps a game that is mostly one way from its end
SWEEPS_AN_EDGE = 30  # effort for each edge on sweeps in one dimension, before a drain counts as slow
JUMP_ROUNDS = 30  # rounds of skipping slow drains; stopping early leaves the rest to the fixed point
COMPROMISE_SWEEPS = 30  # sweeps over all states, to find one strategy for a cell of weightings
NEIGHBOURS_TRIED = 3  # strategies of neighbouring cells, before a cell gets its own
STEERING_ALONE = 20_000_000  # effort before the search for cells uses a second process
DIMENSIONS_IN_PAIRS = 6  # up to this many, the opponent's search also tracks each two dimensions alone
ZIELONKA_CALLS = 20_000  # most calls of Zielonka's recursion, plus 20 a priority, before value iteration takes over
PROGRESS_EDGES = 6_000_000  # edges between winning positions, among which the moves to make progress are picked
PROGRESS_LEVELS = 256  # most levels that such a controller tells apart at a state, beyond those that it needs to win
PROGRESS_SWEEPS = 600_000_000  # edge visits of the value iteration that picks them
PROGRESS_LAYER = 3_000  # edges that one round of that search or that iteration counts for, beside its own
FIRST_GRID = 200_000  # cells times hops of the first grid on which a rate is bracketed
GRID_WORTHS = 100_000_000  # cells times states of the finest such grid
GRID_SWEEPS = 30  # sweeps over a grid that a threshold gets at least, before it is given up there
GRID_PATIENCE = 5_000_000  # cells times hops that it gets at least
GRID_BETWEEN_PROOFS = 2_000_000_000  # cells times hops, after which the bracket so far is proved

# The certifier's searches
BACKWARDS_A_MOVE = 2_000  # effort that the backward search of a table gets for each move, before others join in
BACKWARDS_FIRST = 30_000_000  # effort that exact sets get before probes and grids join in
LISTED_POSITIONS = 300_000  # that the plays of a table may reach, for them to be listed one at a time
LISTED_FOR_A_RATE = 1_000_000  # positions of a table among which its worst cycle is looked for first
LISTED_LAYER = 200  # positions that each round of that listing counts for, beside its own
LISTED_CYCLES = 50  # ever worse cycles that are looked for among them
GRIDS_FIRST = 20_000_000  # effort that grids get before exact sets, where a condition relates several levels
STAIRS = 200_000  # most boxes into which a condition on several levels may be cut, to hold it as an exact set
HULL_GROWTHS = 12  # times that a move's box may grow, before its growing sides jump to the ends of their levels
SETS_BEFORE_HORN = 300_000_000  # effort on sets before Z3's Horn solver joins in
FIRST_RANKING = 2_000_000  # effort on ranking positions before layers are tried again; it doubles each time
PLAY_SHORTENING = 50_000_000  # effort on the shortest play that a table loses
SAMPLED_STEPS = 500  # of the random plays that give a first guess at each store's lowest level
SAMPLED_POSITIONS = 1_000_000  # that these plays may hold
FURTHER_PLAYS = 50_000_000  # effort on counterexamples after the first
SMALL_TABLE = 20_000  # cases; in a larger table, idle rows are not looked for
IDLE_ROW_WORK = 15_000_000  # effort to show which rows fire, and again to prove that the others never do
MANY_DIMENSIONS = 7  # from this many on, cycles are first gathered in floating point
SMALL_PROGRAM = 60  # dimensions times cycles, up to which a weighting is found without Z3
RESISTANCE_WORK = 40_000  # plays that the search for the longest resistance extends, before it keeps only the best
RESISTANCE_WIDTH = 400  # plays that the search for the longest resistance keeps from one step to the next
RESISTANCE_FREE_WIDTH = 8  # replaces RESISTANCE_WIDTH where no dimension can run out
LASSO_SHORTENING = 300_000  # edge visits spent on making a counterexample's cycle shorter
EXHAUSTION_SHORTENING = 300_000  # edge visits spent on the shortest play that runs out
UNORDERED_NODES = 500  # in a larger graph, the nodes are put in order before their least levels are computed
GUESSING_MONITORS = 4  # with more nondeterministic monitors in a case, only those that are needed join the product
TRIAL_PRODUCT = 10_000  # nodes; past a larger product with some of those monitors, a check takes all of them

# Solver and certifier together
SUPPORT_WIDENING = 2_000_000  # edge visits spent on other sets of edges for a controller with coins
MIXTURE_BOARDS = 30  # subgames in which a controller with coins is looked for
OPPONENTS_BEFORE_STEERING = 8  # candidate opponents that are tried before steering starts; most losses need no more
COMPLETENESS_FACTOR = 5  # the proof that a capped front is complete may take this many times the front's effort
COMPLETENESS_EFFORT = 300_000_000  # effort that the proof of completeness gets even if the front was cheap
WALK_AS_MACHINE = 10_000  # steps; a walk no longer than this becomes a machine
PROBED_WALK_AS_MACHINE = 300  # replaces WALK_AS_MACHINE where many thresholds are tried
FIRST_THRESHOLD = 5_000_000  # effort that the first of several nearby thresholds gets ahead of the others
TRACKING_AN_EDGE = 20_000  # effort that an edge counts for in the first round of an opponent's search at a threshold
BLAME_STEPS = 3  # steps of the search for an opponent that wins in one dimension alone
EXACT_RATE = 8  # checks that may go into a controller's exact rate, once its bounds are within the precision
FIRST_TURN = 500_000  # effort of the controller's first turn, where both players' searches share one process
TURNS_BEFORE_BRACKET = 2  # turns for the size below the least win, before a lesser size is proved to lose meanwhile
FIRST_BRACKET = 50_000_000  # effort of a bisection, before its bracket is first proved
SIZED_CREDITS = 2_000  # a least cap with more minimal credits comes with one winning credit, and not with all
LATEST_BRACKET = 1_000_000_000  # the most effort that a larger game adds to FIRST_BRACKET
LARGE_GAME = 100_000  # edges, from which on sizing starts with each store alone, and a proof avoids copying the game
RISE_AN_EDGE = 500  # effort for each edge on finding a cap that wins a large game, before a loss at all caps is sought
RISE_IN_LOSSES = 4_000  # that search also waits only until the cap holds the worst loss of an edge this many times
MACHINE_FOR_COUNTERS = 20_000_000  # effort that a machine is worth, where a controller with counters is known
FIRST_MACHINE = 500_000  # effort of the first try at a machine; it doubles whenever that was not enough
MEMORY_MERGING = 3_000_000  # edge visits over all attempts to let one memory state stand for another
LESSON_EDGES = 3_000  # edges that Z3's search for an opponent may examine between two candidates of the solver
MEMORYLESS_FIRST = 3_000  # edges; in a smaller game, an opponent without memory is tried first even under a cap
EXACT_ROUNDS = 6  # rounds of ever larger caps for the uncapped dimensions, where a store must not overflow
LEVELS_BEFORE_DRIFT = 1_000  # with more levels, an opponent that wins under every cap is tried first
DRIFTING_OPPONENTS = 3  # candidate opponents that are tried between two of the EXACT_ROUNDS
LUCK_SEARCH = 200_000_000  # effort to find out whether a loss rests on coins that fall badly for ever
LUCK_TRIES = 60  # turns of that search; each cap takes two, and a tiny game spends little effort on one
CANDIDATE_OUT_OF_TURN = 40_000_000  # effort on values for holes, or on a cap, while smaller ones are still in doubt
TURNS_BEFORE_GUESSES = 16  # turns of the search for the least values, after which it also looks for any that win
REMATCH_OPPONENTS = 6  # opponents of earlier plays that are tried against a candidate, before it is checked
REMATCH_STEPS = 20_000  # the opponent of a longer play is not tried again
CROWD = 300  # plays that are followed at once against a candidate, before it is checked
CROWD_STEPS = 4_000  # most steps for which they are followed
CROWD_TRIES = 5  # ever larger crowds that take turns with the check of a candidate
CHECK_OF_A_CANDIDATE = 1_000_000  # effort that a check counts for, beside its moves
STEP_OF_A_PLAY = 5_000  # effort that finding and confirming the box of a lost play counts for, for each of its steps
CAPS_BEFORE_ANY_CONTROLLER = 50_000_000  # effort on caps for a given controller, before asking whether any can win
CAPS_WITHOUT_A_WIN = 500_000_000  # effort on ever larger caps for a given controller, while none has won
BAND = 100_000_000  # effort on the band of levels in a report
DRAINS_BEFORE_UNFOLDING = 3  # attempts at a drain by fixed points, before the levels are listed too
FIRST_UNFOLDING = 1_000  # nodes of the first unfolding of the levels; the number triples whenever that was not enough
FEWER_OVERRULED = 300_000_000  # effort on giving states back to a table that was overruled for its goals
OVERRULED_CASE = 4_000  # effort that each case counts for, in one try of that
EXPLAINED_WEIGHTS = 1_000_000  # edges times dimensions; a larger loss is not explained
EXPLAINED_FREE_WEIGHTS = 20_000  # replaces EXPLAINED_WEIGHTS with any credit, where explaining is the slow part
BLAMED_DIMENSIONS = 16  # with more dimensions, an explanation does not try each alone to find the one to blame
MEMORY_FOR_A_TABLE = 50  # memory states, from which on --counters tries a table
SMALLER_MACHINE = 5_000_000  # Z3's steps for each size of machine, which is a few seconds
ADVICE_ROUNDS = 3  # rounds in which the solver guesses an opponent's ceilings, where a dimension has no cap
POSITIONS_PAST_A_SCRIPT = 50_000  # positions that a replay may visit once the saved play has ended
CONFIRMING_CALLS = 50_000  # calls of a Python controller, to confirm its cases at levels between their ends
CONFIRMING_SHARE = 20  # one case may use the calls that are left, divided by this number
LEVELS_AT_ONCE = 16_384  # levels for which a C function is computed in one array; a longer range keeps its ends
LISTED_LEVELS = 64  # where a C function mixes two levels, one with up to this many values is listed
GUARD_CALLS = 500_000  # calls of a compiled C function, to confirm the ends of its cases
GUARD_TOURS = 2_000  # times that the compiled C function starts anew from its initial memory

# Short tables
WORDING = 100_000_000  # effort to word given moves as few rows; the states that are left get rows of their own
WORDING_A_BOX = 5_000  # further effort on that for each box of levels at a state
WORDING_A_MOVE = 200  # what it costs to prepare one move for wording
BRIEF_SHORTENING = 200_000_000  # effort on shortening the table of `solve`
THOROUGH_SHORTENING = 1_000_000_000  # effort on shortening the table of `minimize`
COSTLY_TABLE = (
    15_000_000  # those two efforts are granted once more for each such effort that laying out one table takes
)
TABLE_PROOF = 10_000_000  # effort in which an invariant must turn up, for a shorter table to be taken
TABLE_PROOF_AN_EDGE = 5_000  # further effort on that for each edge of the game
