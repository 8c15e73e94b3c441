(** * The delays of the staircase

    Source: "Delays" in proofs_notes/lower-bound.md.  A delay is a sum of ramps, one for each
    row of that table and each slot.  Within one slot only that slot's ramps change. *)
From JRP Require Export library.Continuity staircase.Levels staircase.Requests.

(** ** Ramps, slots' times, and amounts for one request *)

(** [ramp a] rises linearly from 0 to 1 between the times [a] and [a + 1]. *)
Definition ramp (a t : R) : R := Rmin (Rmax 0 (t - a)) 1.

(** A ramp is 0 before its start, ... *)
Lemma ramp_before a t : t <= a -> ramp a t = 0.
Proof. intros Ht. unfold ramp. minmax. Qed.

(** ... 1 after its end, ... *)
Lemma ramp_after a t : a + 1 <= t -> ramp a t = 1.
Proof. intros Ht. unfold ramp. minmax. Qed.

(** ... below 1 until then, ... *)
Lemma ramp_unfinished a t : t < a + 1 -> ramp a t < 1.
Proof. intros Ht. unfold ramp. minmax. Qed.

(** ... always between 0 and 1, ... *)
Lemma ramp_range a t : 0 <= ramp a t <= 1.
Proof. unfold ramp. minmax. Qed.

(** ... and it never falls. *)
Lemma ramp_monotone a t u : t <= u -> ramp a t <= ramp a u.
Proof. intros Hle. unfold ramp. minmax. Qed.

(** The time at which slot [j] starts. *)
Definition slot_start (j : nat) : R := 4 * INR j.

(** A slot lasts 4 units of time. *)
Lemma slot_start_next j : slot_start (S j) = slot_start j + 4.
Proof. unfold slot_start. rewrite S_INR. lra. Qed.

(** An earlier slot starts no later, ... *)
Lemma slot_start_monotone k j : (k <= j)%nat -> slot_start k <= slot_start j.
Proof. intros Hle. apply le_INR in Hle. unfold slot_start. lra. Qed.

(** ... and is over when a later slot starts. *)
Lemma slot_over k j : (k < j)%nat -> slot_start k + 4 <= slot_start j.
Proof. intros Hless. rewrite <- slot_start_next. now apply slot_start_monotone. Qed.

(** [only a x] gives the amount [x] to the request or item [a], and 0 to all others. *)
Definition only (a : nat) (x : R) (q : nat) : R := if q =? a then x else 0.

(** An amount of 0 is 0 for everyone. *)
Lemma only_zero a q : only a 0 q = 0.
Proof. unfold only. now destruct (q =? a). Qed.

(** [a] gets the amount. *)
Lemma only_same a x : only a x a = x.
Proof. unfold only. now rewrite Nat.eqb_refl. Qed.

(** All others get 0. *)
Lemma only_other a x q : q <> a -> only a x q = 0.
Proof. intros Hother. unfold only. now destruct (Nat.eqb_spec q a). Qed.

(** A larger amount gives nobody less. *)
Lemma only_monotone a x y q : x <= y -> only a x q <= only a y q.
Proof. intros Hle. unfold only. destruct (q =? a); lra. Qed.

(** A set gets the amount if it contains [a]. *)
Lemma sum_only n p a x : (a < n)%nat -> sum n p (only a x) = if p a then x else 0.
Proof.
  intros Ha. rewrite <- (sum_single n (fun q => if p q then x else 0) a Ha).
  apply sum_eq. intros q _. unfold only. now destruct (p q), (q =? a).
Qed.

(** All together get the amount. *)
Lemma sum_all_only n a x : (a < n)%nat -> sum n all (only a x) = x.
Proof. apply (sum_only n all). Qed.

(** A multiple of a ramp, given to one request, is continuous. *)
Lemma only_ramp_continuous a x b q : continuity (fun t => only a (x * ramp b t) q).
Proof.
  unfold only. destruct (q =? a); [|now apply continuity_const].
  apply (continuity_scal (ramp b)), capped_continuous, (excess_continuous id).
  apply derivable_continuous, derivable_id.
Qed.

Section Delays.
Context {size : shape}.
Let Hheight := height_at_least_two.

(** ** The table *)

(** The amount in the first row.  It is for the upgrade to the height, from round 1 on. *)
Definition early_rise (j : nat) : R :=
  if (place j =? 4 * (height - 1)) && (0 <? round j) then shared (height - 1) else 0.

(** The first two rows: the rise of the delay of [q] in slot [j], before the service. *)
Definition rise_before (j q : nat) (t : R) : R :=
  only (own j) (early_rise j * ramp (slot_start j) t) q
  + only (driver j) (shared (planned_trigger j) * ramp (slot_start j + 1) t) q.

(** The last two rows: its rise after the service, which the service invests in. *)
Definition rise_after (j q : nat) (t : R) : R :=
  if j <? last_slot
  then only (own j) (1 * ramp (slot_start j + 2) t) q
       + only (next j) ((shared (planned_level j) - 1) * ramp (slot_start j + 3) t) q
  else 0.

(** The delay of request [q] at time [t].  After the last slot it rises at rate 1. *)
Definition script (q : nat) (t : R) : R :=
  sum (S last_slot) all (fun j => rise_before j q t + rise_after j q t)
  + Rmax 0 (t - slot_start (S last_slot)).

(** The first row has no rise, or slot [j] is an upgrade to the height, in a later round. *)
Lemma early_rise_cases j : early_rise j = 0 \/
  (early_rise j = shared (planned_trigger j) /\ (j < last_slot)%nat /\ (0 < round j)%nat /\
   planned_level j = height /\ S (planned_trigger j) = height).
Proof.
  unfold early_rise. destruct (_ && _) eqn:Hupgrade; [right | now left]. as_prop in Hupgrade.
  pose proof (place_range j) as Hplace. unfold planned_level, planned_trigger.
  split; [f_equal|]; lia.
Qed.

(** ** Each rise is confined to its half of its slot *)

(** Before the slot, the first half has not begun. *)
Lemma rise_before_not_begun j q t : t <= slot_start j -> rise_before j q t = 0.
Proof.
  intros Ht. unfold rise_before. rewrite !ramp_before, !Rmult_0_r, !only_zero by lra. lra.
Qed.

(** From the time of the service on, the first half is complete. *)
Lemma rise_before_complete j q t : slot_start j + 2 <= t ->
  rise_before j q t
  = only (own j) (early_rise j) q + only (driver j) (shared (planned_trigger j)) q.
Proof. intros Ht. unfold rise_before. now rewrite !ramp_after, !Rmult_1_r by lra. Qed.

(** Up to the time of the service, the second half has not begun. *)
Lemma rise_after_not_begun j q t : t <= slot_start j + 2 -> rise_after j q t = 0.
Proof.
  intros Ht. unfold rise_after. rewrite !ramp_before, !Rmult_0_r, !only_zero by lra.
  destruct (j <? last_slot); lra.
Qed.

(** After the slot, the second half is complete. *)
Lemma rise_after_complete j q t : slot_start j + 4 <= t ->
  rise_after j q t = if j <? last_slot
    then only (own j) 1 q + only (next j) (shared (planned_level j) - 1) q else 0.
Proof. intros Ht. unfold rise_after. now rewrite !ramp_after, !Rmult_1_r by lra. Qed.

(** ** The delays are valid *)

(** The first half of a slot never lowers a delay. *)
Lemma rise_before_monotone j q t u : t <= u -> rise_before j q t <= rise_before j q u.
Proof.
  intros Hle. pose proof (shared_at_least_one (planned_trigger j)) as Hshared.
  apply Rplus_le_compat; apply only_monotone, Rmult_le_compat_l; try now apply ramp_monotone.
  - destruct (early_rise_cases j) as [Hnone | [Hrise _]]; lra.
  - lra.
Qed.

(** Nor does the second half. *)
Lemma rise_after_monotone j q t u : t <= u -> rise_after j q t <= rise_after j q u.
Proof.
  intros Hle. pose proof (shared_at_least_one (planned_level j)) as Hshared.
  unfold rise_after. destruct (j <? last_slot); [|lra].
  apply Rplus_le_compat; apply only_monotone, Rmult_le_compat_l; (lra || now apply ramp_monotone).
Qed.

(** So a delay never falls. *)
Lemma script_monotone q t u : t <= u -> script q t <= script q u.
Proof.
  intros Hle. apply Rplus_le_compat; [|minmax]. apply sum_mono. intros j _ _.
  apply Rplus_le_compat; [now apply rise_before_monotone | now apply rise_after_monotone].
Qed.

(** A delay is continuous. *)
Lemma script_continuous q : continuity (script q).
Proof.
  apply (continuity_plus (fun t => sum _ _ _)).
  - apply (sum_continuous _ _ (fun j t => rise_before j q t + rise_after j q t)). intros j _.
    apply (continuity_plus (rise_before j q)).
    + apply (continuity_plus (fun t => only _ _ q)); apply only_ramp_continuous.
    + unfold rise_after. destruct (j <? last_slot); [|now apply continuity_const].
      apply (continuity_plus (fun t => only _ _ q)); apply only_ramp_continuous.
  - apply (excess_continuous id), derivable_continuous, derivable_id.
Qed.

(** A delay passes every bound. *)
Lemma script_unbounded q x : exists t, x <= script q t.
Proof.
  set (finish := slot_start (S last_slot)). set (wait := Rmax 0 (x - script q finish)).
  assert (Hwait : 0 <= wait /\ x - script q finish <= wait) by (unfold wait; minmax).
  exists (finish + wait).
  enough (Hgrowth : script q finish + wait <= script q (finish + wait)) by lra.
  unfold script. fold finish. rewrite Rplus_assoc. apply Rplus_le_compat; [|clearbody wait; minmax].
  apply sum_mono. intros j _ _.
  apply Rplus_le_compat; [apply rise_before_monotone | apply rise_after_monotone]; lra.
Qed.

(** In slot [j], no delay rises but those of its three requests. *)
Lemma others_do_not_rise j q t :
  q <> driver j -> ((j < last_slot)%nat -> q <> own j /\ q <> next j) ->
  rise_before j q t + rise_after j q t = 0.
Proof.
  intros Hdriver Hothers. unfold rise_before, rise_after.
  rewrite (only_other (driver j)) by assumption.
  destruct (Nat.ltb_spec j last_slot) as [Hj | Hj].
  - rewrite !only_other by now apply Hothers. lra.
  - destruct (early_rise_cases j) as [-> | Hupgrade]; [|lia]. rewrite Rmult_0_l, only_zero. lra.
Qed.

(** A delay is 0 until its request's round starts. *)
Lemma script_before_arrival q t : (q < request_count)%nat ->
  t <= slot_start (first_slot (cohort q)) -> script q t = 0.
Proof.
  intros Hq Ht. destruct (request_range q Hq) as [Hcohort _]. unfold script. rewrite sum_zero.
  - pose proof (round_started (cohort q) last_slot Hcohort) as Hstarted.
    rewrite round_of_last_slot in Hstarted.
    pose proof (slot_start_monotone (first_slot (cohort q)) (S last_slot) ltac:(lia)) as Hend.
    minmax.
  - intros j _ _. destruct (le_lt_dec (first_slot (cohort q)) j) as [Hlater | Hearlier].
    + apply slot_start_monotone in Hlater.
      rewrite rise_before_not_begun, rise_after_not_begun; lra.
    + pose proof (round_started (cohort q) j Hcohort) as Hstarted.
      pose proof (slot_cohort_arrived j) as Harrived. apply others_do_not_rise.
      * intros ->. destruct (driver_described j) as (_ & Hdriver & _). lia.
      * intros Hj. destruct (own_and_next_described j Hj) as [(_ & Hown & _) (_ & Hnext & _)].
        split; intros ->; lia.
Qed.

(** ** A delay within one slot *)

(** Within slot [j], a delay changes by the rises of that slot alone. *)
Lemma script_in_slot j q t : (j <= last_slot)%nat -> slot_start j <= t <= slot_start j + 4 ->
  script q t = script q (slot_start j) + rise_before j q t + rise_after j q t.
Proof.
  intros Hj Ht. pose proof (slot_over j (S last_slot) ltac:(lia)) as Hend.
  unfold script. rewrite !Rmax_left, !Rplus_0_r, Rplus_assoc by lra.
  rewrite <- (sum_all_only (S last_slot) j (rise_before j q t + rise_after j q t)) by lia.
  rewrite <- sum_plus. apply sum_ext. intros k _ _.
  destruct (lt_eq_lt_dec k j) as [[Hearlier | ->] | Hlater].
  - rewrite only_other by lia. apply slot_over in Hearlier.
    rewrite !rise_before_complete, !rise_after_complete by lra. lra.
  - rewrite only_same, (rise_before_not_begun j q (slot_start j)) by lra.
    rewrite (rise_after_not_begun j q (slot_start j)); lra.
  - rewrite only_other by lia. apply slot_over in Hlater.
    rewrite !rise_before_not_begun, !rise_after_not_begun by lra. lra.
Qed.

(** What accrues from the start of slot [j] to a time [t] that is not after its service. *)
Lemma accrued_before_service j q t : (j <= last_slot)%nat -> t <= slot_start j + 2 ->
  Rmax 0 (script q t - script q (slot_start j)) = rise_before j q t.
Proof.
  intros Hj Ht. destruct (Rle_lt_dec t (slot_start j)) as [Hbefore | Hwithin].
  - rewrite rise_before_not_begun by assumption. apply (script_monotone q) in Hbefore. minmax.
  - pose proof (script_monotone q (slot_start j) t ltac:(lra)) as Hgrows.
    rewrite (script_in_slot j q t), rise_after_not_begun in * by (assumption || lra). minmax.
Qed.

(** What accrues from the service of slot [j] to a later time [t] in that slot. *)
Lemma accrued_after_service j q t : (j <= last_slot)%nat ->
  slot_start j + 2 <= t <= slot_start j + 4 ->
  Rmax 0 (script q t - script q (slot_start j + 2)) = rise_after j q t.
Proof.
  intros Hj Ht. pose proof (script_monotone q (slot_start j + 2) t ltac:(lra)) as Hgrows.
  rewrite Rmax_right by lra.
  rewrite (script_in_slot j q t), (script_in_slot j q (slot_start j + 2)) by (assumption || lra).
  rewrite !rise_before_complete, (rise_after_not_begun j q (slot_start j + 2)) by lra. lra.
Qed.
End Delays.
