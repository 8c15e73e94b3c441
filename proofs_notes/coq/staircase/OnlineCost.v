(** * What the algorithm pays on the staircase

    Source: "The two costs" in proofs_notes/lower-bound.md.  Each round but the first costs at
    least [47 H - 20 m - 51], where [m] is the height and [H = 2 ^ m].  This holds at whichever
    levels the orders are priced. *)
From JRP Require Export staircase.Counting staircase.Update.

Section OnlineCost.
Context {size : shape}.
Let Hheight := height_at_least_two.

(** ** The cost of one slot *)

(** What slot [j] adds to the cost: three of its rises, and its order unless that is empty. *)
Definition slot_cost (j : nat) : R :=
  early_rise j + shared (planned_trigger j) + (shared (planned_level j) - 1)
  + (if 0 <? slot_rank j then 2 * shared (planned_level j) else 0).

(** The delay up to time [t] of the requests that wait in the state [st].  It will be paid. *)
Definition waiting_delay (st : state) (t : R) : R :=
  sum requests (fun q => negb (served st q)) (fun q => script q t).

(** The price at level [l] of an order for the set [A] of requests, without their delay. *)
Definition price (l : nat) (A : nat -> bool) : R :=
  (if any requests A then shared l else 0) + slope l * weight_of A.

(** No price is negative. *)
Lemma price_nonneg l A : 0 <= price l A.
Proof.
  pose proof (shared_at_least_one l) as Hshared. pose proof (slope_nonneg l) as Hslope.
  assert (Hweight : 0 <= weight_of A) by (apply sum_nonneg; auto using item_weight_nonneg).
  unfold price. destruct (any requests A); nra.
Qed.

Section OneSlot.
Variables (j : nat) (st : state).
Hypothesis Hslot : (j < last_slot)%nat.
Hypothesis Hstate : on_plan j st.
Let Hweak : (j <= last_slot)%nat := Nat.lt_le_incl _ _ Hslot.

(** An order that holds the own item costs twice the shared cost of the service, or more. *)
Lemma price_of_order l :
  (if 0 <? slot_rank j then 2 * shared (planned_level j) else 0) <= price l (serves st (planned j)).
Proof.
  destruct (Nat.ltb_spec 0 (slot_rank j)) as [Hrank | _]; [|apply price_nonneg].
  destruct (own_and_next_described j Hslot) as [[Hown _] _].
  destruct (items_of_own_and_next j Hslot) as [Hitem _].
  pose proof (planned_level_range j Hslot) as Hlevel.
  assert (Hserved : serves st (planned j) (own j) = true).
  { apply andb_true_iff. split; [now apply own_and_next_eligible | now apply full_iff]. }
  assert (Hweight : weight (item (own j)) <= weight_of (serves st (planned j))).
  { apply sum_term; [auto using item_weight_nonneg | now apply requested_item_known |].
    apply (any_intro _ _ (own j) Hown). now rewrite Hserved, Nat.eqb_refl. }
  rewrite Hitem in Hweight. cbn [weight staircase] in Hweight. unfold own_item in Hweight.
  rewrite item_tier_of_number in Hweight by assumption.
  unfold price. erewrite any_intro by eassumption.
  pose proof (price_of_one_item (planned_level j) l (proj2 Hlevel)) as Hprice.
  pose proof (slope_nonneg l) as Hslope. nra.
Qed.

(** The rises before the service fall on waiting requests. *)
Lemma delay_before_service :
  waiting_delay st (slot_start j + 2)
  = waiting_delay st (slot_start j) + (early_rise j + shared (planned_trigger j)).
Proof.
  destruct (own_and_next_described j Hslot) as [Hown _]. unfold waiting_delay. erewrite sum_ext.
  2: { intros q _ _. rewrite (script_in_slot j q (slot_start j + 2)) by (assumption || lra).
       rewrite rise_after_not_begun, Rplus_0_r, rise_before_complete by lra. reflexivity. }
  rewrite !sum_plus, !sum_only by (apply Hown || apply driver_described).
  now rewrite (driver_waiting j st), (still_waiting j st Hweak Hstate _ _ _ _ Hown).
Qed.

(** The delay of a request that waited is paid by the service, or still waits. *)
Lemma delay_at_service t :
  waiting_delay st t
  = sum requests (serves st (planned j)) (fun q => script q t)
    + waiting_delay (update st (planned j) j) t.
Proof.
  unfold waiting_delay. rewrite (sum_split _ _ (serves st (planned j))).
  f_equal; apply sum_eq; intros q _; cbn [update served].
  - unfold serves, eligible, active. now destruct (served st q).
  - now rewrite negb_orb.
