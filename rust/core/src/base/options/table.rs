//! Every switch and every tunable number.
//!
//! A switch says what its technique achieves, which is also what its counter of successes counts.
//! A number has its default, its range and its meaning. No value in range changes an answer.
//! [`Options::scale_down`] divides a number once for each `/ n` in its row.
//! An *effort* is a percentage of the search's ticks, and a *pass* is a tick for each word or
//! literal of the problem.

use std::sync::Arc;

use super::{AtomicU64, BadOption, Relaxed, options, within};

options! {
    switches TECHNIQUES {
        minimize: "Literals dropped from a learned clause because its others imply them",
        shrink: "Literals saved by replacing those of one level by their dominator",
        strengthen: "Reasons strengthened during conflict analysis",
        chrono: "Levels kept by undoing one where a backjump would undo very many",
        reuse_trail: "Decisions kept that a restart would take again",
        bump_reasons: "Variables bumped for being in the reasons of a learned clause",
        reorder: "Times that a variable of many short clauses was put first",
        random_decisions: "Decisions at random, in short bursts of focused mode",
        uniform_phases: "Periods of focused mode in which all decisions had one value",
        rephase: "Saved phases changed by resetting them now and then",
        improve_phases: "False clauses that local search on the saved phases mended",
        lucky: "Models found among a few trivial assignments",
        renumber: "Variables of a scattered formula that were numbered by their neighbours",
        congruence: "Units and equivalences from gates with equal inputs",
        circuit: "Gates merged that simulation suggested and a second engine proved equal",
        substitute: "Variables replaced by an equivalent literal",
        vivify: "Clauses shortened or deleted by propagating their negation",
        sweep: "Units and equivalences that a small solver found around a variable",
        factor: "Clauses saved by bounded variable addition",
        eliminate: "Variables removed by bounded variable elimination",
        gates: "Eliminations in which a gate's definition saved resolvents",
        subsume: "Clauses subsumed or strengthened during elimination",
        gauss: "Conflicts found by Gauss-Jordan elimination during search",
        // These need `Method::Auto`.
        parity: "Findings of Gaussian elimination on XOR constraints",
        twins: "Variables that it fixed because a twin can do the work of both",
        counting: "Refutations by the pigeonhole principle, on at-most-one constraints",
        cardinality: "Refutations by cutting planes on recovered at-most-k constraints",
        symmetry: "Formulas whose symmetries were broken",
        local_search: "Models found by local search with weights",
        random_formulas: "Formulas without structure that local search or look-ahead decided",
    }
    switches OPTIMISER_TECHNIQUES {
        cores: "Cores by which core-guided search raised its bound",
        descent: "Turns in which demanding a cheaper model narrowed the gap between the bounds",
        branch: "Turns in which branch and bound with learning narrowed the gap",
        semidefinite: "Turns in which branch and bound on vectors narrowed the gap",
        polish: "Turns in which short solver calls near the best model narrowed the gap",
        flips: "Turns in which local search narrowed the gap",
        neighbourhoods: "Turns in which minimising a part of the best model narrowed the gap",
        decide: "Turns in which a search without the objective, under a bound on it, narrowed the gap",
        interchange: "Clauses that order the soft clauses which symmetries exchange",
        reduce: "Objectives that were minimised on what presolve left, or on its parts",
        dominance: "Literals made false because another does as much and costs no more",
        // This search also serves problems without an objective. The next ones are parts of it.
        planes: "Turns in which the search that learns by cutting planes narrowed the gap",
        cliques: "At-most-one constraints recovered from binary clauses",
        relaxation: "Conflicts that only the linear relaxation saw",
        cuts: "Cuts that tightened the relaxation",
        clique_cuts: "Cuts from literals that exclude each other in pairs",
        parity_cuts: "Cuts from half a sum of rows",
        gomory_cuts: "Cuts from the sums of rows that the basis makes",
        path_cuts: "Cuts from rows in which wide integers cancel",
        dives: "Models reached by rounding the relaxation step by step",
        objective_probing: "Tries for a cost just above the bound that were refuted or reached",
        chains: "Refutations by adding up constraints in which whole numbers cancel",
        stratify: "Strata in which heavy soft clauses were assumed without the light ones",
        multiple_cores: "Further cores from one pass over many soft clauses",
        harden: "Soft clauses demanded because they weigh more than the gap",
        minimize_cores: "Members dropped by trying a core without each",
        exhaust: "Counts of new cores that were raised at once",
        exclusions: "Sets of soft clauses of which at most one can hold",
        boost: "Descents that started from a bound of core-guided search",
    }
    switches LAZY_TECHNIQUES {
        repair: "Calls answered by mending the last model",
        nearby: "Models found near one that lazy constraints have ruled out",
    }
    switches INTEGER_TECHNIQUES {
        presolve: "Constraints on integers that were settled or merged before search",
        exclusive_pairs: "Pairs of tasks on a wider resource that got a literal for their order",
        lazy_literals: "Literals made for bounds that explanations have often missed",
        edge_finding: "Bounds from sets of tasks that run one at a time",
        energy: "Conflicts from the work that a resource must do between two times",
        cycles: "Bounds and conflicts from adding up sums around which bounds creep",
        integer_relaxation: "Nodes at which a linear relaxation of the integers narrowed bounds",
        loose_maxima: "Maxima that only needed to be at least their items",
        subtours: "Cuts that a tour must cross",
        tighten: "Turns in which demanding a lower sum of integers narrowed the gap",
    }
    numbers {
        // CDCL's search. Intervals are in conflicts, and grow from these values.
        score_decay = 95, 50..=99, "Percent of a variable's score that outlasts a conflict";
        restart_margin = 110, 100..=200, "Percent of the usual glue at which to restart";
        restart_gap = 4 / n, 1..=1000, "Fewest conflicts between focused restarts";
        costly_restart = 100, 1..=1e6, "Conflicts between focused restarts, with a costly propagator";
        costly_stable = 800, 1..=1e4, "What `stable_share` then is";
        costly_lead = 100, 0..=1e6, "Ticks that the search may run ahead of it, per assignment told";
        stable_restart = 1024 / n, 0..=1e6, "Unit of the Luby restarts in stable mode";
        mode_interval = 1000 / n, 0..=1e6, "Length of a period of focused mode";
        stable_share = 150, 1..=1e4, "Percent of a focused period's ticks that a stable one gets";
        reduce_interval = 1000 / n, 0..=1e6, "Interval of forgetting learned clauses";
        core_glue = 2, 1..=100, "Highest glue of the clauses that are kept longest";
        middle_glue = 6, 1..=100, "The same for those that are kept while they are used often";
        core_reductions = 12, 1..=31, "Reductions that an unused clause of core glue outlasts";
        rephase_interval = 1000 / n, 0..=1e6, "Interval of resetting the saved phases";
        reorder_interval = 10_000 / n, 0..=1e7, "Interval of reordering the variables";
        burst_interval = 500 / n, 0..=1e6, "Interval of the bursts of random decisions";
        burst_length = 10, 0..=1000, "Conflicts in such a burst";
        long_search = 100_000 / n / n, 0..=1e9, "Conflicts from which a search counts as long";
        chrono_levels = 100 / n, 0..=1e6, "Most levels that a backjump undoes";
        bump_decisions = 10, 0..=1000, "Decisions per conflict from which no reason is bumped";
        phases_effort = 5, 0..=100, "Effort of local search on the saved phases";
        phases_least = 100 / n, 0..=1e4, "Percent of a pass below which it is not set up";
        lucky_effort = 60, 0..=1e4, "Percent of a pass for each trivial assignment";
        nearby_conflicts = 1000, 0..=1e6, "Most conflicts in looking near a refused model";
        nearby_passes = 50, 0..=1e6, "Most passes in that";
        nearby_release = 16, 1..=1e6, "Most of its values that one clause releases at a time";
        repair_models = 8 / n, 0..=1e6, "Models before calls try to mend the last one";
        explained_words = 2_097_152 / n, 0..=1e8, "Words of explanations that may pile up";
        // CDCL's simplifiers.
        preprocess_delay = 10 / n, 0..=1e6, "Conflicts before preprocessing";
        simplify_delay = 100_000 / n, 0..=1e9, "Ticks of search before any simplification";
        simplify_wait = 100 / n, 0..=1e5, "Percent of a pass that is added to those";
        assumptions_wait = 4000 / n, 0..=1e6, "The same under assumptions";
        least_ticks = 5_000_000, 0..=1e9, "Least ticks of which efforts are shares, if not small";
        renumber_variables = 10_000 / n / n, 0..=1e9, "Fewest variables whose order matters to the cache";
        probe_interval = 4000 / n, 0..=1e7, "Interval of the probing techniques";
        eliminate_interval = 5000 / n, 0..=1e7, "Interval of variable elimination";
        vivify_effort = 7, 0..=1000, "Effort of vivification; twice that with threads";
        sweep_effort = 8, 0..=1000, "Effort of sweeping";
        first_sweep_effort = 10, 0..=1000, "The same in preprocessing";
        factor_effort = 5, 0..=1000, "Effort of bounded variable addition";
        first_factor_effort = 50, 0..=1000, "The same in preprocessing";
        eliminate_effort = 10, 0..=1000, "Effort of variable elimination";
        eliminate_growth = 16, 0..=1000, "Most clauses that an elimination may add";
        eliminate_literals = 120, 50..=1e4, "Percent of the old literals that resolvents may have";
        eliminate_clauses = 2000, 0..=1e6, "Most clauses of a variable that is eliminated";
        eliminate_size = 100, 2..=1e4, "Most literals in a resolvent";
        eliminate_garbage = 500_000 / n, 0..=1e8, "Words of garbage that elimination tolerates";
        circuit_effort = 5, 0..=1000, "Effort of sweeping a whole circuit";
        circuit_twins = 625 / n, 0..=1e4, "Gates in 10,000 that must seem to have a twin";
        circuit_deep = 15_000 / n, 0..=1e9, "Mean ticks of failed tries that cut later ones short";
        circuit_gates = 1000 / n, 0..=1e7, "Gates that the circuit's prover may always keep";
        gauss_equations = 8 / n, 2..=1e4, "Fewest equations that are worth a matrix";
        gauss_interval = 500 / n, 0..=1e7, "Fewest conflicts between reviews of the matrices";
        gauss_part = 50, 1..=1e6, "The matrices must find one conflict in so many";
        // CDCL on several threads.
        team_delay = 200_000 / n, 0..=1e9, "Ticks of a call before helpers start";
        team_passes = 4 / n, 0..=1000, "Passes that are added to those";
        team_slice = 20_000 / n, 0..=1e6, "Ticks between two exchanges of clauses";
        team_reduce = 450 / n, 0..=1e6, "Interval of forgetting, as clauses pile up faster";
        // The portfolio and its passes.
        first_round = 100_000 / n, 0..=1e7, "Ticks of the first round of turns";
        easy_ticks = 3_000_000 / n, 0..=1e9, "Ticks of CDCL before symmetry and local search";
        crafted_ticks = 25_000_000, 0..=1e10, "Ticks up to which crafted formulas favour passes";
        proving_ticks = 5_000_000, 0..=1e9, "Ticks of the passes' one turn if there is a proof";
        cardinality_ticks = 1_000_000, 0..=1e9, "Least ticks for recovered at-most-k constraints";
        local_passes = 10 / n, 0..=1e4, "Passes in a round from which local search takes part";
        linear_passes = 3 / n, 0..=1e4, "The same with linear constraints";
        planes_opening = 300_000 / n, 0..=1e8, "Ticks for cutting planes before CDCL starts";
        planes_per_term = 200 / n, 0..=1e4, "Ticks that each term of a constraint adds to those";
        planes_delay = 20_000 / n, 0..=1e9, "Propagations of an incremental call before planes";
        planes_wait = 100 / n, 0..=1e5, "Percent of the problem's words that is added to those";
        // Cutting planes.
        planes_round = 100_000 / n, 0..=1e7, "First ticks of both modes together";
        planes_restart = 100 / n, 1..=1e6, "Unit of the Luby restarts, in conflicts";
        guided_restart = 200 / n, 1..=1e6, "The same while the relaxation guides";
        planes_rows = 300 / n, 0..=1e6, "Learned rows before the first are forgotten";
        planes_growth = 30 / n, 0..=1e5, "How many more there may be each time";
        planes_decay = 92, 50..=99, "Percent of a variable's score that outlasts a conflict";
        // The linear relaxation.
        eager_rows = 1000 / n / n, 0..=1e6, "Rows from which short ones enter only once violated";
        deep_rows = 20, 0..=100, "Percent of its work that looks for such rows below the root";
        perturbation = 20, 0..=500, "Thousandths of a unit of cost by which ties are broken";
        gomory_ticks = 200_000, 0..=1e9, "Least ticks for a round of Gomory's cuts";
        dive_failures = 20, 1..=1e6, "Conflicts that end a dive";
        dive_rest = 4, 0..=1000, "How many times as long as a dive it then searches";
        conflict_terms = 300 / n, 0..=1e6, "Terms from which what it teaches keeps only false literals";
        guided_share = 95, 3..=99, "Most percent of the time in which it guides";
        reliable = 2, 0..=100, "Branches on a column after which it is no longer tried out";
        trial_share = 33, 0..=90, "Most percent of the work for trying out";
        trial_pivots = 20, 1..=1000, "Pivots for one try";
        round_up = 30, 0..=100, "Percent of the way from which a branch goes up";
        cut_rounds = 40, 0..=1000, "First rounds of cuts";
        cut_terms = 400, 0..=1e7, "Terms that cuts may have at first";
        cut_delay = 1_000_000 / n / n / n, 0..=1e9, "Ticks before the first cuts";
        blind_cuts = 10_000_000 / n / n / n, 0..=1e9, "The same if nothing has a price";
        cut_gain = 100, 0..=1e4, "Share of the gap, in 10,000, that a good round closes";
        cut_growth = 300, 0..=1e6, "Terms that each such round adds to those";
        // Integers.
        ladder_values = 400, 0..=1e5, "Most values of an integer that get a literal each";
        native_ladder = 48, 0..=1e5, "The same if it is propagated on its bounds";
        pair_clauses = 40, 0..=1e5, "Most clauses for an inequality of two integers";
        sum_clauses = 100, 0..=1e5, "The same for more";
        rungs_per_term = 3, 0..=100, "Most order literals for each term of a sum that is written on those";
        unary_sums = 24, 0..=1000, "Most values of a long sum that is added up in clauses";
        direct_clauses = 1000, 0..=1e5, "Most clauses for an equation of three, by their values";
        element_values = 40, 0..=1e4, "Most values of unknown items that are picked by clauses";
        literal_price = 50, 0..=1e6, "Misses that earn a literal, per 1000 times the square of those there";
        dive_conflicts = 100, 0..=1e6, "Conflicts in which tasks are started as early as can be";
        energy_gain = 5, 0..=1000, "Runs of costly scheduling rules that one conflict earns";
        energy_push = 10, 0..=100, "Percent of that for a run that only finds bounds";
        energy_rest = 50, 1..=1e6, "They run at least once in so many chances";
        tighten_share = 16, 1..=1000, "Share of the optimiser's time for lowering a sum of integers";
        relax_share = 24, 1..=1000, "The same with a linear relaxation, while that is tight";
        tighten_conflicts = 100, 1..=1e6, "Its conflicts for a model that is much better";
        tighten_restart = 100, 1..=1e6, "Unit of its Luby restarts";
        bisect_part = 200, 1..=1e6, "Its conflicts over those of one try to raise the bound";
        // The optimiser.
        cores_share = 8, 1..=100, "Core-guided search's share of the time";
        cores_opening = 60_000 / n / n, 0..=1e9, "Its ticks before other strategies start";
        cores_passes = 128 / n / n, 0..=1e4, "Passes that are added to those; fewer if large";
        lead_floor = 15, 1..=100, "Percent of their shares that other provers keep behind a relaxation";
        idle_floor = 30, 1..=100, "The same for strategies that have long found no better model";
        relax_trial = 500_000 / n / n, 0..=1e9, "Ticks before a relaxation is judged by its bound";
        flips_share = 3, 1..=100, "Local search's share";
        planes_share = 50, 1..=100, "That of cutting planes";
        numeric_planes = 8, 1..=100, "That of cutting planes on integers";
        semidefinite_share = 60, 1..=1000, "That of branch and bound on vectors";
        decide_share = 12, 1..=100, "That of searches under a bound";
        decide_delay = 10 / n, 0..=1e4, "Passes that they wait";
        neighbourhood_share = 20, 1..=100, "That of neighbourhoods";
        neighbourhood_delay = 3_000_000 / n / n, 0..=1e9, "Ticks that they wait";
        neighbourhood_ticks = 300_000 / n, 0..=1e8, "Ticks for one of them, beside some passes";
        neighbourhood_growth = 100, 1..=1e6, "So many without gain add as much again";
        presolve_delay = 2, 0..=1e4, "Passes of core-guided search before presolve";
        presolve_gain = 20 / n, 0..=100, "Percent of the terms that presolve must save to be used";
        part_terms = 300 / n, 0..=1e6, "Terms up to which small components are solved together";
        shortest_turn = 20_000 / n / n, 0..=1e6, "Ticks of a strategy's first turns";
        longest_turn = 1_000_000, 1000..=1e8, "Ticks up to which turns grow";
        patience = 20_000_000 / n / n, 0..=1e10, "Ticks to search if no strategy can prove";
        many_terms = 1000 / n / n / n, 0..=1e7, "Terms from which cores are taken in bulk";
        minimize_streak = 6, 0..=1e4, "Needed members in a row that end minimising a core";
        minimize_conflicts = 5000, 0..=1e7, "Conflicts for minimising one core";
        polish_given_up = 8, 0..=1000, "Soft clauses that polishing may give up for another";
        polish_failures = 50, 1..=1e6, "Targets in a row without gain that end a polishing pass";
    }
}
