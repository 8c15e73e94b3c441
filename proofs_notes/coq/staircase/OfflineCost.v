(** * What a good schedule pays on the staircase

    Source: "A schedule" in proofs_notes/lower-bound.md. *)
From JRP Require Export staircase.Counting staircase.Instance.

Section OfflineCost.
Context {size : shape}.
Let Hheight := height_at_least_two.

(** The schedule serves every request as it arrives, with one order for each round.  The first
    order has the top level, where weight is free, and the others the level of the height. *)
Definition on_arrival : schedule := {|
  orders := S last_round;
  order_time r := slot_start (first_slot r);
  order_level r := if r =? 0 then S height else height;
  order_of := cohort |}.

(** It is feasible. *)
Lemma on_arrival_feasible : feasible on_arrival.
Proof.
  split; unfold is_level; simpl.
  - intros r _. destruct (r =? 0); lia.
  - intros q Hq. pose proof (request_range q Hq) as Hrange. split; [lia | lra].
Qed.

(** One item of each level below the height weighs a fifth of W. *)
Lemma weight_of_one_rank k :
  sum items (fun i => any (height - 1) (fun l => i =? item_number (S l) k)) weight
  <= round_weight / 5.
Proof.
  eapply Rle_trans; [apply sum_over_values, item_weight_nonneg|].
  unfold round_weight. rewrite (sum_ext _ _ _ (fun l => shared (S l) / low_slope (S l))); [lra|].
  intros l Hl _. cbn [weight staircase]. unfold tier_weight.
  now rewrite item_tier_of_number, slope_below by lia.
Qed.

(** The requests of a later round are for five ranks, so they weigh at most W. *)
Lemma weight_of_later_round r : (0 < r)%nat -> weight_of (fun q => cohort q =? r) <= round_weight.
Proof.
  intros Hr.
  set (of_rank k i := any (height - 1) (fun l => i =? item_number (S l) (4 * r + k))).
  apply Rle_trans with (sum 5 all (fun k => sum items (of_rank k) weight)).
  - apply sum_cover; [auto using item_weight_nonneg|]. intros i _ Hrequested.
    apply any_true in Hrequested as (q & Hq & Hboth). as_prop in Hboth.
    destruct Hboth as [Hcohort <-]. destruct (request_described q Hq) as [Hlow | Hhigh]; [|lia].
    exists (rank q - 4 * r)%nat. repeat split; [lia|].
    apply (any_intro _ _ (tier q - 1)%nat); [lia|].
    apply Nat.eqb_eq. cbn [item staircase]. unfold requested_item. f_equal; lia.
  - eapply Rle_trans; [apply sum_mono; intros k _ _; apply weight_of_one_rank|].
    rewrite sum_constant. simpl. lra.
Qed.

(** An order pays no delay.  The first costs at most [4 H], and each later one [2 H]. *)
Lemma cost_of_one_order r :
  0 <= order_cost (order_level on_arrival r) (order_time on_arrival r) (fun q => cohort q =? r)
  <= 2 * 2 ^ height + only 0 (2 * 2 ^ height) r.
Proof.
  unfold order_cost, only. rewrite (sum_zero requests).
  2: { intros q Hq Hcohort. apply Nat.eqb_eq in Hcohort as <-.
       now apply script_before_arrival, Rle_refl. }
  assert (Hnonneg : 0 <= weight_of (fun q => cohort q =? r)).
  { apply sum_nonneg. auto using item_weight_nonneg. }
  pose proof (pow_R1_Rle 2 height ltac:(lra)) as Hpower.
  cbn [order_level on_arrival sigma delta staircase]. destruct (Nat.eqb_spec r 0) as [_ | Hlater].
  - rewrite slope_above by lia. unfold shared. destruct (any _ _); simpl; lra.
  - pose proof (weight_of_later_round r ltac:(lia)) as Hweight.
    pose proof slope_at_height as Hone. pose proof (slope_nonneg height) as Hslope.
    unfold shared. destruct (any _ _); nra.
Qed.

(** The cost of the schedule. *)
Theorem offline_cost : 0 <= cost on_arrival <= 2 * 2 ^ height * (INR last_round + 2).
Proof.
  split; [apply sum_nonneg; intros r _ _; apply cost_of_one_order|].
  eapply Rle_trans; [apply sum_mono; intros r _ _; apply cost_of_one_order|].
  cbn [orders on_arrival]. rewrite sum_plus, sum_constant, sum_all_only, S_INR by lia. lra.
Qed.
End OfflineCost.
