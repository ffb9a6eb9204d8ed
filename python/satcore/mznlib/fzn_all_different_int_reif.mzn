predicate fzn_all_different_int_reif(array[int] of var int: x, var bool: b) =
  satcore_all_different_reif(x, b);

predicate fzn_all_different_int_imp(array[int] of var int: x, var bool: b) =
  satcore_all_different_imp(x, b);
