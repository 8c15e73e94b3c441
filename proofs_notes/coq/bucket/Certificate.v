(** * The numbers b_q are a lower bound

    The section "B is at most the optimum" of proofs_notes/bucket-rule.md. *)
From Coq Require Import Classical.
From JRP Require Export bucket.WholeRuns bucket.Prefix.

(** The number b_q. *)
Notation final_delay q := (delay q (end_of (turn_of q) (item q))).

Section Certificate.
Context {X : instance} {Part : initial_part}.
Let Hvalid := instance_valid.
Hypothesis Hwhole : is_whole.

(** ** The alarms' promise *)

(** The requests of batch (j, i) that have arrived by [s], and the sum o(U) of their b_q. *)
Definition present s j i q : bool := member j i q && leq (arrival q) s.
Definition owed s j i : R := sum requests (present s j i) (fun q => delay q (end_of j i)).

(** More requests are present at a later time. *)
Lemma owed_monotone s s' j i : s <= s' -> owed s j i <= owed s' j i.
Proof.
  intros Hle. apply sum_subset; [intros; now apply delay_is_nonneg|].
  intros q _. unfold present. as_prop. intuition lra.
Qed.

(** The sum o(U) is at most the final mass of U. *)
Lemma owed_le_mass s j i u : (j < N)%nat -> end_of j i <= u -> owed s j i <= mass j i u.
Proof.
  intros Hj Hended. rewrite mass_after_end by assumption.
  apply sum_subset; [intros; now apply delay_is_nonneg|]. now intros q _ [Hmember _]%andb_true_iff.
Qed.

(** A lot that outlives no later service of the level of [k] or more ends by its alarm. *)
Lemma last_alarm_bounds_owed k j i : (k < j < N)%nat -> (i < items)%nat ->
  (forall b, (k < b < N)%nat -> (level_at k <= level_at b)%nat -> end_of j i <= time_at b) ->
  owed (time_at k) j i <= ripe_height (level_at k) * weight i.
Proof.
  intros Hj Hi Hlast. destruct (bool_dec (any requests (present (time_at k) j i)) false)
    as [Hnone | Hsome%not_false_is_true].
  { rewrite any_false in Hnone. unfold owed. rewrite sum_empty by (intros q Hq; now rewrite Hnone).
    apply (ripe_mass_nonneg Hvalid); [apply level_at_is_level; lia | exact Hi]. }
  apply any_true in Hsome as (q & Hq & [[Hturn <-]%member_iff Harrived%leq_true]%andb_true_iff).
  assert (Hleft : left_at k q) by (apply left_iff; [|split]; auto; lia).
  assert (Hends : end_of j (item q) <= ripening_at k (item q)).
  { apply Rnot_lt_le. intros Hlater.
    destruct (alarm_is_heeded Hwhole k q) as (b & Hb & Hlevel & Htime); auto; [lia | |].
    - intros _. rewrite Hturn. lra.
    - specialize (Hlast b Hb Hlevel). lra. }
  destruct (ripening_spec k (item q) ltac:(lia) (proj1 (left_lot k q Hq Hleft))) as [_ <-].
  eapply Rle_trans; [|apply lot_mass_monotone, Hends].
  apply sum_subset; [intros; now apply delay_is_nonneg|].
  intros q' _ [[Hturn' Hitem]%member_iff Harrived'%leq_true]%andb_true_iff.
  apply lot_iff; [lia|]. repeat split; auto. lia.
Qed.

(** If a batch outlives a service of level [l] or more, those of its requests that had arrived
    by then have b_q that add up to at most p_l w. *)
Lemma alarms_promise k l j i : (k < N)%nat -> (1 <= l <= level_at k)%nat -> (j < N)%nat ->
  (i < items)%nat -> time_at k < end_of j i -> owed (time_at k) j i <= ripe_height l * weight i.
Proof.
  induction k as [k IH] using (well_founded_ind (Nat.gt_wf N)). intros Hk Hl Hj Hi Hsurvives.
  destruct (le_lt_dec j k) as [Hserved | Hwaits].
  { destruct (surviving_ghost j k i) as [Htaken Hlevel]; auto.
    eapply Rle_trans; [apply owed_le_mass; [exact Hj | apply Rle_refl]|].
    eapply Rle_trans; [now apply ghost_is_low|].
    apply (ripe_mass_falls Hvalid); [lia | now apply level_at_is_level | exact Hi]. }
  destruct (classic (exists b, (k < b < N)%nat /\ (level_at k <= level_at b)%nat /\
                               time_at b < end_of j i)) as [(b & Hb & Hlevel & Htime) | Hnone].
  - eapply Rle_trans; [apply owed_monotone, (times_monotone k b); lia|]. apply IH; auto; lia.
  - eapply Rle_trans; [apply last_alarm_bounds_owed; auto|].
    + intros b Hb Hlevel. apply Rnot_lt_le. intros Hsooner. eauto.
    + apply (ripe_mass_falls Hvalid); [lia | now apply level_at_is_level | exact Hi].