Qed.

(** The request for the next item is left waiting, so its rise will be paid. *)
Lemma delay_after_service : let after := update st (planned j) j in
  waiting_delay after (slot_start j + 2) + (shared (planned_level j) - 1)
  <= waiting_delay after (slot_start (S j)).
Proof.
  intros after. destruct (own_and_next_described j Hslot) as [_ Hnext].
  assert (Hwaiting : served after (next j) = false).
  { apply (still_waiting (S j) _ Hslot (stays_on_plan j st Hslot Hstate) _ _ _ _ Hnext).
    now rewrite made_next, Nat.eqb_refl by now apply planned_level_range. }
  pose proof (sum_only requests (fun q => negb (served after q)) (next j)) as Hrise.
  cbv beta in Hrise. rewrite Hwaiting in Hrise. cbn [negb] in Hrise.
  rewrite <- (Hrise (shared (planned_level j) - 1)) by apply Hnext.
  unfold waiting_delay. rewrite <- sum_plus, slot_start_next. apply sum_mono. intros q _ _.
  pose proof (accrued_after_service j q (slot_start j + 4) Hweak ltac:(lra)) as Haccrued.
  pose proof (script_monotone q (slot_start j + 2) (slot_start j + 4) ltac:(lra)) as Hgrows.
  rewrite Rmax_right, rise_after_complete, (proj2 (Nat.ltb_lt _ _) Hslot) in Haccrued by lra.
  pose proof (only_monotone (own j) 0 1 q Rle_0_1) as Hown. rewrite only_zero in Hown. lra.
Qed.
End OneSlot.

(** ** The cost of all slots *)

