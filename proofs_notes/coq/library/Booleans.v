(** * Tests with a boolean answer

    Statement.v writes sets as functions to [bool].  This file turns such tests into ordinary
    propositions, and defines the two tactics that the development adds to Coq's own. *)
From Coq Require Export Reals List Bool Lra Lia.
From JRP Require Export Statement.

(** ** The test [leq] *)

(** The test succeeds exactly if [x <= y]. *)
Lemma leq_true x y : leq x y = true <-> x <= y.
Proof. unfold leq. destruct (Rle_dec x y); split; easy. Qed.

(** It fails exactly if [y < x]. *)
Lemma leq_false x y : leq x y = false <-> y < x.
Proof. unfold leq. destruct (Rle_dec x y); split; try easy; lra. Qed.

(** [destruct (leq_spec x y)] splits a proof into the cases [x <= y] and [y < x]. *)
Lemma leq_spec x y : BoolSpec (x <= y) (y < x) (leq x y).
Proof. unfold leq. destruct (Rle_dec x y); constructor; lra. Qed.

(** ** The test [any] *)

(** The test succeeds exactly if the set has a member below [n]. *)
Lemma any_true n p : any n p = true <-> exists k, (k < n)%nat /\ p k = true.
Proof.
  induction n as [|n IH]; simpl.
  - split; [easy|]. intros (k & Hk & _). lia.
  - rewrite orb_true_iff, IH. split.
    + intros [(k & Hk & Hp) | Hp]; [exists k | exists n]; auto.
    + intros (k & Hk & Hp). destruct (Nat.eq_dec k n) as [-> | Hother]; [now right|].
      left. exists k. split; [lia | exact Hp].
Qed.

(** One member is enough. *)
Lemma any_intro n p k : (k < n)%nat -> p k = true -> any n p = true.
Proof. intros Hk Hp. apply any_true. now exists k. Qed.

(** It fails exactly if no number below [n] is a member. *)
Lemma any_false n p : any n p = false <-> forall k, (k < n)%nat -> p k = false.
Proof.
  rewrite <- not_true_iff_false, any_true. split.
  - intros Hnone k Hk. apply not_true_iff_false. intros Hp. apply Hnone. now exists k.
  - intros Hnone (k & Hk & Hp). now rewrite Hnone in Hp.
Qed.

(** It looks only at the numbers below [n]. *)
Lemma any_ext n p p' : (forall k, (k < n)%nat -> p k = p' k) -> any n p = any n p'.
Proof.
  induction n as [|n IH]; simpl; intros Hsame; [reflexivity|].
  rewrite IH, Hsame; auto.
Qed.

(** ** Tactics *)

(** [as_prop in H] restates a hypothesis such as [a && (j <? k) = true] as the proposition
    [a = true /\ j < k].  [as_prop] does the same to the goal.  They know "and", "or", "not",
    [leq] and the comparisons of natural numbers. *)
Ltac as_prop_in H :=
  cbv beta in H;
  repeat match type of H with
  | context [_ && _ = true] => rewrite andb_true_iff in H
  | context [_ && _ = false] => rewrite andb_false_iff in H
  | context [_ || _ = true] => rewrite orb_true_iff in H
  | context [_ || _ = false] => rewrite orb_false_iff in H
  | context [negb _ = true] => rewrite negb_true_iff in H
  | context [negb _ = false] => rewrite negb_false_iff in H
  | context [leq _ _ = true] => rewrite leq_true in H
  | context [leq _ _ = false] => rewrite leq_false in H
  | context [(_ =? _) = true] => rewrite Nat.eqb_eq in H
  | context [(_ =? _) = false] => rewrite Nat.eqb_neq in H
  | context [(_ <=? _) = true] => rewrite Nat.leb_le in H
  | context [(_ <=? _) = false] => rewrite Nat.leb_gt in H
  | context [(_ <? _) = true] => rewrite Nat.ltb_lt in H
  | context [(_ <? _) = false] => rewrite Nat.ltb_ge in H
  end.
Tactic Notation "as_prop" "in" hyp(H) := as_prop_in H.
Tactic Notation "as_prop" :=
  cbv beta;
  repeat match goal with
  | |- context [_ && _ = true] => rewrite andb_true_iff
  | |- context [_ && _ = false] => rewrite andb_false_iff
  | |- context [_ || _ = true] => rewrite orb_true_iff
  | |- context [_ || _ = false] => rewrite orb_false_iff
  | |- context [negb _ = true] => rewrite negb_true_iff
  | |- context [negb _ = false] => rewrite negb_false_iff
  | |- context [leq _ _ = true] => rewrite leq_true
  | |- context [leq _ _ = false] => rewrite leq_false
  | |- context [(_ =? _) = true] => rewrite Nat.eqb_eq
  | |- context [(_ =? _) = false] => rewrite Nat.eqb_neq
  | |- context [(_ <=? _) = true] => rewrite Nat.leb_le
  | |- context [(_ <=? _) = false] => rewrite Nat.leb_gt
  | |- context [(_ <? _) = true] => rewrite Nat.ltb_lt
  | |- context [(_ <? _) = false] => rewrite Nat.ltb_ge
  end.

(** [minmax] proves linear inequalities with [Rmin] and [Rmax], by trying every case. *)
Ltac minmax :=
  unfold Rmax, Rmin in *;
  repeat match goal with
  | |- context [Rle_dec ?a ?b] => destruct (Rle_dec a b)
  | _ : context [Rle_dec ?a ?b] |- _ => destruct (Rle_dec a b)
  end; lra.
