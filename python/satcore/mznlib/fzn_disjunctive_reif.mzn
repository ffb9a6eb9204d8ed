predicate fzn_disjunctive_reif(array[int] of var int: s, array[int] of var int: d, var bool: b) =
  satcore_cumulative_reif(s, d, [1 | i in index_set(s)], 1, b);
