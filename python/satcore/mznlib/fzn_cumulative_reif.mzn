predicate fzn_cumulative_reif(array[int] of var int: s, array[int] of var int: d,
                              array[int] of var int: r, var int: c, var bool: b) =
  satcore_cumulative_reif(s, d, r, c, b);
