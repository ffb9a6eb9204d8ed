predicate fzn_circuit_reif(array[int] of var int: x, var bool: b) =
  satcore_circuit_reif(x, satcore_first(x), b);
