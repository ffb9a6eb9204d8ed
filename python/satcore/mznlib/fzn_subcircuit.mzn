predicate fzn_subcircuit(array[int] of var int: x) = satcore_subcircuit(x, satcore_first(x));
