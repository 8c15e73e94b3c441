(** * Each planned service restores the conditions on the state

    Source: "The update" in proofs_notes/lower-bound.md.  This is the step of the induction.  It
    ends with [always_on_plan]: the state is as planned at the start of every slot. *)
From JRP Require Export staircase.Investment.

Section Update.
Context {size : shape}.
Let Hheight := height_at_least_two.
Variables (j : nat) (st : state).
Hypothesis Hslot : (j < last_slot)%nat.
Hypothesis Hstate : on_plan j st.
Let Hweak : (j <= last_slot)%nat := Nat.lt_le_incl _ _ Hslot.
Let Hlevel := planned_level_range j Hslot.

(** The state after the service. *)
Notation after := (update st (planned j) j).

(** (1) The service serves only requests for its own item, whose rank it then passes. *)
Lemma served_restored q : (q < requests)%nat -> served after q = true ->
  (rank q < made (tier q) (S j))%nat.
Proof.
  intros Hq Hserved. destruct (request_range q Hq) as [_ Htier]. rewrite made_next by assumption.
  cbn [update served] in Hserved. unfold serves in Hserved. as_prop in Hserved.
  destruct Hserved as [Hearlier | [_ Hfull]].
  - apply (served_were_own j st Hstate q Hq) in Hearlier.
    destruct (tier q =? planned_level j); lia.
  - apply full_iff in Hfull as [Hitem _]; auto.
    apply item_number_injective in Hitem as [-> ->]; auto.
    rewrite Nat.eqb_refl. apply le_n.
Qed.

(** A request that waits after the service waited before it. *)
Lemma waited_before q : served after q = false -> served st q = false.
Proof. intros Hwaiting. now apply orb_false_iff in Hwaiting. Qed.

(** (2) An eligible request is paid to the end of the slot.  Any other has no rise in it. *)
Lemma paid_restored q : (q < requests)%nat -> served after q = false ->
  script q (paid after q) = script q (slot_start (S j)).
Proof.
  intros Hq Hwaiting. apply waited_before in Hwaiting. cbn [update paid].
  rewrite planned_tau, slot_start_next by assumption.
  destruct (eligible st (planned j) q) eqn:Heligible.
  - apply (paid_until j st); (assumption || lra).
  - rewrite (paid_up j st Hstate), (script_in_slot j q (slot_start j + 4)) by (assumption || lra).
    pose proof (driver_eligible j st Hweak Hstate) as Hdriver.
    destruct (own_and_next_eligible j st Hweak Hstate Hslot) as [Hown Hnext].
    rewrite Rplus_assoc, others_do_not_rise; [lra | congruence | split; congruence].
Qed.

(** (3) The eligible requests take the service's level.  At the end of a round that is the
    height, and all that have arrived are eligible. *)
Lemma levels_restored q : (q < requests)%nat -> served after q = false ->
  level_of after q = expected_level (S j) q.
Proof.
  intros Hq Hwaiting. apply waited_before in Hwaiting. cbn [update level_of planned level].
  rewrite (levels_on_plan j st Hstate) by assumption.
  pose proof (eligible_iff j st Hweak Hstate q Hq) as Heligible. rewrite Hwaiting in Heligible.
  pose proof (expected_level_cases j q) as Hbefore.
  pose proof (expected_level_cases (S j) q) as Hafter.
  pose proof (next_slot_planned j) as Hstep.
  destruct (eligible st (planned j) q); intuition (discriminate || lia).
Qed.

(** (3) The requests of this round point to the service, and later ones nowhere. *)
Lemma pointers_restored q : (q < requests)%nat -> served after q = false ->
  (round (S j) <= cohort q)%nat ->
  pointer_of after q = if cohort q =? round (S j) then planned_pointer (S j) else None.
Proof.
  intros Hq Hwaiting Hcohort. apply waited_before in Hwaiting. cbn [update pointer_of].
  pose proof (next_slot_planned j) as Hstep.
  rewrite (pointers_on_plan j st Hstate) by (assumption || lia).
  assert (Heligible : eligible st (planned j) q = (cohort q =? round j)).
  { apply eq_true_iff_eq. rewrite eligible_iff, Nat.eqb_eq by assumption. intuition lia. }
  rewrite Heligible. destruct Hstep as [(-> & -> & _) | (Hround & -> & _)].
  - now destruct (cohort q =? round j).
  - destruct (Nat.eqb_spec (cohort q) (round j)); [lia | now destruct (cohort q =? round (S j))].
Qed.

(** (4) A counter that fills is emptied. *)
Lemma room_restored l i : (l <= height)%nat -> counter after l i < delta l * weight i.
Proof.
  intros Hl. cbn [update counter].
  destruct (Nat.eqb_spec l (level (planned j))) as [Hsame | _]; [|now apply (no_counter_full j)].
  destruct (full st (planned j) i (tau (planned j))) eqn:Hfull.
  - now apply (no_counter_full 0 start start_on_plan).
  - apply leq_false in Hfull. unfold room in Hfull. rewrite Hsame. lra.
Qed.

(** (4) The counter of the next item is now 1 short of full, and later ones are still empty. *)
Lemma counters_restored l k : (1 <= l <= height)%nat -> (made l (S j) <= k)%nat ->
  counter after l (item_number l k) = expected_counter (S j) l k.
Proof.
  intros Hl. unfold expected_counter. rewrite made_next by assumption. cbn [update counter].
  change (level (planned j)) with (planned_level j).
  destruct (Nat.eqb_spec l (planned_level j)) as [-> | _]; [|now apply counters_on_plan].
  fold (slot_rank j). intros Hk.
  assert (Hnot_own : item_number (planned_level j) k <> own_item j).
  { intros Hsame. apply item_number_injective in Hsame; lia. }
  destruct (full st (planned j) _ _) eqn:Hfull; [now apply full_iff in Hfull|].
  rewrite final_demand, (only_other (own_item j)) by assumption.
  rewrite (counters_on_plan j st Hstate) by (fold (slot_rank j); lia).
  unfold expected_counter. fold (slot_rank j). destruct (Nat.eqb_spec k (slot_rank j)); [lia|].
  destruct (Nat.eqb_spec k (S (slot_rank j))) as [-> | Hlater]; simpl.
  - rewrite only_same. lra.
  - rewrite only_other; [lra|]. intros Hsame. apply item_number_injective in Hsame; lia.
Qed.

(** So the state is as planned for the next slot. *)
Lemma stays_on_plan : on_plan (S j) after.
Proof.
  split.
  - exact served_restored.
  - exact paid_restored.
  - exact levels_restored.
  - exact pointers_restored.
  - exact room_restored.
  - exact counters_restored.
  - intros i. cbn [update counter planned level].
    destruct (Nat.eqb_spec (S height) (planned_level j)); [lia | apply Hstate].
Qed.
End Update.

(** The state after slot [j] of the plan. *)
Lemma before_next_slot {size : shape} j : (j <= last_slot)%nat ->
  before plan (S j) = update (before plan j) (planned j) j.
Proof. intros Hj. cbn [before]. now rewrite plan_service. Qed.

(** The state is as planned at the start of every slot. *)
Theorem always_on_plan {size : shape} j : (j <= last_slot)%nat -> on_plan j (before plan j).
Proof.
  induction j as [|j IH]; intros Hj; [exact start_on_plan|].
  rewrite before_next_slot by lia. apply stays_on_plan; [|apply IH]; lia.
Qed.
