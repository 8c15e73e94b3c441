(** * Buckets, and when a level fires

    [inflow l u] is all that has entered bucket [l] by the time [u].  This file shows that every
    state agrees with it, and restates step 2 in its terms. *)
From JRP Require Export bucket.Batches.

(** What had entered a bucket when it was last emptied before service [k]. *)
Notation emptied_at k := (poured_when_emptied (state_at k)).

Section Buckets.
Context {X : instance} {Part : initial_part}.
Let Hvalid := instance_valid.

(** ** A service changes no mass up to its own time *)

Section OneService.
Variables (k i : nat) (u : R).
Hypotheses (Hk : (k < N)%nat) (Hu : u <= time_at k).

(** Step 3 ends a ghost only at the time of the service. *)
Lemma old_mass_kept j : (j < k)%nat ->
  batch_mass (S k) (state_at (S k)) j i u = batch_mass k (state_at k) j i u.
Proof.
  intros Hj. apply sum_eq. intros q _.
  replace (in_batch (state_at (S k)) j i q) with (in_batch (state_at k) j i q).
  - destruct (in_batch _ j i q); [f_equal | reflexivity]. unfold clock. simpl.
    destruct (Nat.ltb_spec j (S k)), (Nat.ltb_spec j k), (Nat.eqb_spec j k); try lia.
    destruct (_ <=? _); minmax.
  - apply eq_true_iff_eq. unfold in_batch. as_prop. rewrite (earlier_turn k (S k)); lia.
Qed.

(** Service [k] serves the lot of item [i]. *)
Let is_served := ripe_at k i || taken_at k i.

(** The clocks of batch (k, i) and of the next lot still run at [u]. *)
Lemma new_clock_runs j : j = k \/ j = S k -> clock (S k) (state_at (S k)) j i u = u.
Proof.
  intros Hj. unfold clock. destruct (Nat.ltb_spec j (S k)); [|reflexivity].
  replace j with k by lia. simpl. rewrite Nat.eqb_refl.
  apply Rmin_left, Rle_trans with (time_at k); [exact Hu | now apply expiry_later].
Qed.

(** The requests of the lot pass to batch (k, i) if it is served, and else to the next lot. *)
Lemma lot_passed_on j q : j = k \/ j = S k -> leq (arrival q) (time_at k) = true ->
  in_batch (state_at (S k)) j i q = eqb is_served (j =? k) && in_batch (state_at k) k i q.
Proof.
  intros Hj Harrived. unfold in_batch. cbn [state_before turn after_service].
  unfold ordered, in_lot, in_batch. rewrite Harrived, Nat.eqb_refl.
  destruct (Nat.eqb_spec (item q) i) as [-> | _]; [|now rewrite !andb_false_r].
  fold is_served. pose proof (turn_le k q) as Hturn. apply eq_true_iff_eq.
  destruct (Nat.eqb_spec (turn (state_at k) q) k), is_served, (Nat.eqb_spec j k);
    cbn [andb negb eqb]; as_prop; intuition lia.
Qed.

