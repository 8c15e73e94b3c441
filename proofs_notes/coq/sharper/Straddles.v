(** * Straddled orders and dips: steps 5 and 5b of ../../sharper-bound.md *)
From JRP Require Export sharper.Phases.

Section Straddles.
Context {X : instance} {partial : partial_run} {offline : comparison}.

(** The test [straddles], as a proposition. *)
Lemma straddles_iff o k :
  straddles o k = true <-> linked k = true /\ time_at k < time_star o < tau_at k.
Proof. unfold straddles. as_prop. tauto. Qed.

(** A straddling service makes the order straddled at its level. *)
Lemma straddled_intro o k : (k < services)%nat -> straddles o k = true ->
  straddled o (level_at k) = true.
Proof. intros Hk Hstraddles. apply (any_intro _ _ k Hk). now as_prop. Qed.

(** At each level at most one service straddles an order. *)
Lemma one_straddler o l c f : 0 <= c ->
  (forall k, (k < services)%nat -> level_at k = l -> f k <= c) ->
  sum services (fun k => straddles o k && (level_at k =? l)) f <= if straddled o l then c else 0.
Proof.
  intros Hc Hone. destruct (straddled o l) eqn:Hstraddled.
  - apply sum_at_most_one; [exact Hc | |].
    + intros j k Horder. as_prop. rewrite !straddles_iff.
      intros [[Hlinked Hj] Hlevel_j] [[_ Hk] Hlevel_k].
      pose proof (linked_ends_before j k Hlinked Horder ltac:(lia)) as Hgap. lra.
    + intros k Hk. as_prop. intros [_ Hlevel]. now apply Hone.
  - right. apply sum_empty. intros k Hk Hstraddles.
    now rewrite (proj1 (any_false _ _) Hstraddled k Hk) in Hstraddles.
Qed.

(** ** Step 5 *)

(** The service [e] that points to a straddling one closes the phase one level down. *)
Lemma straddler_closes o k e l : (e < services)%nat -> pointer_at e = Some k ->
  straddles o k = true -> level_at k = S l -> around o l = e.
Proof.
  intros He Hpoints [_ Hinside] % straddles_iff Hlevel.
  destruct (link e k He Hpoints) as [Hk Htrigger Hafter _ Hbetween].
  assert (Hfirst : ~ (position o <= k)%nat) by (rewrite position_spec by lia; lra).
  assert (Hsecond : (position o <= e)%nat) by (apply position_spec; [exact He | lra]).
  pose proof (level_bounds e He) as Hbounds. apply closer_is; [lia | lia|].
  intros m Hm. specialize (Hbetween m). lia.
Qed.

(** Step 5, `sharper/straddled`.  Below a straddle, the phase around the order does not climb. *)
Theorem step_5_straddled o l : straddled o (S l) = true -> climbs l (around o l) = false.
Proof.
  intros (k & _ & Hstraddler) % any_true. as_prop in Hstraddler.
  destruct Hstraddler as [Hstraddles Hlevel].
  destruct (proj1 (straddles_iff o k) Hstraddles) as [(e & He & Hpoints) % linked_iff _].
  rewrite (straddler_closes o k e l He Hpoints Hstraddles Hlevel).
  pose proof (link_trigger e k (link e k He Hpoints)) as Htrigger. unfold climbs. as_prop. lia.
Qed.

(** ** Dips *)

(** The test [dips], as a proposition. *)
Lemma dips_iff o l : dips o (S l) = true <-> straddled o (S l) = true /\
  forall j, (j < services)%nat -> normal_in l (around o l) j = true ->
    time_star o <= time_at j -> pinned j = true.
Proof.
  unfold dips. as_prop. rewrite any_false. cbn [pred]. apply and_iff_compat_l. split.
  - intros Hnone j Hj Hinside Hlater % leq_true. specialize (Hnone j Hj).
    rewrite Hinside, Hlater in Hnone. now apply negb_false_iff.
  - intros Hall j Hj. apply not_true_iff_false. as_prop. intros [[Hinside Hlater] Hfree].
    now rewrite Hall in Hfree.
Qed.

