(** * The checker as a program

    Compiling this file translates the checker into OCaml, in extracted.ml.  The translation is
    trusted.  With Coq's own settings, natural numbers become machine integers, which here only
    count and number things, and the integers in a rational become Zarith's unbounded ones. *)
From Coq Require Import ExtrOcamlBasic ExtrOcamlNatInt ExtrOcamlZBigInt.
From JRP Require Import checker.Checker.

(** With those settings alone, these five would count in steps of 1 or work bit by bit. *)
Extract Inlined Constant Nat.eqb => "(fun (a : int) b -> a = b)".
Extract Inlined Constant Nat.leb => "(fun (a : int) b -> a <= b)".
Extract Inlined Constant Nat.ltb => "(fun (a : int) b -> a < b)".
Extract Inlined Constant Nat.div2 => "(fun a -> a / 2)".
Extract Inlined Constant Z.gcd => "Big_int_Z.gcd_big_int".

Extraction "checker/extracted.ml" judge due_levels.
