predicate fzn_regular(array[int] of var int: x, int: Q, int: S, array[int, int] of int: d,
                      int: q0, set of int: F) =
  satcore_regular(x, [k | q in 1..Q, s in 1..S where d[q, s] > 0, k in [q, s, d[q, s]]], q0, F);
