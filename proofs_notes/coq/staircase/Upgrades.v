(** * The algorithm upgrades just where the plan does

    Source: "The level" in proofs_notes/lower-bound.md.  The witnesses of a service are its
    round's services of the triggering level, except the first.  Three of them pay for an
    upgrade, and two do not. *)
From JRP Require Export staircase.Counting staircase.Update.

Section Upgrades.
Context {size : shape}.
Let Hheight := height_at_least_two.

(** The first service of each round is primary, and no other is. *)
Lemma primary_on_plan k : (k <= last_slot)%nat -> primary plan k = (place k =? 0).
Proof.
  intros Hk. unfold primary. rewrite plan_service by assumption. simpl.
  unfold planned_pointer. now destruct (place k =? 0).
Qed.

(** Each other service points to the one before it. *)
Lemma points_to_on_plan p k : (p <= last_slot)%nat ->
  points_to plan p k = true <-> p = S k /\ place p <> 0%nat.
Proof.
  intros Hp. unfold points_to. rewrite plan_service by assumption. simpl.
  pose proof (slot_in_round p) as Hslot. unfold planned_pointer.
  destruct (Nat.eqb_spec (place p) 0); [intuition discriminate | rewrite Nat.eqb_eq; lia].
Qed.

Variable j : nat.
Hypothesis Hslot : (j <= last_slot)%nat.

(** An earlier service is normal unless it is the first of its level in its round, or the last
    of its round. *)
Lemma normal_on_plan k : (k < j)%nat ->
  normal_at plan j k = true <-> (place k mod 4 <> 0 /\ place (S k) <> 0)%nat.
Proof.
  intros Hk. unfold normal_at. rewrite primary_on_plan, plan_service by lia. as_prop.
  assert (Hlinked : any (S j) (fun p => points_to plan p k) = true <-> place (S k) <> 0%nat).
  { rewrite any_true. split.
    - intros (p & Hp & Hpoints). apply points_to_on_plan in Hpoints as [-> Hplace]; lia.
    - intros Hplace. exists (S k). rewrite points_to_on_plan; lia. }
  rewrite Hlinked. cbn [planned level trigger]. unfold planned_level, planned_trigger. lia.
Qed.

(** Below the height, the earliest active arrival is the start of this round. *)
Lemma since_first_arrival k : (k < j)%nat ->
  let since := any requests (fun q =>
    active (before plan j) (planned_trigger j) (slot_start j + 2) q
    && leq (arrival q) (slot_start k + 2)) in
  (round k = round j -> since = true) /\
  (since = true -> round k = round j \/ (height <= planned_trigger j)%nat).
Proof.
  intros Hk. pose proof (always_on_plan j Hslot) as Hstate. split.
  - intros Hround. destruct (driver_described j) as (Hdriver & Hcohort & _).
    apply (any_intro _ _ (driver j) Hdriver). as_prop. split.
    + now apply driver_active.
    + apply arrived_by_service; [exact Hdriver | lia].
  - intros Hsince. apply any_true in Hsince as (q & Hq & Hboth).
    apply andb_true_iff in Hboth as [Hactive Harrived].
    apply active_at_service in Hactive as [_ Hcohort]; auto.
    apply leq_true, arrived_by_service in Harrived; [|exact Hq].
    pose proof (earlier_slot k j) as Hearlier. lia.
Qed.

(** The number of witnesses of the service in slot [j]. *)
Definition witness_count : nat := (place j - 1) mod 4.

(** They are the services just before it.  An earlier round has no normal service of the height. *)
Lemma witness_on_plan k : (k < j)%nat ->
  witness plan j k = true <-> (j - witness_count <= k)%nat.
Proof.
  intros Hk. unfold witness. rewrite !plan_service by lia. cbn [planned time trigger level].
  destruct (since_first_arrival k Hk) as [Hsame_round Hsince].
  rewrite !andb_true_iff, normal_on_plan, Nat.eqb_eq by assumption.
  pose proof (next_slot k) as Hstep. pose proof (earlier_slot (S k) j Hk) as Hearlier.
  pose proof (place_range j) as Hrange.
  unfold witness_count. split.
  - intros [[Hnormal Hlevel] Hany]. apply Hsince in Hany.
    unfold planned_level, planned_trigger in Hlevel, Hany. clear Hsame_round Hsince. lia.
  - intros Hrecent. split; [|apply Hsame_round]; clear Hsame_round Hsince.
    + unfold planned_level, planned_trigger. lia.
    + lia.
Qed.

(** Each witness has invested the shared cost of the triggering level. *)
Lemma witnesses_invested :
  sum j (witness plan j) (investment plan) = INR witness_count * shared (planned_trigger j).
Proof.
  pose proof (slot_in_round j) as Hplace.
  replace witness_count with (j - (j - witness_count))%nat by (unfold witness_count; lia).
  rewrite <- sum_constant_from. apply sum_eq. intros k Hk.
  assert (Hsame : witness plan j k = (j - witness_count <=? k)).
  { apply eq_true_iff_eq. now rewrite Nat.leb_le, witness_on_plan. }
  rewrite <- Hsame. destruct (witness plan j k) eqn:Hwitness; [|reflexivity].
  unfold witness in Hwitness. as_prop in Hwitness. destruct Hwitness as [[_ Hlevel] _].
  unfold investment. rewrite !plan_service in * by lia.
  rewrite invests_its_budget by (try apply always_on_plan; lia). now f_equal.
Qed.

(** Step 2: the planned level is that of the algorithm. *)
Lemma planned_level_right :
  planned_level j = if upgrades plan j then S (planned_trigger j) else planned_trigger j.
Proof.
  unfold upgrades. rewrite witnesses_invested, primary_on_plan, plan_service by assumption.
  cbn [planned trigger L sigma staircase]. rewrite shared_next.
  destruct (planned_trigger_range j Hslot) as [[Hpositive Hbelow_top] _].
  rewrite (proj2 (Nat.ltb_lt _ _)), andb_true_r by lia.
  pose proof (shared_at_least_three _ Hpositive) as Hshared.
  destruct (Nat.eq_dec witness_count 3) as [Hthree | Hfewer].
  - rewrite Hthree, (proj2 (leq_true _ _)) by (simpl; lra).
    unfold witness_count, planned_level, planned_trigger in *.
    destruct (Nat.eqb_spec (place j) 0); cbn [negb andb]; lia.
  - assert (Htwo : INR witness_count <= INR 2) by (apply le_INR; unfold witness_count in *; lia).
    rewrite (proj2 (leq_false _ _)), andb_false_r by (simpl in Htwo; nra).
    unfold witness_count, planned_level, planned_trigger in *. lia.
Qed.
End Upgrades.
