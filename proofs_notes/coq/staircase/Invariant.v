(** * The state of the algorithm at the start of a slot

    Source: the conditions (1) to (4) in "The algorithm follows the plan", in
    proofs_notes/lower-bound.md.  This file states them, shows that they hold at the start, and
    draws from them which requests are active and eligible. *)
From JRP Require Export staircase.Instance.

Section Invariant.
Context {size : shape}.
Let Hheight := height_at_least_two.

(** The level that a waiting request has at the start of slot [j]. *)
Definition expected_level (j q : nat) : nat :=
  if cohort q <? round j then height else if cohort q =? round j then planned_trigger j else 1.

(** The counter of item [(l, k)] at level [l], if it is not the own item of an earlier slot. *)
Definition expected_counter (j l k : nat) : R :=
  if (k =? made l j) && (0 <? k) then shared l - 1 else 0.

(** The state [st] is as planned for the start of slot [j]. *)
Record on_plan (j : nat) (st : state) : Prop := {
  (** (1) Only requests for the own items of earlier slots are served. *)
  served_were_own : forall q, (q < requests)%nat -> served st q = true ->
    (rank q < made (tier q) j)%nat;
  (** (2) The delay of a waiting request is paid so far, and no further. *)
  paid_up : forall q, (q < requests)%nat -> served st q = false ->
    script q (paid st q) = script q (slot_start j);
  (** (3) The levels of the waiting requests, and the pointers of those of this round or later. *)
  levels_on_plan : forall q, (q < requests)%nat -> served st q = false ->
    level_of st q = expected_level j q;
  pointers_on_plan : forall q, (q < requests)%nat -> served st q = false ->
    (round j <= cohort q)%nat ->
    pointer_of st q = if cohort q =? round j then planned_pointer j else None;
  (** (4) The counters. *)
  no_counter_full : forall l i, (l <= height)%nat -> counter st l i < delta l * weight i;
  counters_on_plan : forall l k, (1 <= l <= height)%nat -> (made l j <= k)%nat ->
    counter st l (item_number l k) = expected_counter j l k;
  top_counters_empty : forall i, counter st (S height) i = 0 }.

(** The algorithm starts as planned. *)
Lemma start_on_plan : on_plan 0 start.
Proof.
  assert (Hplace : place 0 = 0%nat) by reflexivity.
  assert (Hround : round 0 = 0%nat) by apply round_at_start.
  split; cbn [start served paid level_of pointer_of counter].
  - discriminate.
  - intros q Hq _. rewrite !script_before_arrival; auto using Rle_refl.
    apply slot_start_monotone. lia.
  - intros q _ _. unfold expected_level, planned_trigger. rewrite Hround, Hplace.
    now destruct (cohort q).
  - intros q _ _ _. now destruct (cohort q =? round 0).
  - intros l i Hl. apply Rmult_lt_0_compat.
    + now apply slope_positive.
    + apply tier_weight_positive, item_tier_range.
  - intros l k _ _. unfold expected_counter. rewrite made_at_start. now destruct k.
  - reflexivity.
Qed.

(** The three cases of [expected_level], in a form for arithmetic. *)
Lemma expected_level_cases j q :
  (cohort q < round j /\ expected_level j q = height \/
   cohort q = round j /\ expected_level j q = planned_trigger j \/
   round j < cohort q /\ expected_level j q = 1)%nat.
Proof.
  unfold expected_level.
  destruct (Nat.ltb_spec (cohort q) (round j)), (Nat.eqb_spec (cohort q) (round j)); lia.
Qed.

(** ** Active and eligible requests *)

Variables (j : nat) (st : state).
Hypothesis Hslot : (j <= last_slot)%nat.
Hypothesis Hstate : on_plan j st.

