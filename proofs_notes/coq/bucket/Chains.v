(** * What happens between a due service and its predecessor

    The four cases in the section "The cost" of proofs_notes/bucket-rule.md. *)
From JRP Require Export bucket.Count bucket.Prefix.

Section Chains.
Context {X : instance} {Part : initial_part}.
Let Hvalid := instance_valid.

(** Going back from predecessor to predecessor reaches a full service, and passes no service
    [a] of a higher level. *)
Lemma chain_starts_full a k : (a < k < N)%nat -> (level_at k < level_at a)%nat ->
  exists b, (a < b <= k)%nat /\ level_at b = level_at k /\ is_full b = true.
Proof.
  induction k as [k IH] using lt_wf_ind. intros Hk Hlower.
  destruct (is_full k) eqn:Hkind; [exists k; intuition lia|].
  destruct (due_has_predecessor k ltac:(lia) Hkind) as [j [Hj Hlevel Hquiet _]].
  assert (Hafter : (a < j)%nat).
  { specialize (Hquiet a). destruct (Nat.eq_dec a j) as [-> | Hother]; lia. }
  destruct (IH j) as (b & Hb & Hsame & Hfull); try lia. exists b. intuition lia.
Qed.

(** The next service of the level [l] or more after [j], given that [k] is such a service. *)
Lemma next_service_exists l j k : (j < k)%nat -> (l <= level_at k)%nat ->
  exists b, (j < b <= k)%nat /\ (l <= level_at b)%nat /\ quiet l j b.
Proof.
  intros Hj Hlevel. set (later b := (j <? b) && (l <=? level_at b)).
  destruct (lowest_of_any (S k) later) as [Hbound Hlater].
  { apply (any_intro _ _ k); [lia|]. unfold later. now as_prop. }
  exists (lowest (S k) later). unfold later at 1 in Hlater. as_prop in Hlater.
  repeat split; try lia. intros b Hb. apply Nat.nle_gt. intros Hhigh.
  enough (lowest (S k) later <= b)%nat by lia. apply lowest_is_least. unfold later. as_prop. lia.
Qed.

(** A ghost lives up to its expiry, or up to the next service of its level or more. *)
Lemma ghost_lives j k i u : (j < k < N)%nat -> quiet (level_at j) j k -> taken_at j i = true ->
  u <= ripening_at j i -> u <= time_at k -> lives j i u.
Proof.
  intros Hk Hquiet Htaken Hexpiry Hu Hj. apply ending_iff; [exact Hj|].
  unfold expiry. rewrite Htaken. split; [exact Hexpiry|]. intros b Hb Hlevel. specialize (Hquiet b).
  apply Rle_trans with (time_at k); [exact Hu | apply times_monotone; lia].
Qed.

(** A ghost that lives up to its expiry reaches the ripe height of its level. *)
Lemma ghost_ripens j k i : (j < k < N)%nat -> quiet (level_at j) j k -> taken_at j i = true ->
  ripening_at j i <= time_at k -> ripe_height (level_at j) * weight i <= mass j i (time_at k).
Proof.
  intros Hk Hquiet Htaken Hripens. pose proof (taken_is_unripe j i Htaken) as Hunripe.
  destruct (ripening_spec j i ltac:(lia) Hunripe) as [_ <-].
  apply unripe_iff in Hunripe as [(q & _ & Hlot) _].
  assert (item q = i) as <- by (apply lot_iff in Hlot; [easy | lia]).
  assert (Hturn : turn_of q = j) by (apply turn_iff; [lia | auto]).
  eapply Rle_trans; [apply (lot_mass_le_mass j _ q); [lia | exact Hlot |] |]; rewrite Hturn.
  - apply (ghost_lives j k); auto. lra.
  - now apply mass_monotone.
Qed.

(** The lots that a predecessor takes reach the height p_l by the due service. *)
Lemma predecessors_lots_ripen j k i : predecessor j k -> taken_at j i = true ->
  ripe_height (level_at j) * weight i <= mass j i (time_at k).
Proof.
  intros [Hk Hlevel Hquiet (q & Hq & Hleft & Htime & _)] Htaken.
  apply ghost_ripens; auto; [now rewrite Hlevel|]. rewrite <- Htime.
  apply taken_ripens_first; auto. lia.
Qed.

