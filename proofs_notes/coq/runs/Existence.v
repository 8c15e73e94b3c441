(** * The algorithm serves every request

    A partial run that leaves a request waiting has a next service.  That cannot go on for ever,
    because the total [sigma] of a partial run is at most 14 times the cost of any schedule. *)
From Coq Require Import Classical.
From JRP Require Export runs.NextService paper.Ratio.

(** The multiples of a positive number exceed any bound. *)
Lemma multiples_exceed x bound : 0 < x -> exists m, bound < INR m * x.
Proof.
  intros Hx. exists (Z.abs_nat (up (bound / x))). rewrite INR_IZR_INZ, Zabs2Nat.id_abs, abs_IZR.
  destruct (archimed (bound / x)) as [Habove _].
  pose proof (Rle_abs (IZR (up (bound / x)))) as Habs.
  assert (Hcancel : bound / x * x = bound) by (field; lra). nra.
Qed.

(** The schedule that serves each request on arrival, by an order of its own. *)
Definition on_arrival {X : instance} : schedule :=
  {| orders := requests; order_time := arrival; order_level _ := 1%nat; order_of q := q |}.

(** That schedule is feasible. *)
Lemma on_arrival_feasible {X : instance} : valid X -> feasible on_arrival.
Proof.
  intros Hvalid. split; simpl.
  - intros o _. split; [lia | apply Hvalid].
  - intros q Hq. split; [exact Hq | lra].
Qed.

(** Each service has at least [sigma 1], so the number of services is bounded. *)
Lemma services_bounded {X : instance} (partial : partial_run) :
  INR services * sigma 1 <= 14 * cost on_arrival.
Proof.
  pose (offline := Build_comparison X on_arrival (on_arrival_feasible instance_valid)).
  apply Rle_trans with (sigmas all); [|exact (sigmas_le_cost (offline := offline))].
  rewrite <- sum_constant. apply sum_mono. intros k Hk _.
  destruct (level_is_level k Hk) as [Hlow Hhigh]. apply sigma_monotone; lia.
Qed.

Section Existence.
Context {X : instance} {partial : partial_run}.
Hypothesis Hunbounded : unbounded X.

(** If no continuation is a whole run, there are continuations of every length. *)
Lemma endless_continuation m : ~ (exists rest, is_run (run ++ rest)) ->
  exists rest, length rest = m /\
    forall k, (k < length (run ++ rest))%nat -> prescribed (run ++ rest) k.
Proof.
  intros Hnever. induction m as [|m (rest & Hlength & Hprescribed)].
  - exists nil. rewrite app_nil_r. split; [reflexivity | exact run_prescribed].
  - pose (longer := Build_partial_run X (run ++ rest) instance_valid Hprescribed).
    apply NNPP. intros Hstuck. apply Hnever. exists rest. split; [exact Hprescribed|].
    intros q Hq. apply not_false_iff_true. intros Hwaiting.
    destruct (next_service (partial := longer) Hunbounded q Hq Hwaiting) as [s Hnext].
    apply Hstuck. exists (rest ++ s :: nil). split.
    + rewrite app_length. simpl. lia.
    + now rewrite app_assoc.
Qed.

(** Observation 6, first half.  Every partial run goes on to serve all requests. *)
Theorem run_completes : exists rest, is_run (run ++ rest).
Proof.
  apply NNPP. intros Hnever. pose proof (sigma_first X instance_valid) as Hsigma.
  destruct (multiples_exceed (sigma 1) (14 * cost on_arrival) Hsigma) as [m Hlarge].
  destruct (endless_continuation m Hnever) as (rest & Hlength & Hprescribed).
  assert (Hbound : INR (length (run ++ rest)) * sigma 1 <= 14 * cost on_arrival)
    by exact (services_bounded (Build_partial_run X (run ++ rest) instance_valid Hprescribed)).
  rewrite app_length, plus_INR, Hlength in Hbound. pose proof (pos_INR services) as Hcount. nra.
Qed.
End Existence.

(** A whole run is the completion of the empty one. *)
Theorem existence : runs_exist.
Proof.
  intros X Hvalid Hunbounded.
  assert (Hempty : forall k, (k < 0)%nat -> prescribed nil k) by lia.
  exact (run_completes (partial := Build_partial_run X nil Hvalid Hempty) Hunbounded).
Qed.
