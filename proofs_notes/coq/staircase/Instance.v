(** * The staircase as an instance, and the plan as a list of services

    Source: "The staircase" in proofs_notes/lower-bound.md.  Up to the names of the items and the
    order of the requests, this is [Staircase(height, last_round + 1)] of the Python package. *)
From JRP Require Export staircase.Delays.

Section Instance.
Context {size : shape}.
Let Hheight := height_at_least_two.

(** The staircase.  In the rest of this folder, [sigma], [delay] and so on are its own. *)
#[global] Instance staircase : instance := {|
  L := S height;
  sigma := shared;
  delta := slope;
  items := item_count;
  weight i := tier_weight (item_tier i);
  requests := request_count;
  item := requested_item;
  arrival q := slot_start (first_slot (cohort q));
  delay := script |}.

(** The staircase is valid. *)
Lemma staircase_valid : valid staircase.
Proof.
  split; simpl.
  - lia.
  - pose proof (shared_at_least_one 1) as Hshared. lra.
  - intros l _. rewrite shared_next. lra.
  - intros l _. apply slope_halves.
  - apply slope_nonneg.
  - intros i _. apply tier_weight_positive, item_tier_range.
  - exact requested_item_known.
  - exact script_before_arrival.
  - intros q t u _. apply script_monotone.
  - intros q _. apply script_continuous.
Qed.

(** Its delays are unbounded. *)
Lemma staircase_unbounded : unbounded staircase.
Proof. intros q x _. apply script_unbounded. Qed.

(** It meets the paper's condition that no individual cost exceeds a shared cost. *)
Lemma staircase_delta_below_sigma : delta 1 <= sigma 1.
Proof. simpl. rewrite slope_below by lia. unfold low_slope, shared. lra. Qed.

(** No item has a negative weight. *)
Lemma item_weight_nonneg i : 0 <= weight i.
Proof. apply Rlt_le, tier_weight_positive, item_tier_range. Qed.

(** At the time of the service in slot [j], the rounds up to that of [j] have arrived. *)
Lemma arrived_by_service q j : (q < requests)%nat ->
  arrival q <= slot_start j + 2 <-> (cohort q <= round j)%nat.
Proof.
  intros Hq. rewrite <- round_started by now apply request_range. simpl. split.
  - intros Harrived. apply Nat.nlt_ge. intros Hlater. apply slot_over in Hlater. lra.
  - intros Hstarted. apply slot_start_monotone in Hstarted. lra.
Qed.

(** The service that is planned for slot [j].  The last one invests nothing. *)
Definition planned (j : nat) : service := {|
  time := slot_start j + 2;
  trigger := planned_trigger j;
  pointer := planned_pointer j;
  level := planned_level j;
  tau := if j <? last_slot then slot_start j + 4 else slot_start j + 2 |}.

(** The plan.  Run.v shows that it is the run of the algorithm. *)
Definition plan : list service := map planned (seq 0 (S last_slot)).

(** The plan has one service for each slot, ... *)
Lemma plan_length : length plan = S last_slot.
Proof. unfold plan. now rewrite map_length, seq_length. Qed.

(** ... namely the planned one. *)
Lemma plan_service j : (j <= last_slot)%nat -> svc plan j = planned j.
Proof.
  intros Hj. unfold svc. rewrite (nth_indep _ _ (planned 0)) by (rewrite plan_length; lia).
  unfold plan. now rewrite map_nth, seq_nth by lia.
Qed.

(** Every planned service but the last invests until its slot ends. *)
Lemma planned_tau j : (j < last_slot)%nat -> tau (planned j) = slot_start j + 4.
Proof. intros Hj. apply Nat.ltb_lt in Hj. simpl. now rewrite Hj. Qed.
End Instance.
