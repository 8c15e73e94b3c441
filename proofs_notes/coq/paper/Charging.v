(** * Tails and upgrades: statements 16 to 18

    Tails are charged to heads, and upgrades to their witnesses. *)
From JRP Require Export paper.Costs.

Section Charging.
Context {X : instance} {partial : partial_run}.

(** ** Tails *)

(** The heads that another service points to. *)
Definition linked_head k : bool := head k && linked k.

(** A service that is not primary points to a linked service of its triggering level, and by
    Lemma 9 it is the only one to do so. *)
Lemma pointers_reach_linked :
  sum services (fun k => negb (primary run k)) (fun k => sigma (trigger_at k)) <= sigmas linked.
Proof.
  apply Rle_trans with (sum services (fun k => negb (primary run k))
    (fun k => sum services (points_to run k) sigma_at)).
  - apply sum_mono. intros k Hk. unfold primary.
    destruct (pointer_at k) as [j|] eqn:Hpoints; [intros _ | easy].
    destruct (link k j Hk Hpoints) as [Hj -> _ _ _].
    apply (sum_term _ _ sigma_at j); [|lia | now apply points_to_iff].
    intros m Hm _. now apply sigma_at_nonneg.
  - apply sum_charge.
    + intros j Hj _. now apply sigma_at_nonneg.
    + intros k j Hk _ _ Hpoints. now apply (any_intro _ _ k).
    + intros k k' j Horder _ _ _ Hpoints % points_to_iff Hpoints' % points_to_iff.
      assert (Hsame : k = k') by (apply (lemma_9 k k' j); auto; lia). lia.
Qed.

(** The normal services are on both sides of that inequality.  Without them, it says that each
    tail and each upgrade has a linked head of its triggering level to itself. *)
Lemma tails_and_upgrades_have_heads :
  sigmas tail + sum services (upgrades run) (fun k => sigma (trigger_at k)) <= sigmas linked_head.
Proof.
  pose proof pointers_reach_linked as Hpointers.
  enough (sigmas tail + sum services (upgrades run) (fun k => sigma (trigger_at k)) + sigmas linked
    <= sigmas linked_head
       + sum services (fun k => negb (primary run k)) (fun k => sigma (trigger_at k))) by lra.
  unfold sigmas. rewrite (sum_if _ tail), (sum_if _ (upgrades run)), (sum_if _ linked).
  rewrite (sum_if _ linked_head), (sum_if _ (fun k => negb _)), <- !sum_plus.
  apply sum_mono. intros k Hk _. unfold tail, linked_head, head.
  destruct (upgrades run k) eqn:Hupgrade.
  - rewrite (upgrade_not_primary k Hupgrade). simpl. lra.
  - rewrite <- (level_of_other k Hk Hupgrade). fold (sigma_at k).
    destruct (primary run k), (linked k); simpl; lra.
Qed.

(** In particular the linked heads cover the tails.  This replaces the paper's pairing. *)
Lemma tails_have_heads : sigmas tail <= sigmas linked_head.
Proof.
  pose proof tails_and_upgrades_have_heads as Hheads.
  enough (0 <= sum services (upgrades run) (fun k => sigma (trigger_at k))) by lra.
  apply sum_nonneg. intros k Hk _. left. now apply sigma_positive, trigger_is_level.
Qed.

(** A head is primary or an upgrade, and not both. *)
Lemma sum_over_heads f :
  sum services head f = sum services (primary run) f + sum services (upgrades run) f.
Proof.
  rewrite (sum_if _ (primary run)), (sum_if _ (upgrades run)), <- sum_plus.
  apply sum_eq. intros k _. unfold head. destruct (upgrades run k) eqn:Hupgrade.
  - rewrite (upgrade_not_primary k Hupgrade). simpl. lra.
  - destruct (primary run k); simpl; lra.
Qed.

(** A linked service invests its [sigma], so it is charged at least that. *)
Lemma linked_sigmas_le_charged kind : sigmas (fun k => kind k && linked k) <= charged kind.
Proof.
  apply sum_le. intros k Hk. destruct (investment_le_charged k Hk) as [_ Hcharged].
  pose proof (investment_nonneg k Hk) as Hnonneg.
  destruct (kind k), (linked k) eqn:Hlinked; simpl; try lra. now rewrite <- linked_invests.
Qed.

(** Lemma 16.  T <= 3 (P + U). *)
Theorem lemma_16 : charged tail <= 3 * (charged (primary run) + charged (upgrades run)).
Proof.
  pose proof (charged_le_sigmas tail) as Htails. pose proof tails_have_heads as Hheads.
  assert (Hcharged : sigmas linked_head <= charged head) by apply linked_sigmas_le_charged.
  unfold charged in *. rewrite <- sum_over_heads. lra.
Qed.

(** Lemma 16 in sigmas: t <= p + u. *)
Lemma tails_in_sigmas : sigmas tail <= sigmas (primary run) + sigmas (upgrades run).
Proof.
  eapply Rle_trans; [apply tails_have_heads|]. unfold sigmas. rewrite <- sum_over_heads.
  apply sum_subset; intros k Hk; [intros _; now apply sigma_at_nonneg|].
  unfold linked_head. now as_prop.
Qed.

(** ** Witnesses *)

(** A witness is normal and of the triggering level.  By (Sweep), no service above that level has
    come since. *)
Lemma witness_facts k j : (j < k < services)%nat -> witness run k j = true ->
  normal j = true /\ level_at j = trigger_at k /\
  forall m, (j <= m < k)%nat -> (level_at m <= trigger_at k)%nat.
Proof.
  intros Horder Hwitness. unfold witness in Hwitness. as_prop in Hwitness.
  destruct Hwitness as [[Hnormal Hlevel] (q & _ & Hrequest) % any_true]. as_prop in Hrequest.
  destruct Hrequest as [Hactive Harrived]. repeat split.
  - apply (stays_normal j k); [lia | lia | exact Hnormal].
  - exact Hlevel.
  - intros m Hm. apply (nothing_above_since_arrival m k _ _ q ltac:(lia) Hactive).
    pose proof (time_monotone j m ltac:(lia)) as Hlater. lra.
Qed.

(** Lemma 17.  No service is a witness of two upgrades. *)
Theorem lemma_17 j k k' : (j < k < services)%nat -> (j < k' < services)%nat ->
  upgrades run k = true -> upgrades run k' = true ->
  witness run k j = true -> witness run k' j = true -> k = k'.
