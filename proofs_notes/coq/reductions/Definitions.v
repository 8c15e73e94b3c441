(** * The further definitions for Theorems 1 and 2

    With Statement.v, this is all that a reader of those two theorems must trust.  It holds no
    proof.  Source: proofs_notes/reductions.md. *)
From Coq Require Import Reals List.
From JRP Require Export Statement.
Import ListNotations.

(** ** A cost that is the least of finitely many lines *)

(** The line [intercept + gradient * x].  The notes write sigma and delta for these two. *)
Record line := Line { intercept : R; gradient : R }.
Definition value_at (x : R) (a : line) : R := intercept a + gradient a * x.

(** The least of a list of numbers, and the least of a list of lines at the weight [x]. *)
Definition least (numbers : list R) : R := fold_right Rmin (hd 0 numbers) numbers.
Definition least_of (lines : list line) (x : R) : R := least (map (value_at x) lines).

(** There is a line, and each is non-negative, non-decreasing, and not 0 everywhere. *)
Definition proper (lines : list line) : Prop := lines <> [] /\
  forall a, In a lines -> 0 <= intercept a /\ 0 <= gradient a /\ 0 < value_at 1 a.

(** ** Costs under any function [f] of the weight.  The levels play no part in these. *)

Definition order_cost_under {X : instance} (f : R -> R) (t : R) (A : nat -> bool) : R :=
  (if any requests A then f (weight_of A) else 0) + sum requests A (fun q => delay q t).
Definition ALG_under {X : instance} (f : R -> R) (run : list service) : R :=
  sum (length run) all (fun k =>
    order_cost_under f (time (svc run k)) (serves (before run k) (svc run k))).
Definition cost_under {X : instance} (f : R -> R) (z : schedule) : R :=
  sum (orders z) all (fun o => order_cost_under f (order_time z o) (fun q => order_of z q =? o)).
Definition serves_all {X : instance} (z : schedule) : Prop := forall q, (q < requests)%nat ->
  (order_of z q < orders z)%nat /\ arrival q <= order_time z (order_of z q).

(** The part of [valid] that is not about levels.  No item weighs less than [lightest]. *)
Record valid_requests (X : instance) (lightest : R) : Prop := {
  lightest_positive : 0 < lightest;
  none_lighter : forall i, (i < items)%nat -> lightest <= weight i;
  items_known : forall q, (q < requests)%nat -> (item q < items)%nat;
  delays_zero : forall q t, (q < requests)%nat -> t <= arrival q -> delay q t = 0;
  delays_monotone : forall q t u, (q < requests)%nat -> t <= u -> delay q t <= delay q u;
  delays_continuous : forall q, (q < requests)%nat -> continuity (delay q) }.

(** ** The reduction.  It follows [levels_for] of the Python package, step by step. *)

Definition less (x y : R) : bool := negb (leq y x).

(** The test whether lines are valid levels already. *)
Fixpoint well_spaced (lines : list line) : bool :=
  match lines with
  | low :: (high :: _) as rest =>
    leq (2 * intercept low) (intercept high) && leq (2 * gradient high) (gradient low)
    && well_spaced rest
  | _ => true
  end.
Definition are_levels (lightest : R) (lines : list line) : bool :=
  forallb (fun a => less 0 (intercept a) && leq (gradient a * Rmin 1 lightest) (intercept a)) lines
  && well_spaced lines.

(** Step 1 raises a line. *)
Definition raise (lightest : R) (a : line) : line :=
  Line (Rmax (intercept a) (gradient a * lightest)) (gradient a).

(** Step 2 takes the line of least intercept.  A tie goes to the least gradient. *)
Definition least_gradient_up_to (bound : R) (lines : list line) : R :=
  least (map gradient (filter (fun a => leq (intercept a) bound) lines)).
Definition lowest (lines : list line) : line :=
  let bottom := least (map intercept lines) in Line bottom (least_gradient_up_to bottom lines).

(** Step 3 goes from the [current] level to the next.  [steps] only tells Coq that this ends. *)
Definition flatter (current : line) (raised : list line) : list line :=
  filter (fun a => less (2 * gradient a) (gradient current)) raised.
Definition next_level (current : line) (candidates : list line) : line :=
  let doubled := 2 * intercept current in
  if existsb (fun a => leq (intercept a) doubled) candidates
  then Line doubled (least_gradient_up_to doubled candidates) else lowest candidates.
Fixpoint levels_after (steps : nat) (raised : list line) (current : line) : list line :=
  match steps, flatter current raised with
  | S fewer, (_ :: _) as candidates =>
    let next := next_level current candidates in next :: levels_after fewer raised next
  | _, _ => []
  end.

Definition levels_for (lightest : R) (lines : list line) : list line :=
  if are_levels lightest lines then lines else
  let raised := map (raise lightest) lines in
  lowest raised :: levels_after (length lines - 1) raised (lowest raised).

(** The items and requests of [X], with the given levels in place of its own. *)
Definition with_levels (X : instance) (levels : list line) : instance := {|
  L := length levels;
  sigma l := intercept (nth (l - 1) levels (Line 0 0));
  delta l := gradient (nth (l - 1) levels (Line 0 0));
  items := items; weight := weight;
  requests := requests; item := item; arrival := arrival; delay := delay |}.