(** The cost of the order of slot [j], with its requests' delay, if it is priced at [lv j]. *)
Definition bill (lv : nat -> nat) (j : nat) : R :=
  order_cost (lv j) (time (svc plan j)) (serves (before plan j) (svc plan j)).

(** It is a price and a delay. *)
Lemma bill_in_two_parts lv j : (j <= last_slot)%nat ->
  bill lv j = price (lv j) (serves (before plan j) (planned j))
    + sum requests (serves (before plan j) (planned j)) (fun q => script q (slot_start j + 2)).
Proof. intros Hj. unfold bill. now rewrite plan_service. Qed.

(** The cost of the slots so far has been paid, or waits to be paid. *)
Lemma slots_so_far lv j : (j <= last_slot)%nat ->
  sum j all slot_cost <= sum j all (bill lv) + waiting_delay (before plan j) (slot_start j).
Proof.
  induction j as [|j IH]; intros Hj.
  - unfold waiting_delay. rewrite (sum_zero requests); [simpl; lra|]. intros q Hq _.
    apply script_before_arrival, slot_start_monotone; [exact Hq | lia].
  - specialize (IH ltac:(lia)). pose proof (always_on_plan j ltac:(lia)) as Hstate.
    rewrite !sum_all_next, before_next_slot, bill_in_two_parts by lia. unfold slot_cost at 2.
    pose proof (price_of_order j _ Hj Hstate (lv j)) as Horder.
    pose proof (delay_before_service j _ Hj Hstate) as Hbefore.
    pose proof (delay_at_service j (before plan j) (slot_start j + 2)) as Hat.
    pose proof (delay_after_service j _ Hj Hstate) as Hafter. cbv zeta in Hafter. lra.
Qed.

(** The last service pays what still waits. *)
Lemma all_slots lv : sum last_slot all slot_cost <= cost_at plan lv.
Proof.
  unfold cost_at. rewrite plan_length. fold (bill lv). rewrite sum_all_next.
  eapply Rle_trans; [now apply (slots_so_far lv)|]. apply Rplus_le_compat_l.
  rewrite bill_in_two_parts, <- (Rplus_0_l (waiting_delay _ _)) by lia.
  apply Rplus_le_compat; [apply price_nonneg|]. apply sum_le. intros q Hq.
  rewrite last_service_serves_all by auto using always_on_plan.
  destruct (negb _); [apply script_monotone|]; lra.
Qed.

(** ** Adding up the rounds *)

(** The cost of the slot at place [p] of a later round, without the first row of the table. *)
Definition place_cost (p : nat) : R := shared (S ((p - 1) / 4)) + 3 * shared (S (p / 4)) - 1.

(** The cost of a climb through [n] levels, with the upgrade that ends it. *)
Lemma climb_cost n : sum (S (4 * n)) all place_cost = 76 * 2 ^ n - 20 * INR n - 65.
Proof.
  induction n as [|n IH]; [unfold place_cost, shared; simpl; lra|].
  replace (S (4 * S n)) with (S (4 * n) + 4)%nat by lia. rewrite sum_in_two_stretches, IH, S_INR.
  assert (Hstay : forall k, (k < 3)%nat -> place_cost (S (4 * n) + k) = 4 * shared (S n) - 1).
  { intros k Hk. unfold place_cost. replace ((S (4 * n) + k - 1) / 4)%nat with n by lia.
    replace ((S (4 * n) + k) / 4)%nat with n by lia. lra. }
  assert (Hupgrade : place_cost (S (4 * n) + 3) = shared (S n) + 3 * shared (S (S n)) - 1).
  { unfold place_cost. do 3 f_equal; [|do 2 f_equal]; lia. }
  rewrite !sum_all_next, Hupgrade, !Hstay by lia. unfold shared. simpl. lra.
Qed.

(** From round 1 on, no order is empty, and the first row of the table applies. *)
Lemma slot_cost_in_later_round r p : (1 <= r <= last_round)%nat -> (p < round_length)%nat ->
  slot_cost (first_slot r + p) = place_cost p + only (4 * (height - 1)) (shared (height - 1)) p.
Proof.
  intros Hr Hp. destruct (round_and_place r p (proj2 Hr) Hp) as [Hround Hplace].
  unfold slot_cost. rewrite (proj2 (Nat.ltb_lt 0 (slot_rank _))).
  - unfold early_rise, planned_trigger, planned_level, place_cost, only.
    rewrite Hround, Hplace, (proj2 (Nat.ltb_lt 0 r)), andb_true_r by lia. lra.
  - unfold slot_rank, made. rewrite Hround. destruct (_ <? height); lia.
Qed.

(** The cost of each round but the first. *)
Definition round_cost : R := 47 * 2 ^ height - 20 * INR height - 51.

(** A round is a climb to the height, a tail, and the rise in the first row of the table. *)
Lemma later_round_cost r : (1 <= r <= last_round)%nat ->
  sum round_length all (fun p => slot_cost (first_slot r + p)) = round_cost.
Proof.
  intros Hr. erewrite sum_ext by (intros p Hp _; now apply slot_cost_in_later_round).
  rewrite sum_plus, sum_all_only by (unfold round_length; lia).
  unfold round_cost, round_length. set (n := (height - 1)%nat).
  replace height with (S n) by lia. replace (4 * S n - 2)%nat with (S (S (4 * n))) by lia.
  rewrite sum_all_next, climb_cost, S_INR. unfold place_cost.
  replace ((S (4 * n) - 1) / 4)%nat with n by lia. replace (S (4 * n) / 4)%nat with n by lia.
  unfold shared. simpl. lra.
Qed.

(** No slot has a negative cost. *)
Lemma slot_cost_nonneg j : 0 <= slot_cost j.
Proof.
  pose proof (shared_at_least_one (planned_trigger j)) as Htrigger.
  pose proof (shared_at_least_one (planned_level j)) as Hlevel. unfold slot_cost.
  destruct (early_rise_cases j) as [Hnone | [Hrise _]], (0 <? slot_rank j); lra.
Qed.

(** The cost of the rounds up to [r]. *)
Lemma rounds_so_far r : (r <= last_round)%nat ->
  INR r * round_cost <= sum (first_slot (S r)) all slot_cost.
Proof.
  induction r as [|r IH]; intros Hr.
  - rewrite Rmult_0_l. apply sum_nonneg. auto using slot_cost_nonneg.
  - replace (first_slot (S (S r))) with (first_slot (S r) + round_length)%nat
      by (unfold first_slot; lia).
    rewrite sum_in_two_stretches, later_round_cost, S_INR by lia. specialize (IH ltac:(lia)). lra.
Qed.

(** The algorithm pays [round_cost] for each round but the first. *)
Theorem online_cost lv : INR last_round * round_cost <= cost_at plan lv.
Proof.
  eapply Rle_trans; [now apply rounds_so_far|]. eapply Rle_trans; [|apply all_slots].
  replace last_slot with (S (S (first_slot (S last_round))))
    by (unfold last_slot, first_slot, round_length; lia).
  rewrite !sum_all_next. pose proof (slot_cost_nonneg (first_slot (S last_round))) as Hfirst.
  pose proof (slot_cost_nonneg (S (first_slot (S last_round)))) as Hsecond. lra.
Qed.
End OnlineCost.