Qed.

(** ** The part above p_m w *)

Variables (s : R) (chosen : nat -> bool).

(** The batches U that matter: of a chosen item, with a request present, and ending after [s]. *)
Definition matters j i : bool :=
  chosen i && any requests (present s j i) && negb (leq (end_of j i) s).

(** Such a batch is live after [s]. *)
Lemma matters_ends_later j i : matters j i = true -> s < end_of j i.
Proof. unfold matters. now as_prop. Qed.

(** The filling of bucket [l] that is under way at [s] starts at a time [u]. *)
Lemma filling_starts l n : is_level l -> (n <= N)%nat -> exists u, u <= s /\
  (forall k, (k < n)%nat -> (l <= level_at k)%nat -> ~ u < time_at k <= s) /\
  (forall j i, (i < items)%nat -> matters j i = true -> mass j i u <= ripe_height l * weight i).
Proof.
  intros Hl. induction n as [|n IH]; intros Hn.
  - destruct (finite_bounds requests arrival) as (low & _high & Hlow).
    exists (Rmin low s). split; [apply Rmin_r|]. split; [lia|]. intros j i Hi _.
    unfold batch_mass. rewrite sum_zero; [now apply ripe_mass_nonneg|]. intros q Hq _.
    apply Hvalid; [exact Hq|]. specialize (Hlow q Hq). unfold clock. destruct (j <? N); minmax.
  - destruct (classic ((l <= level_at n)%nat /\ time_at n <= s)) as [[Hlevel Htime] | Hother].
    + exists (time_at n). split; [exact Htime|]. split.
      * intros k Hk _. pose proof (times_monotone k n ltac:(lia)) as Hearlier. lra.
      * intros j i Hi Hlater%matters_ends_later. destruct Hl as [Hlow _].
        apply survivor_is_low; auto. intros _. lra.
    + destruct IH as (u & Hu & Hquiet & Hlow); [lia|]. exists u. repeat split; auto.
      intros k [Hk | ->]%le_S_n%Nat.lt_eq_cases; [auto | tauto].
Qed.

(** That filling ends at a time [v]. *)
Lemma filling_ends l n : is_level l -> (n <= N)%nat -> exists v, s <= v /\
  (forall k, (k < n)%nat -> (l <= level_at k)%nat -> ~ s < time_at k < v) /\
  (forall j i, (j < N)%nat -> (i < items)%nat ->
     owed s j i <= mass j i v \/ owed s j i <= ripe_height l * weight i).
Proof.
  intros [Hl _]. induction n as [|n IH]; intros Hn.
  - destruct (finite_bounds requests (fun q => end_of (turn_of q) (item q)))
      as (_low & high & Hhigh).
    exists (Rmax high s). split; [apply Rmax_r|]. split; [lia|]. intros j i Hj _. left.
    eapply Rle_trans; [apply (owed_le_mass s j i _ Hj (Rle_refl _))|]. apply sum_mono.
    intros q Hq [<- <-]%member_iff. apply Hvalid; [exact Hq|]. specialize (Hhigh q Hq).
    unfold clock. destruct (Nat.ltb_spec (turn_of q) N); minmax.
  - destruct IH as (v & Hv & Hquiet & Hcounted); [lia|].
    destruct (classic ((l <= level_at n)%nat /\ s < time_at n < v)) as [[Hlevel Htime] | Hother].
    + exists (time_at n). split; [lra|]. split.
      * intros k [Hk | ->]%le_S_n%Nat.lt_eq_cases Hhigh; [specialize (Hquiet k Hk Hhigh)|]; lra.
      * intros j i Hj Hi. destruct (Rle_lt_dec (end_of j i) (time_at n)) as [Hended | Hsurvives].
        -- left. now apply owed_le_mass.
        -- right. apply Rle_trans with (owed (time_at n) j i); [apply owed_monotone; lra|].
           now apply alarms_promise.
    + exists v. repeat split; auto. intros k [Hk | ->]%le_S_n%Nat.lt_eq_cases; [auto | tauto].
Qed.

(** The shares of level [l] of the masses o(U) all lie in that filling. *)
Lemma shares_fit_in_bucket l : is_level l ->
  sum N all (fun j => sum items (matters j) (fun i => share l (weight i) (owed s j i)))
  <= capacity l.
