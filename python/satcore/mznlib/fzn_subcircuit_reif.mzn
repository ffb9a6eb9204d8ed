predicate fzn_subcircuit_reif(array[int] of var int: x, var bool: b) =
  satcore_subcircuit_reif(x, satcore_first(x), b);
