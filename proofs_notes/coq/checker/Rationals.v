(** * Arithmetic that can be run

    Coq cannot compute with real numbers, so the checker computes with rationals.  Throughout this
    folder, a name that ends in [Q] is the rational twin of a definition over the reals, and its
    lemma [..._real] says that the two agree. *)
From Coq Require Export QArith Qreals.
From JRP Require Export library.Sums checker.Records.
Export ListNotations.
Open Scope R_scope.

(** Lowest terms keep the numbers short.  The last line confirms the result, so nothing rests on
    the greatest common divisor. *)
Definition shorten (x : Q) : Q :=
  let divisor := Z.gcd (Qnum x) (Zpos (Qden x)) in
  let short := Qmake (Qnum x / divisor) (Z.to_pos (Zpos (Qden x) / divisor)) in
  if Qeq_bool short x then short else x.

(** Shortening keeps the value. *)
Lemma shorten_real x : Q2R (shorten x) = Q2R x.
Proof.
  unfold shorten. destruct (Qeq_bool _ x) eqn:Hequal; [|reflexivity].
  now apply Qeq_eqR, Qeq_bool_eq.
Qed.

(** The operations and the comparisons. *)
Definition addQ (x y : Q) : Q := shorten (x + y).
Definition subQ (x y : Q) : Q := shorten (x - y).
Definition mulQ (x y : Q) : Q := shorten (x * y).
Definition doubleQ (x : Q) : Q := addQ x x.
Definition leqQ (x y : Q) : bool := Qle_bool x y.
Definition lessQ (x y : Q) : bool := negb (leqQ y x).
Definition maxQ (x y : Q) : Q := if leqQ x y then y else x.
Definition minQ (x y : Q) : Q := if leqQ x y then x else y.
Definition leastQ (numbers : list Q) : Q := fold_right minQ (hd 0%Q numbers) numbers.

(** The lemmas below say that 0, 1 and each of these operations agree with the real ones. *)
Lemma zero_real : Q2R 0 = 0.
Proof. unfold Q2R. simpl. lra. Qed.

Lemma one_real : Q2R 1 = 1.
Proof. unfold Q2R. simpl. lra. Qed.

Lemma add_real x y : Q2R (addQ x y) = Q2R x + Q2R y.
Proof. unfold addQ. now rewrite shorten_real, Q2R_plus. Qed.

Lemma sub_real x y : Q2R (subQ x y) = Q2R x - Q2R y.
Proof. unfold subQ. now rewrite shorten_real, Q2R_minus. Qed.

Lemma mul_real x y : Q2R (mulQ x y) = Q2R x * Q2R y.
Proof. unfold mulQ. now rewrite shorten_real, Q2R_mult. Qed.

Lemma double_real x : Q2R (doubleQ x) = 2 * Q2R x.
Proof. unfold doubleQ. rewrite add_real. lra. Qed.

Lemma leq_real x y : leqQ x y = leq (Q2R x) (Q2R y).
Proof.
  apply eq_true_iff_eq. unfold leqQ. rewrite Qle_bool_iff, leq_true.
  split; [apply Qle_Rle | apply Rle_Qle].
Qed.

Lemma less_real x y : lessQ x y = negb (leq (Q2R y) (Q2R x)).
Proof. unfold lessQ. now rewrite leq_real. Qed.

Lemma max_real x y : Q2R (maxQ x y) = Rmax (Q2R x) (Q2R y).
Proof. unfold maxQ. rewrite leq_real. destruct (leq_spec (Q2R x) (Q2R y)); minmax. Qed.

Lemma min_real x y : Q2R (minQ x y) = Rmin (Q2R x) (Q2R y).
Proof. unfold minQ. rewrite leq_real. destruct (leq_spec (Q2R x) (Q2R y)); minmax. Qed.

Lemma least_real numbers : Q2R (leastQ numbers) = least (map Q2R numbers).
Proof.
  unfold leastQ, least. replace (hd 0 (map Q2R numbers)) with (Q2R (hd 0%Q numbers)).
  - generalize (hd 0%Q numbers) as first. intros first.
    induction numbers as [|x others IH]; simpl; [reflexivity|]. now rewrite min_real, IH.
  - destruct numbers; [exact zero_real | reflexivity].
Qed.

(** [to_real] restates the goal over the reals with these lemmas, and [to_real in H] restates
    the hypothesis [H]. *)
#[export] Hint Rewrite leq_real less_real add_real sub_real mul_real double_real max_real
  min_real zero_real one_real : real.
Tactic Notation "to_real" := autorewrite with real.
Tactic Notation "to_real" "in" hyp(H) := autorewrite with real in H.