(** So does the lot's mass, as the requests that have not arrived have no delay. *)
Lemma lot_mass_passed_on j : j = k \/ j = S k ->
  batch_mass (S k) (state_at (S k)) j i u =
  if eqb is_served (j =? k) then batch_mass k (state_at k) k i u else 0.
Proof.
  intros Hj. unfold batch_mass. rewrite new_clock_runs by exact Hj.
  transitivity (sum requests (fun q => eqb is_served (j =? k) && in_batch (state_at k) k i q)
                             (fun q => delay q u)).
  - apply sum_eq. intros q Hq.
    destruct (leq (arrival q) (time_at k)) eqn:Harrived; [now rewrite lot_passed_on|].
    as_prop in Harrived. rewrite (delay_zero X Hvalid) by (auto; lra).
    now destruct (in_batch _ j i q), (_ && _).
  - unfold clock. rewrite Nat.ltb_irrefl. destruct (eqb _ _); [reflexivity | now apply sum_empty].
Qed.
End OneService.

(** So the states before and after service [k] agree on the buckets up to that time. *)
Lemma poured_kept k l u : (k < N)%nat -> is_level l -> u <= time_at k ->
  poured (S k) (state_at (S k)) l u = poured k (state_at k) l u.
Proof.
  intros Hk Hl Hu. unfold poured. rewrite !sum_all_next, Rplus_assoc, <- sum_plus. f_equal.
  - apply sum_ext. intros j Hj _. apply sum_ext. intros i _ _. now rewrite old_mass_kept.
  - apply sum_ext. intros i Hi _. rewrite !lot_mass_passed_on, Nat.eqb_refl by auto.
    destruct (Nat.eqb_spec (S k) k); [lia|].
    pose proof (share_zero l (weight i) 0 (ripe_mass_nonneg Hvalid l i Hl Hi)) as Hnothing.
    destruct (_ || _); simpl; lra.
Qed.

(** ** Every state agrees with the last one *)

(** The time [u] is not past service [k], if there is such a service. *)
Definition not_past k u : Prop := (k <= N)%nat /\ ((k < N)%nat -> u <= time_at k).

(** The time of service [k] is not past it. *)
Lemma not_past_itself k : (k < N)%nat -> not_past k (time_at k).
Proof. split; [lia | intros _; lra]. Qed.

(** Up to service [k], the state before it has the buckets of the last state. *)
Lemma poured_is_inflow k l u : not_past k u -> is_level l -> poured k (state_at k) l u = inflow l u.
Proof.
  intros [Hk Hu] Hl.
  enough (Hlater : forall k', (k <= k')%nat -> (k' <= N)%nat ->
                              poured k (state_at k) l u = poured k' (state_at k') l u) by auto.
  intros k' Hle. induction Hle as [|k' Hle IH]; intros Hk'; [reflexivity|].
  rewrite poured_kept; [apply IH; lia | lia | exact Hl |].
  apply Rle_trans with (time_at k); [apply Hu | apply times_monotone]; lia.
Qed.

(** Up to service [k], the state before it has the live batches of the last state. *)
Lemma live_iff k q u : not_past k u -> live k (state_at k) q u <-> lives (turn_of q) (item q) u.
Proof.
  intros [Hk Hu]. unfold live. rewrite (earlier_turn k N q Hk).
  destruct (le_lt_dec k (turn_of q)) as [Hwaits | Hserved].
  - split; [|lia]. intros _ Hturn. apply (lives_while_waiting k); auto. apply Hu. lia.
  - unfold lives. rewrite Nat.min_r, !ending_iff by lia. split.
    + intros Hlive _. destruct (Hlive Hserved) as [Hexpiry Hearlier]. split; [exact Hexpiry|].
      intros b Hb Hlevel. destruct (le_lt_dec k b); [|apply Hearlier; lia].
      apply Rle_trans with (time_at k); [apply Hu | apply times_monotone]; lia.
    + intros Hlive _. destruct Hlive as [Hexpiry Hall]; [lia|]. split; [exact Hexpiry|].
      intros b Hb. apply Hall. lia.
Qed.

(** ** The inflow *)

(** No inflow is negative. *)
Lemma inflow_nonneg l u : 0 <= inflow l u.
Proof. apply sum_nonneg. intros j _ _. apply sum_nonneg. intros i _ _. apply share_nonneg. Qed.

(** The inflow never falls. *)
Lemma inflow_monotone l u v : u <= v -> inflow l u <= inflow l v.
Proof.
  intros Hle. apply sum_mono. intros j _ _. apply sum_mono. intros i _ _.
  now apply share_monotone, mass_monotone.
Qed.

(** The inflow never jumps. *)
Lemma inflow_continuous l : continuity (inflow l).
Proof.
  apply (sum_continuous _ _ (fun j u => sum items all _)). intros j _.
  apply (sum_continuous _ _ (fun i u => share l _ _)). intros i _.
  apply share_continuous, mass_continuous.
Qed.

