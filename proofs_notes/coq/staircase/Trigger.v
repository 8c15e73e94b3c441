(** * Each planned service is triggered as planned

    Source: "The trigger" and "The pointer" in proofs_notes/lower-bound.md.  If the state is as
    planned at the start of a slot, then the time, the triggering level and the pointer of the
    slot's service are those of the algorithm. *)
From JRP Require Export staircase.Invariant.

Section Trigger.
Context {size : shape}.
Let Hheight := height_at_least_two.
Variables (j : nat) (st : state).
Hypothesis Hslot : (j <= last_slot)%nat.
Hypothesis Hstate : on_plan j st.

(** Until the service, a waiting request's residual is its rise in this slot. *)
Lemma residual_is_rise u q : (q < requests)%nat -> served st q = false ->
  u <= slot_start j + 2 -> residual st u q = rise_before j q u.
Proof.
  intros Hq Hwaiting Hu. unfold residual, accrued. simpl.
  rewrite (paid_up j st Hstate) by assumption. now apply accrued_before_service.
Qed.

(** So a load has a part from the first row of the table, and a part from the driver. *)
Lemma load_in_two_parts l u : u <= slot_start j + 2 ->
  load st l u
  = sum requests (active st l u) (only (own j) (early_rise j * ramp (slot_start j) u))
    + if active st l u (driver j)
      then shared (planned_trigger j) * ramp (slot_start j + 1) u else 0.
Proof.
  intros Hu. rewrite <- (sum_only requests) by apply driver_described. rewrite <- sum_plus.
  apply sum_ext. intros q Hq Hactive. unfold active in Hactive. as_prop in Hactive.
  now apply residual_is_rise.
Qed.

(** The first row adds nothing, or it falls on a request that has the level of the height. *)
Lemma first_row_part l u :
  let part := sum requests (active st l u) (only (own j) (early_rise j * ramp (slot_start j) u)) in
  part = 0 \/ (0 <= part <= shared (planned_trigger j) /\ (planned_trigger j < l)%nat).
Proof.
  cbv zeta. destruct (early_rise_cases j) as [-> | (-> & Hj & Hround & Hlevel & Htrigger)].
  - left. apply sum_zero. intros q _ _. now rewrite Rmult_0_l, only_zero.
  - destruct (own_and_next_described j Hj) as [(Hown & Hcohort & _) _].
    unfold slot_cohort in Hcohort. rewrite Hlevel, Nat.ltb_irrefl in Hcohort.
    rewrite sum_only by exact Hown.
    destruct (active st l u (own j)) eqn:Hactive; [right | now left].
    apply (active_level j st Hstate l u _ Hown) in Hactive.
    pose proof (expected_level_cases j (own j)) as Hcases.
    pose proof (ramp_range (slot_start j) u) as Hramp.
    pose proof (shared_at_least_one (planned_trigger j)) as Hshared.
    split; [nra | lia].
Qed.

(** The driver has the level of the planned trigger. *)
Lemma driver_level : expected_level j (driver j) = planned_trigger j.
Proof.
  destruct (driver_described j) as (_ & Hcohort & _).
  pose proof (expected_level_cases j (driver j)) as Hcases. lia.
Qed.

(** The planned level triggers at the planned time. *)
Lemma planned_triggers : triggers st (planned_trigger j) (slot_start j + 2).
Proof.
  pose proof (planned_trigger_range j Hslot) as Hrange. split; [unfold is_level; simpl; lia|].
  rewrite load_in_two_parts, (driver_active j st), (ramp_after (slot_start j + 1))
    by (auto; lra).
  change sigma with shared.
  destruct (first_row_part (planned_trigger j) (slot_start j + 2)) as [Hzero | [Hpart _]]; lra.
Qed.

(** Up to that time, nothing else triggers.  A higher level holds at most twice the driver's
    rise, and its shared cost is more than that. *)
Lemma no_other_trigger l u : u <= slot_start j + 2 -> triggers st l u ->
  l = planned_trigger j /\ u = slot_start j + 2.
Proof.
  intros Hu [_ Hload]. rewrite load_in_two_parts in Hload by assumption.
  change sigma with shared in Hload.
  pose proof (first_row_part l u) as Hfirst. cbv zeta in Hfirst.
  pose proof (ramp_range (slot_start j + 1) u) as Hramp.
  pose proof (shared_at_least_one l) as Hshared.
  pose proof (shared_at_least_one (planned_trigger j)) as Hrise.
  destruct (le_lt_dec l (planned_trigger j)) as [Hlow | Hhigh].
  - destruct Hfirst as [Hzero | [_ Hhigh]]; [rewrite Hzero in Hload | lia].
    destruct (active st l u (driver j)) eqn:Hactive; [|lra].
    apply (active_level j st Hstate) in Hactive; [|apply driver_described].
    rewrite driver_level in Hactive. assert (Hl : l = planned_trigger j) by lia.
    split; [exact Hl|]. subst l. pose proof (ramp_unfinished (slot_start j + 1) u) as Hunfinished.
    nra.
  - exfalso. apply shared_monotone in Hhigh. rewrite shared_next in Hhigh.
    destruct Hfirst as [Hzero | [Hpart _]], (active st l u (driver j)); nra.
Qed.

(** Rule T2: the planned time is the earliest at which some level triggers. *)
Lemma planned_time_earliest : earliest (fun u => exists l, triggers st l u) (slot_start j + 2).
Proof.
  split.
  - exists (planned_trigger j). exact planned_triggers.
  - intros u Hu [l Htriggers]. apply no_other_trigger in Htriggers as [_ Hsame]; lra.
Qed.

(** The driver is a triggering request. *)
Lemma driver_triggering : triggering st (planned j) (driver j).
Proof.
  destruct (driver_described j) as (Hdriver & _).
  pose proof (driver_waiting j st Hslot Hstate) as Hwaiting.
  repeat split; cbn [planned trigger time].
  - exact Hdriver.
  - now apply (driver_active j st).
  - rewrite (levels_on_plan j st Hstate) by assumption. exact driver_level.
  - rewrite residual_is_rise, rise_before_complete, only_same by (assumption || lra).
    pose proof (shared_at_least_one (planned_trigger j)) as Hshared. unfold only.
    destruct (driver j =? own j), (early_rise_cases j) as [Hnone | [Hrise _]]; lra.
Qed.

(** Step 1: the planned pointer is that of the triggering requests. *)
Lemma planned_pointer_right :
  match planned_pointer j with
  | None => forall q, triggering st (planned j) q -> pointer_of st q = None
  | Some k => exists q, triggering st (planned j) q /\ pointer_of st q = Some k
  end.
Proof.
  assert (Hround : forall q, (q < requests)%nat -> served st q = false -> cohort q = round j ->
    pointer_of st q = planned_pointer j).
  { intros q Hq Hwaiting Hcohort.
    rewrite (pointers_on_plan j st Hstate), Hcohort, Nat.eqb_refl; (assumption || lia || easy). }
  unfold planned_pointer in *. destruct (Nat.eqb_spec (place j) 0) as [Hfirst | Hlater].
  - intros q (Hq & Hactive & _).
    apply (active_at_service j st) in Hactive as [Hwaiting Hcohort]; auto.
    apply Hround; auto. unfold planned, trigger, planned_trigger in Hcohort. lia.
  - exists (driver j). split; [exact driver_triggering|].
    apply Hround; [apply driver_described | now apply driver_waiting | apply driver_described].
Qed.
End Trigger.
