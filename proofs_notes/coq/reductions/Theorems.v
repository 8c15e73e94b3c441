(** * Theorems 1 and 2

    Source: "Theorems 1 and 2" in proofs_notes/reductions.md.  The files of this folder:

    - Definitions.v defines a cost made of lines, and the reduction.  Lines.v has facts on lists.
    - Distortion.v shows that the reduction gives valid levels, within a factor 2 of the cost.
    - Transfer.v carries a ratio from levels to any cost that they approximate.
    - ServiceCount.v bounds the number of services.
    - This file puts them together, with the ratio 47/2 under valid levels.
    - Evaluate.v serves a test against the Python package. *)
From JRP Require Export reductions.Distortion reductions.Transfer reductions.ServiceCount.
From JRP Require Import sharper.Ratio.

(** An order that is not empty weighs at least as much as the lightest item. *)
Lemma order_weight_large X lightest A :
  valid_requests X lightest -> any requests A = true -> lightest <= weight_of A.
Proof.
  intros [Hpositive Hlightest Hknown _ _ _] Hany. apply any_true in Hany as (q & Hq & Hmember).
  apply Rle_trans with (weight (item q)); [auto|]. apply sum_term; [|auto|].
  - intros i Hi _. apply Hlightest in Hi. lra.
  - apply (any_intro _ _ q Hq). now rewrite Hmember, Nat.eqb_refl.
Qed.

Section Theorems.
Variables (X : instance) (lightest : R) (lines : list line).
Hypothesis Hrequests : valid_requests X lightest.
Hypothesis Hproper : proper lines.

(** The levels of the reduction, the instance that the algorithm runs on, and the cost. *)
Notation levels := (levels_for lightest lines).
Notation reduced := (with_levels X levels).
Notation f := (least_of lines).

(** The reduced instance is valid. *)
Lemma reduced_valid : valid reduced.
Proof. now apply reduction_valid. Qed.

(** The distortion, on the weight of an order. *)
Lemma order_distortion A : any requests A = true ->
  f (weight_of A) <= least_of levels (weight_of A) <= 2 * f (weight_of A).
Proof.
  intros Hany. apply distortion_at_most_two; [apply Hrequests | exact Hproper |].
  now apply order_weight_large.
Qed.

(** Theorem 2: with any weights, the ratio is at most twice the ratio under valid levels. *)
Theorem ratio_for_lines run z :
  @is_run reduced run -> serves_all z -> @ALG_under reduced f run <= 47 * cost_under f z.
Proof.
  replace 47 with (47 / 2 * 2) by lra.
  apply (@ratio_under_distortion reduced reduced_valid f 2); [lra | | | lra | exact upper_bound].
  - intros A l Hany Hl. eapply Rle_trans; [apply (order_distortion A Hany)|].
    apply (least_of_le levels _ (nth (l - 1) levels (Line 0 0))), nth_In.
    unfold is_level in Hl. simpl in Hl. lia.
  - intros A Hany. destruct (least_attained (value_at (weight_of A)) levels) as (a & Ha & Hleast).
    { pose proof (some_level _ reduced_valid) as Hsome. simpl in Hsome.
      intros Hempty. now rewrite Hempty in Hsome. }
    apply (In_nth _ _ (Line 0 0)) in Ha as (n & Hn & Hposition).
    exists (S n). split; [unfold is_level; simpl; lia|]. simpl. rewrite Nat.sub_0_r, Hposition.
    eapply Rle_trans; [right; exact Hleast | apply (order_distortion A Hany)].
Qed.

(** With unit weights, [k] requests take at most [7 k / 3] services. *)
Lemma unit_service_count run : lightest = 1 -> (forall i, (i < items)%nat -> weight i = 1) ->
  @is_run reduced run -> INR (length run) <= 7 / 3 * INR (@requests X).
Proof.
  intros Hone Hunit [Hprescribed _].
  pose (partial := Build_partial_run reduced run reduced_valid Hprescribed).
  eapply Rle_trans; [apply (@service_count reduced partial)|].
  rewrite (sum_ext _ _ _ (fun _ => 1)), sum_constant
    by (intros q Hq _; now apply Hunit, (items_known _ _ Hrequests)).
  destruct (reduction_valid X lightest lines Hrequests Hproper) as [_ Hfirst].
  rewrite Rmin_left in Hfirst by lra. pose proof (sigma_first _ reduced_valid) as Hsigma.
  assert (Hquotient : @delta reduced 1 / @sigma reduced 1 <= 1).
  { apply (Rmult_le_reg_r _ _ _ Hsigma). field_simplify; lra. }
  change (@requests reduced) with (@requests X). pose proof (pos_INR (@requests X)) as Hcount.
  nra.
Qed.
End Theorems.

(** Theorem 1: both claims, for unit weights. *)
Theorem unit_weights (X : instance) lines run z :
  valid_requests X 1 -> (forall i, (i < items)%nat -> weight i = 1) -> proper lines ->
  let reduced := with_levels X (levels_for 1 lines) in
  @is_run reduced run -> @serves_all X z ->
  @ALG_under reduced (least_of lines) run <= 47 * @cost_under X (least_of lines) z /\
  INR (length run) <= 7 / 3 * INR (@requests X).
Proof.
  intros Hrequests Hunit Hproper reduced Hrun Hserves. split.
  - now apply ratio_for_lines.
  - now apply (unit_service_count X 1 lines).
Qed.

(** The number of services of a whole run. *)
Theorem number_of_services (X : instance) run : valid X -> is_run run ->
  INR (length run)
  <= INR requests + 4 / 3 * (delta 1 / sigma 1) * sum requests all (fun q => weight (item q)).
Proof.
  intros Hvalid [Hprescribed _].
  exact (@service_count X (Build_partial_run X run Hvalid Hprescribed)).
Qed.