Proof.
  intros Hk Hk' Hupgrade Hupgrade' Hwitness Hwitness'.
  destruct (witness_facts k j Hk Hwitness) as (_ & Hlevel & Hbetween).
  destruct (witness_facts k' j Hk' Hwitness') as (_ & Hlevel' & Hbetween').
  destruct (level_of_upgrade k ltac:(lia) Hupgrade) as [Hrises _].
  destruct (level_of_upgrade k' ltac:(lia) Hupgrade') as [Hrises' _].
  specialize (Hbetween k'). specialize (Hbetween' k). lia.
Qed.

(** The witnesses of an upgrade have at least its [sigma] in total. *)
Lemma witnesses_cover_upgrade k : (k < services)%nat -> upgrades run k = true ->
  sigma_at k <= sigmas (fun j => (j <? k) && witness run k j).
Proof.
  intros Hk Hupgrade. unfold sigmas. rewrite <- sum_extend by lia. unfold sigma_at at 1.
  destruct (level_of_upgrade k Hk Hupgrade) as [-> _]. unfold upgrades in Hupgrade.
  as_prop in Hupgrade. eapply Rle_trans; [apply Hupgrade|].
  apply sum_mono. intros j Hj _. apply investment_le_sigma. lia.
Qed.

(** Lemma 18 in sigmas: u <= n. *)
Lemma upgrades_in_sigmas : sigmas (upgrades run) <= sigmas normal.
Proof.
  eapply Rle_trans; [apply sum_mono, witnesses_cover_upgrade|]. apply sum_charge.
  - intros j Hj _. now apply sigma_at_nonneg.
  - intros k j Hk _ _. as_prop. intros [Hj Hwitness]. now apply (witness_facts k j).
  - intros k k' j Horder _ Hupgrade Hupgrade'. as_prop. intros [Hj Hwitness] [Hj' Hwitness'].
    assert (Hsame : k = k') by (apply (lemma_17 j); auto; lia). lia.
Qed.

(** Lemma 18.  U <= 3 N. *)
Theorem lemma_18 : charged (upgrades run) <= 3 * charged normal.
Proof.
  pose proof (charged_le_sigmas (upgrades run)) as Hupgrades.
  pose proof upgrades_in_sigmas as Hwitnesses. enough (sigmas normal <= charged normal) by lra.
  apply sum_mono. intros k Hk Hnormal. rewrite <- (lemma_15 k Hnormal).
  now apply investment_le_charged.
Qed.

(** The normal services of level [l] at the time [t] or later. *)
Definition normal_since (t : R) l j : bool := normal j && (level_at j =? l) && leq t (time_at j).

(** Let service [k] be no head, and let a request that arrived by [t] be eligible for it.  Then
    the earlier normal services of its level since [t] were its witnesses (T5, Lemma 10), and
    they did not suffice for an upgrade. *)
Lemma too_few_witnesses k q t : (k < services)%nat -> (q < requests)%nat ->
  head k = false -> (level_at k < L)%nat -> eligible_at k q = true -> arrival q <= t ->
  sum k (normal_since t (level_at k)) sigma_at < sigma (S (level_at k)).
Proof.
  intros Hk Hq [Hprimary Hupgrade] % orb_false_iff Hbelow_top Heligible Harrived.
  pose proof (level_of_other k Hk Hupgrade) as Hlevel. unfold upgrades in Hupgrade.
  rewrite Hprimary, <- Hlevel, (proj2 (Nat.ltb_lt _ _) Hbelow_top) in Hupgrade.
  apply leq_false in Hupgrade. eapply Rle_lt_trans; [|exact Hupgrade].
  rewrite (sum_ext k _ sigma_at (investment run)).
  - apply sum_subset; intros j Hj; [intros _; apply investment_nonneg; lia|].
    unfold normal_since, witness. as_prop. intros [[Hnormal Hsame] Hsince]. repeat split.
    + apply already_normal; [lia | lia | exact Hnormal].
    + congruence.
    + apply (any_intro _ _ q Hq). rewrite <- Hlevel. as_prop. split; [exact Heligible | lra].
  - intros j _. unfold normal_since. as_prop. intros [[Hnormal _] _]. now rewrite lemma_15.
Qed.
End Charging.