(** The inflow grows by at least what one batch's share does. *)
Lemma inflow_of_one_batch l j i u v : (j <= N)%nat -> (i < items)%nat -> u <= v ->
  share l (weight i) (mass j i v) - share l (weight i) (mass j i u) <= inflow l v - inflow l u.
Proof.
  intros Hj Hi Hle.
  set (growth j i := share l (weight i) (mass j i v) - share l (weight i) (mass j i u)).
  assert (Hgrows : forall j i, 0 <= growth j i).
  { intros j' i'. apply Rge_le, Rge_minus, Rle_ge. now apply share_monotone, mass_monotone. }
  apply Rle_trans with (sum (S N) all (fun j => sum items all (growth j))).
  - apply Rle_trans with (sum items all (growth j)); [now apply (sum_term _ _ (growth j))|].
    apply (sum_term _ _ (fun j => sum items all (growth j))); [|lia | reflexivity].
    intros j' _ _. now apply sum_nonneg.
  - unfold poured. rewrite <- sum_minus. apply sum_mono. intros j' _ _.
    unfold growth. rewrite sum_minus. lra.
Qed.

(** Bucket [l] was last emptied no later than [u]. *)
Lemma emptied_le k l u : (k <= N)%nat -> is_level l ->
  (forall j, (j < k)%nat -> (l <= level_at j)%nat -> time_at j <= u) ->
  emptied_at k l <= inflow l u.
Proof.
  intros Hk Hl. induction k as [|k IH]; intros Hearlier; simpl; [apply inflow_nonneg|].
  destruct (Nat.leb_spec l (level_at k)); [|apply IH; [lia | auto]].
  rewrite poured_is_inflow by auto using not_past_itself. auto using inflow_monotone.
Qed.

(** ** Firing *)

(** Service [k] is the first at or after the time [u], and [k = N] if there is none. *)
Definition comes_next u k : Prop := not_past k u /\ forall j, (j < k)%nat -> time_at j < u.

(** Every time has its place among the services. *)
Lemma some_service_comes_next u : exists k, comes_next u k.
Proof.
  exists (lowest N (fun k => leq u (time_at k))). repeat split.
  - apply lowest_le.
  - now intros Hmember%lowest_is_member%leq_true.
  - intros j Hj. apply Rnot_le_lt. intros Hle%leq_true.
    apply (lowest_is_least N (fun k => leq u (time_at k))) in Hle. lia.
Qed.

(** A level that fires is answered at once by a service of that level or more. *)
Lemma firing_is_answered k l u : (k < N)%nat -> comes_next u k -> fires k (state_at k) l u ->
  time_at k = u /\ (l <= level_at k)%nat.
Proof.
  intros Hk [[_ Hu] Hearlier] Hfires. pose proof (services_follow_rule k Hk) as Hrule.
  destruct (Hu Hk) as [Hsooner | ->].
  - destruct (proj2 (time_is_earliest _ _ Hrule) u Hsooner). split; eauto.
  - split; [reflexivity | now apply (level_is_highest _ _ Hrule)].
Qed.

(** The filling of service [k] is what its bucket holds.  The service is full or due. *)
Definition filling k : R := inflow (level_at k) (time_at k) - emptied_at k (level_at k).
Definition is_full k : bool := leq (capacity (level_at k)) (filling k).

(** No bucket holds less than nothing. *)
Lemma filling_nonneg k : (k < N)%nat -> 0 <= filling k.
Proof.
  intros Hk. apply Rge_le, Rge_minus, Rle_ge, emptied_le; [lia | now apply level_at_is_level|].
  intros j Hj _. apply times_monotone. lia.
Qed.

(** Service [j] is the predecessor of service [k], which is at one of the alarms that [j] set. *)
Record predecessor j k : Prop := {
  predecessor_is_earlier : (j < k < N)%nat;
  predecessor_level : level_at j = level_at k;
  predecessor_is_last : quiet (level_at k) j k;
  predecessor_alarm : exists q, (q < requests)%nat /\ left_at j q /\
    ripening_at j (item q) = time_at k /\ lives (turn_of q) (item q) (time_at k) }.

(** A due service is fired by an alarm, which its predecessor set. *)
Lemma due_has_predecessor k : (k < N)%nat -> is_full k = false -> exists j, predecessor j k.
Proof.
  intros Hk Hdue%leq_false.
  destruct (level_fires _ _ (services_follow_rule k Hk)) as [Hl [Hfull | Halarm]].
  - unfold bucket in Hfull. rewrite poured_is_inflow in Hfull by auto using not_past_itself.
    unfold filling in Hdue. lra.
  - destruct Halarm as (q & Hq & Hlive & (j & Hj & Hlevel & Hquiet & Hleft & Htime)%alarm_origin).
    apply live_iff in Hlive; [|now apply not_past_itself]. exists j. split; eauto.
Qed.
End Buckets.
