predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  satcore_inverse(f, satcore_first(f), g, satcore_first(g));