Proof.
  intros Hl. destruct (filling_starts l N Hl (le_n N)) as (u & Hu & Hquiet_before & Hlow).
  destruct (filling_ends l N Hl (le_n N)) as (v & Hv & Hquiet_after & Hcounted).
  assert (Hbounded : inflow l v <= inflow l u + capacity l).
  { apply no_overflow; auto. intros k Hk Hlevel.
    specialize (Hquiet_before k Hk Hlevel). specialize (Hquiet_after k Hk Hlevel). lra. }
  apply Rle_trans with (inflow l v - inflow l u); [|lra].
  assert (Hgrows : forall j i, share l (weight i) (mass j i u) <= share l (weight i) (mass j i v)).
  { intros j i. apply share_monotone, mass_monotone. lra. }
  unfold poured. rewrite <- sum_minus, sum_all_next, <- (Rplus_0_r (sum N all _)) at 1.
  apply Rplus_le_compat; [|apply Rge_le, Rge_minus, Rle_ge, sum_mono; auto].
  apply sum_mono. intros j Hj _. rewrite <- sum_minus. apply sum_le. intros i Hi. simpl.
  specialize (Hgrows j i). destruct (matters j i) eqn:Hmatters; [|lra].
  rewrite (share_zero _ _ (mass j i u)), Rminus_0_r by auto.
  destruct (Hcounted j i Hj Hi) as [Hin_mass | Hno_share]; [now apply share_monotone|].
  rewrite share_zero by exact Hno_share. apply share_nonneg.
Qed.

(** The parts above p_m w add up to at most c_1 + ... + c_m. *)
Lemma upper_parts m : is_level m ->
  sum N all (fun j => sum items (matters j)
    (fun i => Rmax 0 (owed s j i - ripe_height m * weight i))) <= 8 / 9 * sigma m.
Proof.
  intros Hm. rewrite <- sum_of_capacities by apply Hm.
  eapply Rle_trans; [|apply sum_mono; intros l Hl _; apply shares_fit_in_bucket;
                      destruct Hm; split; lia].
  rewrite sum_swap. apply sum_mono. intros j _ _. rewrite sum_swap. apply sum_mono.
  intros i Hi _. rewrite sum_of_shares by assumption. lra.
Qed.

(** ** The part below p_m w *)

(** The weight x, and the services that have been made by [s]. *)
Definition chosen_weight : R := sum items chosen weight.
Definition served_by_s j : bool := leq (time_at j) s.

(** Each item has at most one lot at [s]. *)
Lemma lots_weight :
  sum N (fun j => negb (served_by_s j)) (fun j => sum items (matters j) weight) <= chosen_weight.
