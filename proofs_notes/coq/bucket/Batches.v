(** * Batches, seen from the end of an initial part

    A later service changes nothing about the past.  So the mass of every batch at every time can
    be read from the last state.  This file shows that, and proves the facts (F1) and (F2) of
    proofs_notes/bucket-rule.md. *)
From JRP Require Export bucket.States.

(** The members, the end and the mass of batch (j, i), and all that has entered bucket [l]. *)
Notation member := (in_batch (state_at N)).
Notation end_of := (ending (state_at N)).
Notation mass := (batch_mass N (state_at N)).
Notation inflow := (poured N (state_at N)).

Section Batches.
Context {X : instance} {Part : initial_part}.
Let Hvalid := instance_valid.

(** ** Times and levels *)

(** A service has one of the levels 1 to L. *)
Lemma level_at_is_level k : (k < N)%nat -> is_level (level_at k).
Proof. intros Hk. apply (level_fires _ _ (services_follow_rule k Hk)). Qed.

(** There is at most one service at an instant. *)
Lemma times_increase j k : (j < k < N)%nat -> time_at j < time_at k.
Proof. intros [Hj Hk]. now apply (time_is_earliest _ _ (services_follow_rule k Hk)). Qed.

(** The same, for services that may be equal. *)
Lemma times_monotone j k : (j <= k < N)%nat -> time_at j <= time_at k.
Proof.
  intros Hle. destruct (Nat.eq_dec j k) as [-> | Hother]; [lra|]. apply Rlt_le, times_increase. lia.
Qed.

(** ** Lots *)

