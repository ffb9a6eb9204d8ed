predicate fzn_cumulative_opt(array[int] of var opt int: s, array[int] of var int: d,
                             array[int] of var int: r, var int: c) =
  satcore_cumulative_opt([deopt(x) | x in s], d, r, c, [occurs(x) | x in s]);
