predicate fzn_regular_nfa(array[int] of var int: x, int: Q, int: S,
                          array[int, int] of set of int: d, int: q0, set of int: F) =
  satcore_regular(x, [k | q in 1..Q, s in 1..S, next in d[q, s], k in [q, s, next]], q0, F);