(** ** Step 5b

    Service [k] of level [l + 1] straddles the order, and service [e] points to it.  Request [q]
    arrives after service [k] and by t*, and is eligible for a service [k'] of level [l + 1]. *)
Section Newcomer.
Variables (o k e k' q l : nat).
Hypotheses (He : (e < services)%nat) (Hpoints : pointer_at e = Some k).
Hypotheses (Hlevel : level_at k = S l) (Hlevel' : level_at k' = S l) (Hl : (1 <= l)%nat).
Hypotheses (Hq : (q < requests)%nat) (Heligible : eligible_at k' q = true).
Hypothesis Harrival : time_at k < arrival q <= time_star o.

Let Hlink : link_facts e k := link e k He Hpoints.

(** Until service [e], the request is active at level [l] or below. *)
Lemma newcomer_stays_low m : (m < e)%nat -> time_star o <= time_at m ->
  active (state_at m) l (time_at m) q = true.
Proof.
  intros Hm Hlater. destruct Hlink as [Hk _ _ _ Hbetween].
  assert (Hafter : forall j, eligible_at j q = true -> (k < j)%nat).
  { intros j (_ & Harrived & _) % active_iff. apply earlier_number; [lia | lra]. }
  pose proof (link_is_next e k k' He Hpoints (Hafter k' Heligible) ltac:(lia)) as Hnext.
  apply active_iff. repeat split.
  - apply (was_waiting m k'); [lia|]. now apply active_iff in Heligible.
  - lra.
  - destruct (pointer_of (state_at m) q) as [j|] eqn:Hpointer.
    + destruct (request_pointer m q j Hpointer) as (Hj & Hthen % Hafter & -> & _).
      specialize (Hbetween j). lia.
    + destruct (null_pointer m q Hpointer) as [-> _]. exact Hl.
Qed.

(** The service that points to a normal service [j] of the phase comes before [e], and is no
    head.  The request is eligible for it, so its witnesses include [j] and are too few. *)
Lemma too_few_up_to j : (j < services)%nat -> normal_in l e j = true -> time_star o <= time_at j ->
  sum (S j) (normal_since (time_star o) l) sigma_at < sigma (S l).
Proof.
  intros Hj Hinside Hlater. unfold normal_in in Hinside. as_prop in Hinside.
  destruct Hinside as [[(p & Hp & Hnext) % normal_linked % linked_iff Hlevel_j] Hphase].
  destruct (link p j Hp Hnext) as [Hjp Htrigger _ _ _], Hlink as [_ Htrigger_e _ _ _].
  pose proof (before_own_closer j Hj) as Hje. pose proof (level_bounds e He) as Hbounds_e.
  pose proof (link_is_next p j e Hp Hnext ltac:(lia) ltac:(lia)) as Hpe.
  assert (Hother : p <> e) by (intros ->; lia). pose proof (level_bounds p Hp) as Hbounds_p.
  destruct (closer_spec (level_at j) j ltac:(lia)) as (_ & _ & Hbelow). fold (phase j) in Hbelow.
  assert (Hlevel_p : level_at p = l) by (specialize (Hbelow p); lia).
  apply Rle_lt_trans with (sum p (normal_since (time_star o) l) sigma_at).
  - rewrite (sum_extend (S j) p) by lia.
    apply sum_subset; intros m Hm; [intros _; apply sigma_at_nonneg; lia | now as_prop].
  - rewrite <- Hlevel_p. apply (too_few_witnesses p q); [exact Hp | exact Hq | | lia | | lra].
    + unfold head, primary. rewrite Hnext. apply not_true_iff_false.
      intros Hupgrade % (level_of_upgrade p Hp). lia.
    + unfold eligible. rewrite Hlevel_p. apply newcomer_stays_low; [lia|].
      pose proof (time_increases j p (conj Hjp Hp)) as Htime. lra.
Qed.

(** So the phase's normal services at t* or later are too few for an upgrade. *)
Lemma too_few_from j : time_star o <= time_at j ->
  sigmas (fun m => (j <=? m) && normal_in l e m) < sigma (S l).
Proof.
  intros Hlater. apply sum_last_lt.
  - rewrite <- Hlevel. apply sigma_positive, level_is_level. destruct Hlink as [Hk _ _ _ _]. lia.
  - intros last Hlast Hmember. pose proof Hmember as [Hfrom Hinside] % andb_true_iff.
    apply Nat.leb_le in Hfrom. pose proof (time_monotone j last (conj Hfrom Hlast)) as Htime.
    eapply Rle_lt_trans; [|apply (too_few_up_to last Hlast Hinside); lra].
    apply Rle_trans with (sum (S last) (fun m => (j <=? m) && normal_in l e m) sigma_at);
      [cbn [sum]; rewrite Hmember; lra|].
    apply sum_subset; intros m Hm; [intros _; apply sigma_at_nonneg; lia|].
    unfold normal_in, normal_since. as_prop. intros [Hjm [Hkind _]]. split; [exact Hkind|].
    pose proof (time_monotone j m ltac:(lia)) as Htime_m. lra.
Qed.
End Newcomer.

(** Step 5b, `sharper/dips`.  If a request arrives between a straddling service and the order, and
    is eligible for a service of the straddling one's level, then the order dips at that level. *)
Theorem step_5b_dips o k k' q : (k < services)%nat -> (q < requests)%nat ->
  straddles o k = true -> time_at k < arrival q <= time_star o ->
  eligible_at k' q = true -> level_at k' = level_at k -> dips o (level_at k) = true.
Proof.
  intros Hk Hq Hstraddles Harrival Heligible Hlevel'.
  pose proof (straddled_intro o k Hk Hstraddles) as Hstraddled.
  pose proof (level_bounds k Hk) as Hbounds. destruct (level_at k) as [|l] eqn:Hlevel; [lia|].
  apply dips_iff. split; [exact Hstraddled|]. intros j Hj Hinside Hlater.
  unfold normal_in in Hinside. as_prop in Hinside. destruct Hinside as [[Hnormal Hlevel_j] Hphase].
  unfold pinned. rewrite Hlevel_j, Hphase. as_prop. repeat split.
  - exact Hnormal.
  - lia.
  - now apply step_5_straddled.
  - destruct (proj1 (straddles_iff o k) Hstraddles) as [(e & He & Hpoints) % linked_iff _].
    rewrite (straddler_closes o k e l He Hpoints Hstraddles Hlevel).
    pose proof (level_bounds j Hj) as Hbounds_j. apply (too_few_from o k e k' q l); auto. lia.
Qed.
End Straddles.