(** The delay of a lot's present requests never falls. *)
Lemma lot_mass_monotone k i u v : u <= v -> lot_mass_at k i u <= lot_mass_at k i v.
Proof. intros Hle. apply sum_mono. intros q Hq _. now apply Hvalid. Qed.

(** The meaning of [unripe]. *)
Lemma unripe_iff k i : unripe_at k i = true <->
  (exists q, (q < requests)%nat /\ lot_at k i q = true) /\ ripe_at k i = false.
Proof. unfold unripe. as_prop. now rewrite any_true. Qed.

(** Step 5 takes only lots that are not ripe. *)
Lemma taken_is_unripe k i : taken_at k i = true -> unripe_at k i = true.
Proof. now intros [Hunripe _]%andb_true_iff. Qed.

(** A lot that is not ripe ripens later, and has the mass p_l w exactly then. *)
Lemma ripening_spec k i : (k < N)%nat -> unripe_at k i = true ->
  time_at k < ripening_at k i /\
  lot_mass_at k i (ripening_at k i) = ripe_height (level_at k) * weight i.
Proof.
  intros Hk Hunripe. pose proof (ripening_is_earliest _ _ (services_follow_rule k Hk) i) as Hrule.
  cbv zeta in Hrule. rewrite Hunripe in Hrule. destruct Hrule as [Hreached Hfirst].
  apply unripe_iff in Hunripe as [_ Hlow%leq_false].
  assert (Hlater : time_at k < ripening_at k i).
  { apply Rnot_le_lt. intros Hle%(lot_mass_monotone k i). lra. }
  split; [exact Hlater|]. apply Rle_antisym; [|exact Hreached].
  apply (left_limit (lot_mass_at k i) (time_at k)); [|exact Hlater|].
  - apply (sum_continuous _ _ delay), Hvalid.
  - intros u Hu. now apply Rnot_le_lt, Hfirst.
Qed.

(** A request that service [k] leaves waiting is in a lot that is neither ripe nor taken. *)
Lemma left_lot k q : (q < requests)%nat -> left_at k q ->
  unripe_at k (item q) = true /\ taken_at k (item q) = false.
Proof.
  intros Hq [Hlot Hwaits]. unfold ordered in Hwaits. rewrite Hlot in Hwaits.
  apply orb_false_iff in Hwaits as [Hunripe Huntaken]. rewrite unripe_iff. eauto.
Qed.

(** Service [k] leaves waiting the requests that have arrived and have a later turn. *)
Lemma left_iff k q : (k < N)%nat -> left_at k q <-> (k < turn_of q)%nat /\ arrival q <= time_at k.
Proof.
  intros Hk. unfold left_at. rewrite <- not_true_iff_false, ordered_iff, lot_iff by lia.
  intuition lia.
Qed.

(** The requests of a lot stay together. *)
Lemma lot_stays_together k i q q' : (k < N)%nat ->
  lot_at k i q = true -> lot_at k i q' = true -> turn_of q = turn_of q'.
Proof.
  intros Hk. revert q q'.
  enough (Hle : forall q q', lot_at k i q = true -> lot_at k i q' = true ->
                             (turn_of q' <= turn_of q)%nat).
  { intros q q' Hq Hq'. apply Nat.le_antisymm; auto. }
  intros q q'. rewrite !lot_iff by lia. intros (Hturn & Hitem & _) (Hturn' & Hitem' & Harrived).
  pose proof (turn_le N q') as Hbound. apply Nat.nlt_ge. intros Hless.
  assert (Hserved : (turn_of q < N)%nat) by lia.
  destruct (proj1 (turn_iff _ q Hserved) eq_refl) as [_ Hchosen].
  enough (turn_of q' = turn_of q) by lia. apply (turn_iff _ q' Hserved).
  split; [|now rewrite Hitem', <- Hitem]. apply lot_iff; [lia|].
  pose proof (times_monotone k (turn_of q) ltac:(lia)) as Hlater. repeat split; [lia | lra].
Qed.

(** ** Served batches *)

(** The meaning of [member]. *)
Lemma member_iff j i q : member j i q = true <-> turn_of q = j /\ item q = i.
Proof. unfold in_batch. now as_prop. Qed.

(** A served batch consists of the lot that was served. *)
Lemma member_in_lot j i q : (j < N)%nat -> member j i q = true -> lot_at j i q = true.
Proof. intros Hj [Hturn <-]%member_iff. now apply turn_iff in Hturn. Qed.

(** A batch expires no earlier than it is served. *)
Lemma expiry_later j i : (j < N)%nat -> time_at j <= expiry j i.
Proof.
  intros Hj. unfold expiry. destruct (taken_at j i) eqn:Htaken; [|lra].
  now apply Rlt_le, ripening_spec, taken_is_unripe.
Qed.

(** Batch (j, i) is live at the time [u], or ends after [u].  A batch that none of the first [N]
    services serves has no end yet. *)
Definition lives j i u : Prop := (j < N)%nat -> u <= end_of j i.
Definition outlives j i u : Prop := (j < N)%nat -> u < end_of j i.

(** A batch is live at least until it is served. *)
Lemma lives_while_waiting k j i u : (k <= j)%nat -> u <= time_at k -> lives j i u.
Proof.
  intros Hle Hu Hj. pose proof (times_monotone k j ltac:(lia)) as Hlater. apply ending_iff; [easy|].
  split; [pose proof (expiry_later j i Hj) as Hexpiry; lra|].
  intros b Hb _. pose proof (times_monotone j b ltac:(lia)) as Hnext. lra.
Qed.

(** Step 6 ends a ghost at its expiry. *)
Lemma ends_by_expiry j i : (j < N)%nat -> end_of j i <= expiry j i.
Proof. intros Hj. now apply (ending_iff j N i _ Hj), Rle_refl. Qed.

(** Step 3 ends the ghosts of the service's level or less. *)
Lemma ends_by_service j k i : (j < k < N)%nat -> (level_at j <= level_at k)%nat ->
  end_of j i <= time_at k.
Proof.
  intros Hk Hlevel. destruct (ending_iff j N i (end_of j i)) as [Hends _]; [lia|].
  now apply (Hends (Rle_refl _)).
Qed.

(** A batch that outlives its own service was taken. *)
Lemma ghost_was_taken j i : (j < N)%nat -> time_at j < end_of j i -> taken_at j i = true.
Proof.
  intros Hj Hlater. pose proof (ends_by_expiry j i Hj) as Hends. unfold expiry in Hends.
  destruct (taken_at j i); [reflexivity | lra].
Qed.

(** ** Masses *)

(** No mass is negative. *)
Lemma mass_nonneg j i u : 0 <= mass j i u.
Proof. apply sum_nonneg. intros q Hq _. now apply delay_is_nonneg. Qed.

(** No mass ever falls. *)
Lemma mass_monotone j i u v : u <= v -> mass j i u <= mass j i v.
Proof.
  intros Hle. apply sum_mono. intros q Hq _. apply Hvalid; [exact Hq|].
  unfold clock. destruct (j <? N); minmax.
Qed.

(** No mass ever jumps. *)
Lemma mass_continuous j i : continuity (mass j i).
Proof.
  apply (sum_continuous _ _ (fun q u => delay q (clock N (state_at N) j i u))). intros q Hq.
  apply (continuity_comp (clock N (state_at N) j i)); [|now apply Hvalid].
  pose proof (derivable_continuous _ derivable_id) as Hidentity.
  unfold clock. destruct (j <? N); [apply capped_continuous|]; exact Hidentity.
Qed.

(** The mass of a live batch is the delay of its requests. *)
Lemma mass_while_live j i u : lives j i u ->
  mass j i u = sum requests (member j i) (fun q => delay q u).
Proof.
  intros Hlive. unfold batch_mass, clock. destruct (Nat.ltb_spec j N); [|reflexivity].
  now rewrite Rmin_left by auto.
Qed.

(** The mass of an ended batch is the sum of its b_q. *)
Lemma mass_after_end j i u : (j < N)%nat -> end_of j i <= u ->
  mass j i u = sum requests (member j i) (fun q => delay q (end_of j i)).
Proof.
  intros Hj%Nat.ltb_lt Hended. unfold batch_mass, clock. now rewrite Hj, Rmin_right.
Qed.

(** A live batch has at least the mass of each earlier lot that it grew from. *)
Lemma lot_mass_le_mass k i q u : (k < N)%nat -> lot_at k i q = true -> lives (turn_of q) i u ->
  lot_mass_at k i u <= mass (turn_of q) i u.
Proof.
  intros Hk Hlot Hlive. rewrite mass_while_live by exact Hlive.
  apply sum_subset; [intros; now apply delay_is_nonneg|]. intros q' _ Hlot'. apply member_iff.
  split; [now apply (lot_stays_together k i) | apply lot_iff in Hlot'; [easy | lia]].
Qed.

(** (F1) A ghost of level [l] has height at most p_l. *)
Lemma ghost_is_low j i u : (j < N)%nat -> taken_at j i = true ->
  mass j i u <= ripe_height (level_at j) * weight i.
Proof.
  intros Hj Htaken. destruct (ripening_spec j i Hj (taken_is_unripe j i Htaken)) as [_ <-].
  pose proof (ends_by_expiry j i Hj) as Hends. unfold expiry in Hends. rewrite Htaken in Hends.
  apply Rle_trans with (sum requests (member j i) (fun q => delay q (ripening_at j i))).
  - apply sum_mono. intros q Hq _. apply Hvalid; [exact Hq|].
    unfold clock. destruct (Nat.ltb_spec j N); [minmax | lia].
  - apply sum_subset; [intros; now apply delay_is_nonneg|]. intros q _. now apply member_in_lot.
Qed.

(** A batch that service [k] leaves waiting is not ripe there. *)
Lemma waiting_batch_is_low k j i : (k < N)%nat -> (k < j)%nat -> (i < items)%nat ->
  mass j i (time_at k) <= ripe_height (level_at k) * weight i.
Proof.
  intros Hk Hj Hi. rewrite mass_while_live by (apply (lives_while_waiting k); [lia | lra]).
  apply Rle_trans with (sum requests (fun q => negb (ripe_at k i) && lot_at k i q)
                                     (fun q => delay q (time_at k))).
  - apply sum_le. intros q Hq. pose proof (delay_is_nonneg Hvalid q (time_at k) Hq) as Hnonneg.
    destruct (member j i q) eqn:Hmember; [|destruct (_ && _); lra].
    apply member_iff in Hmember as [Hturn <-].
    destruct (Rle_dec (arrival q) (time_at k)) as [Harrived | Hlater].
    + assert (Hleft : left_at k q) by (apply left_iff; [|split]; auto; lia).
      destruct (left_lot k q Hq Hleft) as [[_ ->]%unripe_iff _], Hleft as [-> _]. simpl. lra.
    + rewrite (delay_zero X Hvalid) by (auto; lra). destruct (_ && _); lra.
  - destruct (ripe_at k i) eqn:Hripe; [|now apply Rlt_le, leq_false].
    rewrite sum_empty by easy. apply ripe_mass_nonneg; auto using level_at_is_level.
Qed.

(** A served batch that outlives service [k] is a ghost of that service's level or more. *)
Lemma surviving_ghost j k i : (j <= k < N)%nat -> time_at k < end_of j i ->
  taken_at j i = true /\ (level_at k <= level_at j)%nat.
Proof.
  intros Hk Hsurvives. pose proof (times_monotone j k Hk) as Hlater. split.
  - apply ghost_was_taken; [lia | lra].
  - destruct (Nat.eq_dec j k) as [-> | Hother]; [lia|]. apply Nat.nlt_ge. intros Hlower.
    pose proof (ends_by_service j k i ltac:(lia) ltac:(lia)) as Hends. lra.
Qed.

(** (F2) A batch that outlives a service of level [l] or more has height at most p_l there. *)
Lemma survivor_is_low k l j i : (k < N)%nat -> (1 <= l <= level_at k)%nat -> (i < items)%nat ->
  outlives j i (time_at k) -> mass j i (time_at k) <= ripe_height l * weight i.
Proof.
  intros Hk Hl Hi Hsurvives. destruct (le_lt_dec j k) as [Hserved | Hwaits].
  - destruct (surviving_ghost j k i) as [Htaken Hlevel]; [lia | apply Hsurvives; lia |].
    eapply Rle_trans; [apply ghost_is_low; [lia | exact Htaken]|].
    apply (ripe_mass_falls Hvalid); [lia | apply level_at_is_level; lia | exact Hi].
  - eapply Rle_trans; [now apply waiting_batch_is_low|].
    apply (ripe_mass_falls Hvalid); [lia | now apply level_at_is_level | exact Hi].
Qed.
End Batches.
