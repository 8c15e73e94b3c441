(** * Whole runs

    In a whole run nothing fires after the last service.  So no bucket overflows, every alarm is
    heeded, and every request is served. *)
From Coq Require Import Classical.
From JRP Require Export bucket.Count.

Section WholeRuns.
Context {X : instance} {Part : initial_part}.
Let Hvalid := instance_valid.

(** The initial part is the whole run. *)
Definition is_whole : Prop := forall u, ~ service_is_called history N u.
Hypothesis Hwhole : is_whole.

(** A level that fires gets a service, even after all the others. *)
Lemma firing_gets_a_service k l u : comes_next u k -> fires k (state_at k) l u ->
  (k < N)%nat /\ time_at k = u /\ (l <= level_at k)%nat.
Proof.
  intros Hnext Hfires. destruct (Nat.eq_dec k N) as [-> | Hother].
  - destruct (Hwhole u). split; [apply Hnext | now exists l].
  - assert (Hk : (k < N)%nat) by (destruct Hnext as [[Hk _] _]; lia).
    split; [exact Hk | now apply firing_is_answered].
Qed.

(** At most c_l enters bucket [l] in a stretch with no service of level [l] or more inside it. *)
Lemma no_overflow l u v : is_level l ->
  (forall k, (k < N)%nat -> (l <= level_at k)%nat -> ~ u < time_at k < v) ->
  inflow l v <= inflow l u + capacity l.
Proof.
  intros Hl Hquiet. pose proof (capacity_positive Hvalid l Hl) as Hcapacity.
  destruct (Rle_lt_dec v u) as [Hempty%(inflow_monotone l) | Hless]; [lra|].
  apply (left_limit _ u); [apply inflow_continuous | exact Hless |].
  intros w Hw. apply Rnot_le_lt. intros Hfilled. destruct (some_service_comes_next w) as [k Hnext].
  destruct (firing_gets_a_service k l w Hnext) as (Hk & Htime & Hlevel).
  - split; [exact Hl|]. left. unfold bucket. rewrite poured_is_inflow by (auto; apply Hnext).
    enough (emptied_at k l <= inflow l u) by lra. destruct Hnext as [[Hk _] Hearlier].
    apply emptied_le; auto. intros j Hj Hlevel.
    specialize (Hquiet j ltac:(lia) Hlevel). specialize (Hearlier j Hj). lra.
  - apply (Hquiet k Hk Hlevel). lra.
Qed.

(** If a batch is live at its alarm, a service of the alarm's level or more has come by then. *)
Lemma alarm_is_heeded j q : (j < N)%nat -> (q < requests)%nat -> left_at j q ->
  lives (turn_of q) (item q) (ripening_at j (item q)) ->
  exists k, (j < k < N)%nat /\ (level_at j <= level_at k)%nat /\
            time_at k <= ripening_at j (item q).
Proof.
  intros Hj Hq Hleft Hlive. apply NNPP. intros Hnone.
  destruct (ripening_spec j (item q) Hj (proj1 (left_lot j q Hq Hleft))) as [Hlater _].
  destruct (some_service_comes_next (ripening_at j (item q))) as [k Hnext].
  pose proof Hnext as [[Hk Hnot_past] Hearlier].
  assert (Hjk : (j < k)%nat).
  { apply Nat.nle_gt. intros Hle. pose proof (times_monotone k j ltac:(lia)) as Htimes.
    specialize (Hnot_past ltac:(lia)). lra. }
  destruct (firing_gets_a_service k (level_at j) _ Hnext) as (Hk' & Htime & Hlevel).
  - split; [now apply level_at_is_level|]. right. exists q.
    split; [exact Hq|]. split; [now apply live_iff|]. apply alarm_stays; auto.
    intros b Hb. apply Nat.nle_gt. intros Hlevel. apply Hnone. exists b.
    repeat split; try lia. apply Rlt_le, Hearlier. lia.
  - apply Hnone. exists k. repeat split; try lia. lra.
Qed.

(** A request that waited for ever would make bucket 1 overflow. *)
Theorem every_request_is_served q : unbounded X -> (q < requests)%nat -> (turn_of q < N)%nat.
Proof.
  intros Hunbounded Hq. apply Nat.nle_gt. intros Hwaits.
  assert (Hturn : turn_of q = N) by (pose proof (turn_le N q); lia).
  assert (Hl : is_level 1) by (split; [lia | apply Hvalid]).
  destruct (finite_bounds N (fun k => time_at k)) as (_low & u & Hafter).
  set (w := weight (item q)).
  destruct (Hunbounded q (ripe_height 1 * w + inflow 1 u + capacity 1 + 1) Hq) as [v Hlarge].
  assert (Hbounded : inflow 1 v <= inflow 1 u + capacity 1).
  { apply no_overflow; [exact Hl|]. intros k Hk _. specialize (Hafter k Hk). lra. }
  assert (Hmass : delay q v <= mass N (item q) v).
  { rewrite mass_while_live by (unfold lives; lia).
    apply (sum_term _ _ (fun q => delay q v)); auto using delay_is_nonneg. now apply member_iff. }
  assert (Hshare : share 1 w (mass N (item q) v) <= inflow 1 v).
  { unfold poured. rewrite sum_all_next, <- (Rplus_0_l (share _ _ _)). apply Rplus_le_compat.
    - apply sum_nonneg. intros j _ _. apply sum_nonneg. auto using share_nonneg.
    - apply (sum_term _ _ (fun i => share 1 (weight i) (mass N i v)));
        auto using share_nonneg, item_known. }
  unfold share in Hshare. simpl in Hshare. minmax.
Qed.
End WholeRuns.
