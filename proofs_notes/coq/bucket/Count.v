(** * At most n services

    The section "At most n services" of proofs_notes/bucket-rule.md: some batch ends at the time
    of each service. *)
From Coq Require Import Classical.
From JRP Require Export bucket.Buckets.

Section Count.
Context {X : instance} {Part : initial_part}.
Let Hvalid := instance_valid.

(** The batch of request [q] ends at the time of service [k]. *)
Definition ends_at k q : bool :=
  (turn_of q <? N) && leq (end_of (turn_of q) (item q)) (time_at k)
  && leq (time_at k) (end_of (turn_of q) (item q)).

(** If no batch ends at service [k], nothing enters its bucket in a stretch before it. *)
Lemma inflow_rests k u : (k < N)%nat -> any requests (ends_at k) = false ->
  (forall q, (q < requests)%nat ->
     end_of (turn_of q) (item q) < time_at k -> end_of (turn_of q) (item q) < u) ->
  inflow (level_at k) (time_at k) <= inflow (level_at k) u.
Proof.
  intros Hk Hnone Hu. apply sum_mono. intros j _ _. apply sum_mono. intros i Hi _.
  destruct (classic (outlives j i (time_at k))) as [Hsurvives | Hended].
  - rewrite share_zero; [apply share_nonneg|]. apply survivor_is_low; auto.
    pose proof (level_at_is_level k Hk) as [Hlow _]. lia.
  - apply imply_to_and in Hended as [Hj Hended]. apply share_monotone, sum_mono.
    intros q Hq [<- <-]%member_iff. apply Hvalid; [exact Hq|].
    rewrite any_false in Hnone. specialize (Hnone q Hq). specialize (Hu q Hq).
    unfold ends_at in Hnone. as_prop in Hnone. unfold clock.
    destruct (Nat.ltb_spec (turn_of q) N), Hnone as [[Hwaits | Hlater] | Hsooner]; try lia; minmax.
Qed.

(** Some batch ends at a full service, or its bucket would have been full sooner. *)
Lemma full_service_ends_a_batch k : (k < N)%nat -> is_full k = true ->
  any requests (ends_at k) = true.
Proof.
  intros Hk Hfull%leq_true. apply not_false_iff_true. intros Hnone.
  pose proof (level_at_is_level k Hk) as Hl.
  destruct (time_between requests (fun q => end_of (turn_of q) (item q)) (time_at k))
    as (u & Hu & Hafter_ends).
  destruct (time_between k (fun j => time_at j) (time_at k)) as (v & Hv & Hafter_services).
  assert (Hnext : comes_next (Rmax u v) k).
  { repeat split; [lia | intros _; minmax |]. intros j Hj.
    specialize (Hafter_services j Hj (times_increase j k ltac:(lia))). minmax. }
  destruct (firing_is_answered k (level_at k) _ Hk Hnext) as [Htime _]; [|minmax].
  split; [exact Hl|]. left. unfold bucket. rewrite poured_is_inflow by (auto; apply Hnext).
  pose proof (inflow_rests k u Hk Hnone Hafter_ends) as Hrests.
  pose proof (inflow_monotone (level_at k) u (Rmax u v) (Rmax_l u v)) as Hgrows.
  unfold filling in Hfull. lra.
Qed.

(** A lot that had ripened by service [k], and still waits there, is ripe there. *)
Lemma ripened_lot_is_ripe j k q : (j < k < N)%nat -> level_at j = level_at k ->
  (q < requests)%nat -> left_at j q -> ripening_at j (item q) <= time_at k ->
  (k <= turn_of q)%nat -> turn_of q = k /\ ripe_at k (item q) = true.
Proof.
  intros Hk Hlevel Hq Hleft Hripened Hwaits. destruct (left_lot j q Hq Hleft) as [Hunripe _].
  assert (Hstays : forall q', lot_at j (item q) q' = true -> lot_at k (item q) q' = true).
  { intros q' Hlot. pose proof (times_increase j k Hk) as Hlater. apply lot_iff; [lia|].
    rewrite <- (lot_stays_together j (item q) q q') by (lia || apply Hleft || exact Hlot).
    apply lot_iff in Hlot; [|lia]. repeat split; [lia | easy | lra]. }
  assert (Hripe : ripe_at k (item q) = true).
  { apply leq_true. rewrite <- Hlevel.
    destruct (ripening_spec j (item q) ltac:(lia) Hunripe) as [_ <-].
    apply Rle_trans with (lot_mass_at j (item q) (time_at k)); [now apply lot_mass_monotone|].
    apply sum_subset; [intros; now apply delay_is_nonneg | auto]. }
  split; [|exact Hripe]. apply turn_iff; [lia|]. split; [apply Hstays, Hleft | now left].
Qed.

(** A ripe lot ends at its service. *)
Lemma ripe_lot_ends k i : (k < N)%nat -> ripe_at k i = true -> end_of k i <= time_at k.
Proof.
  intros Hk Hripe. apply Rnot_lt_le.
  intros [_ Hunripe]%(ghost_was_taken k i Hk)%taken_is_unripe%unripe_iff. congruence.
Qed.

(** The batch whose alarm fires a due service ends there. *)
Lemma due_service_ends_a_batch j k : predecessor j k -> any requests (ends_at k) = true.
Proof.
  intros [Hk Hlevel Hquiet (q & Hq & Hleft & Htime & Hlive)]. apply (any_intro _ _ q Hq).
  enough (Hends : (turn_of q < N)%nat /\ end_of (turn_of q) (item q) <= time_at k).
  { unfold ends_at. as_prop. unfold lives in Hlive. tauto. }
  destruct (le_lt_dec k (turn_of q)) as [Hwaits | Hserved].
  - destruct (ripened_lot_is_ripe j k q) as [-> Hripe]; auto; [lra|].
    split; [lia | now apply ripe_lot_ends].
  - apply left_iff in Hleft as [Hlater _]; [|lia]. specialize (Hquiet (turn_of q) ltac:(lia)).
    split; [|apply ends_by_service]; lia.
Qed.

(** The first claim of Theorem 1: there are at most as many services as requests. *)
Theorem services_at_most_requests : (N <= requests)%nat.
Proof.
  apply INR_le. rewrite <- (Rmult_1_r (INR N)), <- (Rmult_1_r (INR requests)), <- !sum_constant.
  apply Rle_trans with (sum N all (fun k => sum requests (ends_at k) (fun _ => 1))).
  - apply sum_mono. intros k Hk _.
    assert (Hsome : any requests (ends_at k) = true).
    { destruct (is_full k) eqn:Hkind; [now apply full_service_ends_a_batch|].
      destruct (due_has_predecessor k Hk Hkind) as [j Hj]. now apply (due_service_ends_a_batch j). }
    apply any_true in Hsome as (q & Hq & Hends).
    apply (sum_term _ _ (fun _ => 1) q); auto using Rle_0_1.
  - apply sum_charge; auto using Rle_0_1. intros j k q Hk%times_increase _ _ _ Hfirst Hsecond.
    unfold ends_at in *. as_prop in Hfirst. as_prop in Hsecond. lra.
Qed.
End Count.
