(** * Each planned service invests as planned

    Source: "The investment" in proofs_notes/lower-bound.md.  If the state is as planned at the
    start of a slot, the slot's service invests 1 in its own item and the rest of its budget in
    its next item.  The very last service stops at once, and serves all that is left. *)
From JRP Require Export staircase.Invariant.

Section Investment.
Context {size : shape}.
Let Hheight := height_at_least_two.
Variables (j : nat) (st : state).
Hypothesis Hslot : (j < last_slot)%nat.
Hypothesis Hstate : on_plan j st.
Let Hweak : (j <= last_slot)%nat := Nat.lt_le_incl _ _ Hslot.
Let Hlevel := planned_level_range j Hslot.

(** The own and the next item of the slot. *)
Definition own_item : nat := item_number (planned_level j) (slot_rank j).
Definition next_item : nat := item_number (planned_level j) (S (slot_rank j)).

(** They differ. *)
Lemma own_is_not_next : own_item <> next_item.
Proof. intros Hsame. apply item_number_injective in Hsame; lia. Qed.

(** They are the items of the requests [own j] and [next j]. *)
Lemma items_of_own_and_next : item (own j) = own_item /\ item (next j) = next_item.
Proof.
  destruct (own_and_next_described j Hslot) as [(_ & _ & Htier & Hrank) (_ & _ & Htier' & Hrank')].
  simpl. unfold requested_item. now rewrite Htier, Hrank, Htier', Hrank'.
Qed.