(** A request for an item that has not yet been an own item is waiting. *)
Lemma still_waiting q r l k : describes q r l k -> (made l j <= k)%nat -> served st q = false.
Proof.
  intros (Hq & _ & <- & <-) Hahead. apply not_true_iff_false. intros Hserved.
  apply (served_were_own j st Hstate q Hq) in Hserved. lia.
Qed.

(** So the driver is waiting. *)
Lemma driver_waiting : served st (driver j) = false.
Proof.
  apply (still_waiting _ _ _ _ (driver_described j)). unfold made.
  destruct (height - 1 <? height); lia.
Qed.

(** To be paid up to its paid-up time or to a later time [t] in the slot is to be paid to [t]. *)
Lemma paid_until q t : (q < requests)%nat -> served st q = false -> slot_start j <= t ->
  script q (Rmax (paid st q) t) = script q t.
Proof.
  intros Hq Hwaiting Ht. unfold Rmax. destruct (Rle_dec (paid st q) t) as [_ | Hbeyond]; [easy|].
  apply Rle_antisym; [|apply script_monotone; lra].
  rewrite (paid_up j st Hstate) by assumption. now apply script_monotone.
Qed.

(** An active request has its expected level. *)
Lemma active_level l u q : (q < requests)%nat -> active st l u q = true ->
  (expected_level j q <= l)%nat.
Proof.
  intros Hq Hactive. unfold active in Hactive. as_prop in Hactive.
  now rewrite <- (levels_on_plan j st Hstate).
Qed.

(** At the time of the service, the active requests of level at most [l] are those of this
    round if [l] is the trigger's level or more, and the older ones if [l] is the height or more. *)
Lemma active_at_service l q : (q < requests)%nat -> (planned_trigger j <= l)%nat ->
  active st l (slot_start j + 2) q = true <->
  served st q = false /\ (cohort q = round j \/ cohort q < round j /\ height <= l)%nat.
Proof.
  intros Hq Hl. unfold active. as_prop. rewrite arrived_by_service by assumption.
  destruct (served st q) eqn:Hserved; [intuition discriminate|].
  rewrite (levels_on_plan j st Hstate) by assumption.
  pose proof (expected_level_cases j q) as Hcases. intuition lia.
Qed.

(** The same for the eligible requests. *)
Lemma eligible_iff q : (q < requests)%nat ->
  eligible st (planned j) q = true <->
  served st q = false /\
  (cohort q = round j \/ cohort q < round j /\ height <= planned_level j)%nat.
Proof. intros Hq. apply active_at_service; [exact Hq | now apply planned_trigger_range]. Qed.

(** The driver is active at the level of the trigger, and at every higher level. *)
Lemma driver_active l : (planned_trigger j <= l)%nat ->
  active st l (slot_start j + 2) (driver j) = true.
Proof.
  intros Hl. destruct (driver_described j) as (Hdriver & Hcohort & _).
  apply active_at_service; auto using driver_waiting.
Qed.

(** So the driver is eligible. *)
Lemma driver_eligible : eligible st (planned j) (driver j) = true.
Proof. now apply driver_active, planned_trigger_range. Qed.

(** The requests for the own and the next item are eligible. *)
Lemma own_and_next_eligible : (j < last_slot)%nat ->
  eligible st (planned j) (own j) = true /\ eligible st (planned j) (next j) = true.
Proof.
  intros Hj. destruct (own_and_next_described j Hj) as [Hown Hnext].
  enough (Hgeneral : forall q k, describes q (slot_cohort j) (planned_level j) k ->
    (slot_rank j <= k)%nat -> eligible st (planned j) q = true) by (split; eauto).
  intros q k Hdescribed Hk. pose proof (still_waiting _ _ _ _ Hdescribed Hk) as Hwaiting.
  destruct Hdescribed as (Hq & Hcohort & _). apply eligible_iff; [exact Hq|].
  split; [exact Hwaiting|]. unfold slot_cohort in Hcohort.
  destruct (Nat.ltb_spec (planned_level j) height); lia.
Qed.
End Invariant.