(** A lot that is served as ripe has the height p_l. *)
Lemma ripe_lot_is_high q : (turn_of q < N)%nat -> ripe_at (turn_of q) (item q) = true ->
  ripe_height (level_at (turn_of q)) * weight (item q)
  <= mass (turn_of q) (item q) (time_at (turn_of q)).
Proof.
  intros Hk Hripe%leq_true. eapply Rle_trans; [exact Hripe|]. apply lot_mass_le_mass; [exact Hk| |].
  - apply member_in_lot; [exact Hk | now apply member_iff].
  - apply (lives_while_waiting (turn_of q)); [lia | lra].
Qed.

(** ** The fate of the lot V

    Service [j] is the predecessor S of the due service [k], which is S'.  Request [v] is in V. *)
Variables j k v : nat.
Hypotheses (Hpredecessor : predecessor j k) (Hv : (v < requests)%nat) (Hleft : left_at j v)
  (Hripened : ripening_at j (item v) <= time_at k).
Local Notation l := (level_at k).
Local Notation w := (weight (item v)).

(** The ways in which S' gets its due.  They are the cases 1, 2, 3, and the first and last part
    of case 4. *)
Inductive fate : Prop :=
| still_waits (Hripe : ripe_at k (item v) = true)
    (Hmass : ripe_height l * w <= mass k (item v) (time_at k))
| rises_high (Hfilling : ripe_height l * w <= filling k)
| is_light (Hlight : delta l * w <= sigma l / 16)
| survives_as_ghost b (Hb : (j < b < k)%nat) (Hlast : quiet (level_at b) b k)
    (Htaken : taken_at b (item v) = true) (Hmass : ripe_height l * w <= mass b (item v) (time_at k))
| two_full_services b b' (Hb : (j < b < b')%nat) (Hb' : (b' < k)%nat)
    (Hfull : is_full b = true) (Hfull' : is_full b' = true)
    (Hjust : S (level_at b) = l) (Hsame : level_at b' = level_at b)
    (Hlight : 2 * (delta l * w) <= sigma (level_at b)).

Let Hk := predecessor_is_earlier j k Hpredecessor.
Let Hlevel := predecessor_level j k Hpredecessor.
Let Hquiet := predecessor_is_last j k Hpredecessor.

(** V is served after S. *)
Lemma served_after_predecessor : (j < turn_of v)%nat.
Proof. apply left_iff; [lia | exact Hleft]. Qed.

Section ServedBetween.
Hypothesis Hserved : (turn_of v < k)%nat.
Local Notation b := (turn_of v).

(** A service between S and S' has a level below theirs. *)
Lemma served_at_lower_level : (1 <= level_at b < l)%nat /\ (l <= L)%nat.
Proof.
  pose proof served_after_predecessor as Hafter.
  repeat split; [apply level_at_is_level | apply Hquiet | apply level_at_is_level]; lia.
Qed.

(** Case 2: V reaches the ripe height of a lower level. *)
Lemma high_lot_fills_bucket u : u <= time_at k ->
  ripe_height (level_at b) * w <= mass b (item v) u -> fate.
Proof.
  intros Hu Hhigh. apply rises_high. pose proof served_at_lower_level as Hlevels.
  pose proof (item_known X Hvalid v Hv) as Hitem.
  assert (Hbefore : share l w (mass b (item v) (time_at j)) = 0).
  { apply share_zero. rewrite <- Hlevel.
    apply waiting_batch_is_low; [lia | apply served_after_predecessor | exact Hitem]. }
  assert (Hafter : ripe_height l * w <= share l w (mass b (item v) (time_at k))).
  { apply (share_large Hvalid); [lia | exact Hitem|].
    apply Rle_trans with (ripe_height (level_at b) * w); [apply ripe_mass_falls; auto; lia|].
    eapply Rle_trans; [exact Hhigh | now apply mass_monotone]. }
  assert (Hemptied : emptied_at k l <= inflow l (time_at j)).
  { apply emptied_le; [lia | apply level_at_is_level; lia |]. intros a Ha Hhigh_level.
    specialize (Hquiet a) as Hlower. apply times_monotone. lia. }
  pose proof (inflow_of_one_batch l b (item v) (time_at j) (time_at k) (turn_le N v) Hitem
                (times_monotone j k ltac:(lia))) as Hgrows.
  unfold filling. lra.
Qed.

Hypothesis Htaken : taken_at b (item v) = true.

(** A taken lot is light, and more so at the prices of a higher level. *)
Lemma taken_lot_is_light : delta (level_at b) * w <= sigma (level_at b).
Proof.
  eapply Rle_trans; [|apply taken_weight_is_light; lia].
  apply Rmult_le_compat_l; [apply (level_delta_nonneg Hvalid), level_at_is_level; lia|].
  apply sum_term; [intros i Hi _; now apply Rlt_le, Hvalid | now apply Hvalid | exact Htaken].
Qed.

(** Case 3: V is taken at the level l - 2 or less. *)
Lemma taken_far_below : (S (level_at b) < l)%nat -> fate.
Proof.
  intros Hfar. apply is_light. pose proof served_at_lower_level as Hlevels.
  pose proof taken_lot_is_light as Hlight.
  pose proof (weight_positive X Hvalid _ (item_known X Hvalid v Hv)) as Hweight.
  destruct (higher_level Hvalid (level_at b) (S (level_at b))) as [Hsigma Hdelta]; try lia.
  destruct (higher_level Hvalid (S (level_at b)) l) as [Hsigma' Hdelta']; try lia. nra.
Qed.

(** Case 4, when no service ends the ghost V before S'. *)
Lemma ghost_is_left_alone : quiet (level_at b) b k -> fate.
Proof.
  intros Hlast. pose proof served_after_predecessor as Hafter.
  destruct (Rle_dec (ripening_at b (item v)) (time_at k)) as [Hexpires | Hlives].
  - apply (high_lot_fills_bucket (time_at k)); [lra|]. apply ghost_ripens; auto. lia.
  - apply (survives_as_ghost b); auto. rewrite <- Hlevel.
    destruct (ripening_spec j (item v) ltac:(lia) (proj1 (left_lot j v Hv Hleft))) as [_ <-].
    eapply Rle_trans; [apply lot_mass_monotone, Hripened|].
    apply lot_mass_le_mass; [lia | apply Hleft |]. apply (ghost_lives b k); auto; lia || lra.
Qed.

(** Case 4: V is taken at the level l - 1. *)
Lemma taken_just_below : S (level_at b) = l -> fate.
Proof.
  intros Hjust. pose proof served_after_predecessor as Hafter.
  destruct (next_service_exists (level_at b) b k) as (next & Hnext & Hhigh & Hlast); try lia.
  destruct (Nat.eq_dec next k) as [-> | Hsooner]; [now apply ghost_is_left_alone|].
  pose proof (Hquiet next ltac:(lia)) as Hlow. destruct (is_full next) eqn:Hkind.
  - destruct (chain_starts_full j b) as (first & Hfirst & Hsame & Hfull); try lia.
    apply (two_full_services first next); auto; try lia. rewrite Hsame.
    pose proof served_at_lower_level as Hlevels. pose proof taken_lot_is_light as Hlight.
    pose proof (weight_positive X Hvalid _ (item_known X Hvalid v Hv)) as Hweight.
    destruct (higher_level Hvalid (level_at b) l) as [_ Hdelta]; [lia | lia | nra].
  - destruct (due_has_predecessor next ltac:(lia) Hkind) as [a Ha].
    assert (a = b) as ->.
    { destruct Ha as [Ha Hsame Hlast' _]. specialize (Hlast a). specialize (Hlast' b). lia. }
    apply (high_lot_fills_bucket (time_at next)); [apply times_monotone; lia|].
    now apply predecessors_lots_ripen.
Qed.
End ServedBetween.

(** One of the cases applies. *)
Lemma first_lot_has_a_fate : fate.
Proof.
  destruct (le_lt_dec k (turn_of v)) as [Hwaits | Hserved].
  - destruct (ripened_lot_is_ripe j k v) as [Hturn Hripe]; auto. apply still_waits; [exact Hripe|].
    rewrite <- Hturn in Hripe |- *. apply ripe_lot_is_high; [lia | exact Hripe].
  - destruct (proj1 (turn_iff (turn_of v) v ltac:(lia)) eq_refl) as [_ [Hripe | Htaken]].
    + apply (high_lot_fills_bucket Hserved (time_at (turn_of v))); [apply times_monotone; lia|].
      apply ripe_lot_is_high; [lia | exact Hripe].
    + pose proof (served_at_lower_level Hserved) as Hlevels.
      destruct (Nat.eq_dec (S (level_at (turn_of v))) l); [now apply taken_just_below|].
      apply taken_far_below; auto. lia.
Qed.
End Chains.