Proof.
  apply sum_charge.
  - intros i Hi _. now apply Rlt_le, Hvalid.
  - intros j i _ _ _. unfold matters. now as_prop.
  - intros j j' i Hj _. unfold matters, served_by_s. as_prop. rewrite !any_true.
    intros Hlater _ [[_ (q & _ & Hq)] _] [[_ (q' & _ & Hq')] _]. unfold present in Hq, Hq'.
    as_prop in Hq. as_prop in Hq'. rewrite member_iff in Hq, Hq'.
    enough (turn_of q = turn_of q') by lia.
    apply (lot_stays_together j i); try apply lot_iff; repeat split; (lia || lra).
Qed.

(** The weight of the ghosts of level [l] at [s]. *)
Definition ghosts_weight l : R :=
  sum N (fun j => served_by_s j && (level_at j =? l)) (fun j => sum items (matters j) weight).

(** (F3) The ghosts of level [l] at [s] all come from one service. *)
Lemma ghosts_of_one_service l c a : 0 <= c ->
  (forall j, (j < N)%nat -> time_at j <= s -> level_at j = l ->
     a * sum items (matters j) weight <= c) ->
  a * ghosts_weight l <= c.
Proof.
  intros Hc Hone. unfold ghosts_weight. rewrite <- sum_scale. apply sum_last; [exact Hc|].
  intros k Hk Hghosts. unfold served_by_s in *. as_prop in Hghosts.
  rewrite sum_zero, Rplus_0_l; [now apply Hone|]. intros j Hj Hearlier. as_prop in Hearlier.
  rewrite sum_empty; [lra|]. intros i _ Hlater%matters_ends_later.
  pose proof (ends_by_service j k i ltac:(lia) ltac:(lia)) as Hended. lra.
Qed.

(** A batch that matters and has been served is a ghost. *)
Lemma matters_was_taken j i : (j < N)%nat -> time_at j <= s -> matters j i = true ->
  taken_at j i = true.
Proof. intros Hj Htime Hlater%matters_ends_later. apply ghost_was_taken; [exact Hj | lra]. Qed.

(** (F3) An item has at most one ghost of each level. *)
Lemma ghosts_are_chosen l : ghosts_weight l <= chosen_weight.
Proof.
  rewrite <- (Rmult_1_l (ghosts_weight l)).
  apply ghosts_of_one_service; [now apply weights_nonneg|].
  intros j _ _ _. rewrite Rmult_1_l. apply sum_subset; [intros i Hi _; now apply Rlt_le, Hvalid|].
  intros i _. unfold matters. now as_prop.
Qed.

(** (F3) The ghosts of level [l] have a weight W with delta_l W <= sigma_l. *)
Lemma ghosts_are_light l : is_level l -> delta l * ghosts_weight l <= sigma l.
Proof.
  intros Hl. apply ghosts_of_one_service; [now apply Rlt_le, level_sigma_positive|].
  intros j Hj Htime <-. eapply Rle_trans; [|now apply taken_weight_is_light].
  apply Rmult_le_compat_l; [now apply level_delta_nonneg|].
  apply sum_subset; [intros i Hi _; now apply Rlt_le, Hvalid | auto using matters_was_taken].
Qed.

(** That weight is not negative. *)
Lemma ghosts_weight_nonneg l : 0 <= ghosts_weight l.
Proof. apply sum_nonneg. intros j _ _. now apply weights_nonneg. Qed.

(** The ghosts of the levels below [S n]: a geometric series with the ratio 1/4. *)
Lemma low_ghosts n : (n < L)%nat ->
  delta (S n) * sum n all (fun l => ghosts_weight (S l)) <= sigma (S n) / 3.
Proof.
  induction n as [|n IH]; intros Hn; [pose proof (sigma_first X Hvalid) as Hsigma; simpl; lra|].
  assert (Hnonneg : 0 <= sum (S n) all (fun l => ghosts_weight (S l))).
  { apply sum_nonneg. auto using ghosts_weight_nonneg. }
  rewrite sum_all_next in *. specialize (IH ltac:(lia)).
  pose proof (ghosts_are_light (S n) ltac:(split; lia)) as Hlight.
  destruct (higher_level Hvalid (S n) (S (S n))) as [Hdoubles Hhalves]; [lia | lia | nra].
Qed.

(** The ghosts of all levels up to [n]; the levels from [m] on give a series with ratio 1/2. *)
Lemma all_ghosts m n : (1 <= m)%nat -> (m <= n)%nat -> (n <= L)%nat ->
  sum n all (fun l => ripe_height (Nat.max (S l) m) * ghosts_weight (S l))
  <= sigma m / 9 + (2 * ripe_height m - ripe_height n) * chosen_weight.
Proof.
  intros Hm Hle. induction Hle as [|n Hle IH]; intros Hn.
  - rewrite (sum_ext _ _ _ (fun l => ripe_height m * ghosts_weight (S l)))
      by (intros l Hl _; now rewrite Nat.max_r by lia).
    destruct m as [|m]; [lia|]. rewrite sum_scale, sum_all_next.
    pose proof (low_ghosts m Hn) as Hlow. pose proof (ghosts_are_chosen (S m)) as Hchosen.
    pose proof (level_delta_nonneg Hvalid (S m) (conj Hm Hn)) as Hdelta. unfold ripe_height. nra.
  - rewrite sum_all_next, Nat.max_l by lia. specialize (IH ltac:(lia)).
    pose proof (ghosts_are_chosen (S n)) as Hchosen.
    pose proof (ghosts_weight_nonneg (S n)) as Hnonneg.
    pose proof (level_delta_nonneg Hvalid (S n) ltac:(split; lia)) as Hdelta.
    pose proof (delta_halves X Hvalid n ltac:(lia)) as Hhalves. unfold ripe_height in *. nra.
Qed.

(** The parts below p_m w of the batches that service [j] serves. *)
Definition lower_part m j : R :=
  sum items (matters j) (fun i => Rmin (owed s j i) (ripe_height m * weight i)).

(** By (F1), a ghost of level [l] gives at most the lesser of p_l w and p_m w. *)
Lemma lower_parts_of_ghosts m : sum N served_by_s (lower_part m)
  <= sum L all (fun l => ripe_height (Nat.max (S l) m) * ghosts_weight (S l)).
Proof.
  rewrite <- (sum_group N L served_by_s _ (fun j => level_at j - 1)%nat)
    by (intros j [Hlow Hhigh]%level_at_is_level _; lia).
  apply sum_mono. intros l _ _. unfold ghosts_weight. rewrite <- sum_scale. apply sum_le.
  intros j Hj. destruct (level_at_is_level j Hj) as [Hlow _].
  destruct (served_by_s j) eqn:Hserved; [apply leq_true in Hserved | simpl; lra].
  destruct (Nat.eqb_spec (level_at j - 1) l),
    (Nat.eqb_spec (level_at j) (S l)) as [Hlevel | Hother];
    cbn [andb]; try lia; try lra.
  rewrite <- Hlevel, <- sum_scale. apply sum_mono. intros i _ Hmatters.
  apply Nat.max_case; [|apply Rmin_r]. eapply Rle_trans; [apply Rmin_l|].
  eapply Rle_trans; [apply (owed_le_mass s j i _ Hj (Rle_refl _))|].
  apply ghost_is_low; auto using matters_was_taken.
Qed.

(** The parts below p_m w add up to at most sigma_m / 9 + 3 p_m x. *)
Lemma lower_parts m : is_level m ->
  sum N all (lower_part m) <= sigma m / 9 + delta m * chosen_weight.
Proof.
  intros Hm. rewrite (sum_split _ _ served_by_s). simpl.
  assert (Hlots : sum N (fun j => negb (served_by_s j)) (lower_part m)
                  <= ripe_height m * chosen_weight).
  { eapply Rle_trans;
      [|apply Rmult_le_compat_l; [now apply ripe_height_nonneg | apply lots_weight]].
    rewrite <- sum_scale. apply sum_mono. intros j _ _.
    rewrite <- sum_scale. apply sum_mono. intros i _ _. apply Rmin_r. }
  pose proof (lower_parts_of_ghosts m) as Hghosts.
  pose proof (all_ghosts m L (proj1 Hm) (proj2 Hm) (le_n L)) as Hseries.
  assert (Hrest : 0 <= delta L * chosen_weight).
  { apply Rmult_le_pos; [apply Hvalid | now apply weights_nonneg]. }
  change (fun k => served_by_s k) with served_by_s. unfold ripe_height in *. lra.
Qed.

(** ** Inequality (1) *)

Hypothesis Hunbounded : unbounded X.

(** Only the batches that matter have requests whose b_q exceeds their delay at [s]. *)
Lemma excess_is_owed :
  sum requests (fun q => chosen (item q) && leq (arrival q) s)
    (fun q => Rmax 0 (final_delay q - delay q s))
  <= sum N all (fun j => sum items (matters j) (owed s j)).
Proof.
  rewrite <- (sum_group requests N _ _ turn_of) by auto using every_request_is_served.
  apply sum_mono. intros j _ _. rewrite <- (sum_group requests items _ _ item)
    by (intros q Hq _; now apply Hvalid).
  apply sum_le. intros i _. simpl. destruct (matters j i) eqn:Hmatters.
  - apply sum_le. intros q Hq. pose proof (delay_is_nonneg Hvalid q (end_of j i) Hq) as Hfinal.
    pose proof (delay_is_nonneg Hvalid q s Hq) as Hnow. unfold present, in_batch.
    destruct (chosen _), (leq _ s), (Nat.eqb_spec (turn_of q) j) as [-> | _],
      (Nat.eqb_spec (item q) i) as [-> | _]; simpl; minmax.
  - rewrite sum_zero; [lra|]. intros q Hq. as_prop. intros [[[Hchosen Harrived] <-] <-].
    unfold matters in Hmatters. rewrite Hchosen, (any_intro _ _ q Hq) in Hmatters
      by (unfold present, in_batch; now as_prop).
    simpl in Hmatters. as_prop in Hmatters.
    pose proof (delay_monotone X Hvalid q _ _ Hq Hmatters) as Hended. minmax.
Qed.

(** The b_q are a certificate: no order, at any time and level, is overpaid. *)
Theorem certificate_is_feasible m : is_level m ->
  sum requests (fun q => chosen (item q) && leq (arrival q) s)
    (fun q => Rmax 0 (final_delay q - delay q s))
  <= sigma m + delta m * sum items chosen weight.
Proof.
  intros Hm. eapply Rle_trans; [apply excess_is_owed|].
  pose proof (Rplus_le_compat _ _ _ _ (upper_parts m Hm) (lower_parts m Hm)) as Hparts.
  rewrite <- sum_plus in Hparts. fold chosen_weight.
  rewrite (sum_ext _ _ _ (fun j => sum items (matters j) (owed s j))) in Hparts; [lra|].
  intros j _ _. unfold lower_part. rewrite <- sum_plus. apply sum_ext. intros i _ _. minmax.
Qed.
End Certificate.