(** While the clock runs, an eligible request's unpaid delay is its rise in this slot. *)
Lemma unpaid_is_rise u q : (q < requests)%nat -> eligible st (planned j) q = true ->
  slot_start j + 2 <= u <= slot_start j + 4 ->
  accrued q (Rmax (paid st q) (slot_start j + 2)) u = rise_after j q u.
Proof.
  intros Hq Heligible Hu. apply eligible_iff in Heligible as [Hwaiting _]; auto.
  unfold accrued. simpl. rewrite (paid_until j st Hstate) by (assumption || lra).
  now apply accrued_after_service.
Qed.

(** So only the own and the next item have a demand. *)
Lemma demand_on_plan i u : slot_start j + 2 <= u <= slot_start j + 4 ->
  demand st (planned j) i u
  = only own_item (ramp (slot_start j + 2) u) i
    + only next_item ((shared (planned_level j) - 1) * ramp (slot_start j + 3) u) i.
Proof.
  intros Hu. unfold demand. rewrite (sum_ext _ _ _ (fun q => rise_after j q u)).
  - unfold rise_after. rewrite (proj2 (Nat.ltb_lt _ _) Hslot), Rmult_1_l.
    rewrite sum_plus, !sum_only by now apply own_and_next_described.
    destruct (own_and_next_eligible j st Hweak Hstate Hslot) as [-> ->].
    destruct items_of_own_and_next as [-> ->]. unfold only. now rewrite !(Nat.eqb_sym i).
  - intros q Hq Hmember. as_prop in Hmember. now apply unpaid_is_rise.
Qed.

(** The counter of each item has room. *)
Lemma room_positive i : 0 < room st (planned j) i.
Proof. apply Rlt_Rminus, (no_counter_full j st Hstate), Hlevel. Qed.

(** The room of an item of this level that has not yet been an own item. *)
Lemma room_on_plan k : (slot_rank j <= k)%nat ->
  room st (planned j) (item_number (planned_level j) k)
  = shared (planned_level j) - expected_counter j (planned_level j) k.
Proof.
  intros Hk. unfold room. simpl.
  now rewrite item_tier_of_number, counter_capacity, (counters_on_plan j st Hstate).
Qed.

(** The own item has room for 1, except in the very first service of a level. *)
Lemma own_room :
  room st (planned j) own_item = if 0 <? slot_rank j then 1 else shared (planned_level j).
Proof.
  unfold own_item. rewrite room_on_plan by lia. unfold expected_counter. fold (slot_rank j).
  rewrite Nat.eqb_refl. destruct (0 <? slot_rank j); simpl; lra.
Qed.

(** The counter of the next item is empty. *)
Lemma next_room : room st (planned j) next_item = shared (planned_level j).
Proof.
  unfold next_item. rewrite room_on_plan by lia. unfold expected_counter. fold (slot_rank j).
  destruct (Nat.eqb_spec (S (slot_rank j)) (slot_rank j)); [lia | simpl; lra].
Qed.

(** No demand exceeds its room, and only that of the own item can reach it. *)
Lemma demand_within_room i u : slot_start j + 2 <= u <= slot_start j + 4 ->
  demand st (planned j) i u <= room st (planned j) i /\
  (i <> own_item -> demand st (planned j) i u < room st (planned j) i).
Proof.
  intros Hu. rewrite demand_on_plan by assumption.
  pose proof (shared_at_least_one (planned_level j)) as Hshared.
  pose proof own_is_not_next as Hdiffer.
  destruct (Nat.eq_dec i own_item) as [-> | Hnot_own].
  - rewrite only_same, only_other, own_room by assumption. split; [|easy].
    pose proof (ramp_range (slot_start j + 2) u) as Hramp. destruct (0 <? slot_rank j); lra.
  - rewrite only_other by assumption. destruct (Nat.eq_dec i next_item) as [-> | Hnot_next].
    + rewrite only_same, next_room. pose proof (ramp_range (slot_start j + 3) u) as Hramp.
      split; [|intros _]; nra.
    + rewrite only_other by assumption. pose proof (room_positive i) as Hroom.
      split; [|intros _]; lra.
Qed.

(** So the service invests the whole of both rises. *)
Lemma invested_on_plan u : slot_start j + 2 <= u <= slot_start j + 4 ->
  invested st (planned j) u
  = ramp (slot_start j + 2) u + (shared (planned_level j) - 1) * ramp (slot_start j + 3) u.
Proof.
  intros Hu. unfold invested. erewrite sum_ext.
  2: { intros i _ _. rewrite Rmin_left by now apply demand_within_room. now apply demand_on_plan. }
  destruct items_of_own_and_next as [<- <-]. rewrite sum_plus, !sum_all_only; [reflexivity | |].
  all: now apply requested_item_known, own_and_next_described.
Qed.

(** By the end of the slot it has spent its budget. *)
Lemma invests_its_budget : invested st (planned j) (tau (planned j)) = shared (planned_level j).
Proof. rewrite planned_tau, invested_on_plan, !ramp_after by (assumption || lra). lra. Qed.

(** Step 3: the clock stops then and no earlier, since the next item is never full. *)
Lemma planned_tau_earliest : earliest (clock_stops st (planned j)) (tau (planned j)).
Proof.
  split.
  - split; [rewrite planned_tau by assumption; simpl; lra|].
    left. rewrite invests_its_budget. apply Rle_refl.
  - rewrite planned_tau by assumption. intros u Hu [Hstarted [Hspent | Hall_full]].
    + cbn [planned time level] in *. change sigma with shared in Hspent.
      rewrite invested_on_plan in Hspent by lra.
      pose proof (ramp_range (slot_start j + 2) u) as Hfirst.
      pose proof (ramp_unfinished (slot_start j + 3) u ltac:(lra)) as Hsecond.
      pose proof (shared_at_least_three (planned_level j) (proj1 Hlevel)) as Hshared. nra.
    + assert (Hfull : full st (planned j) (item (next j)) u = true).
      { apply Hall_full; [now apply own_and_next_described | now apply own_and_next_eligible]. }
      rewrite (proj2 items_of_own_and_next) in Hfull. apply leq_true in Hfull.
      apply (Rle_not_lt _ _ Hfull), demand_within_room; [now split; [|lra]|].
      apply not_eq_sym, own_is_not_next.
Qed.

(** The demands at that time. *)
Lemma final_demand i : demand st (planned j) i (tau (planned j))
  = only own_item 1 i + only next_item (shared (planned_level j) - 1) i.
Proof. now rewrite planned_tau, demand_on_plan, !ramp_after, Rmult_1_r by (assumption || lra). Qed.

(** Then just the own item is full, and in the very first service of a level none is. *)
Lemma full_iff i :
  full st (planned j) i (tau (planned j)) = true <-> i = own_item /\ (0 < slot_rank j)%nat.
Proof.
  unfold full. rewrite leq_true. destruct (Nat.eq_dec i own_item) as [-> | Hother].
  - rewrite final_demand, only_same, only_other, own_room by exact own_is_not_next.
    pose proof (shared_at_least_three (planned_level j) (proj1 Hlevel)) as Hshared.
    destruct (Nat.ltb_spec 0 (slot_rank j)); split; intros Hside; (lia || lra).
  - split; [|tauto]. intros Hfull. destruct (Rle_not_lt _ _ Hfull).
    rewrite planned_tau by assumption. apply demand_within_room; [lra | exact Hother].
Qed.
End Investment.

(** ** The very last service *)

Section LastService.
Context {size : shape}.
Variable st : state.
Hypothesis Hstate : on_plan last_slot st.

(** Its level has no individual cost, so every counter is full at once. *)
Lemma last_service_fills_all i u : full st (planned last_slot) i u = true.
Proof.
  apply leq_true. unfold room. simpl.
  rewrite last_planned_level, slope_above, (top_counters_empty _ _ Hstate) by lia.
  rewrite Rmult_0_l, Rminus_0_r. apply sum_nonneg. intros q _ _. apply Rmax_l.
Qed.

(** Step 3: so its clock stops at once. *)
Lemma last_tau_earliest : earliest (clock_stops st (planned last_slot)) (tau (planned last_slot)).
Proof.
  unfold earliest, clock_stops. cbn [planned tau time]. rewrite Nat.ltb_irrefl. split.
  - split; [lra|]. right. intros q _ _. apply last_service_fills_all.
  - intros u Hu [Hstarted _]. lra.
Qed.

(** It serves every request that is still waiting. *)
Lemma last_service_serves_all q : (q < requests)%nat ->
  serves st (planned last_slot) q = negb (served st q).
Proof.
  intros Hq. unfold serves. rewrite last_service_fills_all, andb_true_r.
  apply eq_true_iff_eq. rewrite eligible_iff, negb_true_iff by auto.
  rewrite round_of_last_slot, last_planned_level.
  pose proof (request_range q Hq) as Hrange. intuition lia.
Qed.
End LastService.
