(** * The normal services: Lemmas 24 and 25

    Fix an order at time [t] and level [m] that holds the set [A] of requests.  What the normal
    services invest in [A] falls into five cases, by the service's interval and level. *)
From JRP Require Export paper.Charging paper.Intervals facts.Schedules.

Section FiveCases.
Context {X : instance} {partial : partial_run}.
Variables (t : R) (m : nat) (A : nat -> bool).
Hypothesis Hm : is_level m.
Hypothesis Harrived : forall q, (q < requests)%nat -> A q = true -> arrival q <= t.

(** The normal services whose intervals end before [t], contain [t], and begin after [t]. *)
Definition normal_before k : bool := normal k && negb (leq t (tau_at k)).
Definition normal_across k : bool := normal k && leq (time_at k) t && leq t (tau_at k).
Definition normal_after k : bool := normal k && negb (leq (time_at k) t).

(** What the services in the set [p] invest in [A]: at level [l], below [m], and from [m] up. *)
Definition part_at p l : R := sum services (fun k => p k && (level_at k =? l)) (invested_in A).
Definition part_low p : R := sum services (fun k => p k && (level_at k <? m)) (invested_in A).
Definition part_high p : R := sum services (fun k => p k && (m <=? level_at k)) (invested_in A).

(** ** Adding over the levels *)

(** Below level [m], the bounds of the single levels add up as the sigmas do. *)
Lemma part_low_bound p c : 0 <= c ->
  (forall l, (1 <= l < L)%nat -> part_at p l <= c * sigma (S l)) -> part_low p <= 2 * c * sigma m.
Proof.
  intros Hc Hlevels. destruct Hm as [Hlow Hhigh].
  apply Rle_trans with (sum m all (part_at p)).
  - unfold part_low. rewrite (sum_by_level p (fun l => l <? m)), (sum_extend m (S L)) by lia.
    right. apply sum_eq. intros l _. now rewrite andb_true_r.
  - apply (sum_below_level m c _ Hm Hc); [right; apply sum_level_zero|].
    intros l Hl. apply Hlevels. lia.
Qed.

(** From level [m] up, they add up as the deltas do. *)
Lemma part_high_bound p : (forall l, is_level l -> part_at p l <= delta l * weight_of A) ->
  part_high p <= 2 * (delta m * weight_of A).
Proof.
  intros Hlevels. unfold part_high. rewrite (sum_by_level p (fun l => m <=? l)).
  exact (sum_from_level m _ _ Hm (weight_of_nonneg A) Hlevels).
Qed.

(** ** The five cases *)

(** The check `lemma-24/before`. *)
Lemma case_before :
  sum services normal_before (invested_in A) <= sum requests A (fun q => delay q t).
Proof.
  eapply Rle_trans; [|apply paid_once].
  apply sum_subset; intros k Hk; [intros _; now apply invested_in_nonneg|].
  unfold normal_before. as_prop. lra.
Qed.

(** By Lemma 23, at most one interval of each level contains [t]. *)
Lemma across_one_service l c : 0 <= c ->
  (forall k, (k < services)%nat -> level_at k = l -> invested_in A k <= c) ->
  part_at normal_across l <= c.
Proof.
  intros Hc Hone. apply sum_at_most_one; [exact Hc | |].
  - intros j k Horder. unfold normal_across. as_prop. intros Hj Hk.
    assert (Hsame : j = k) by (apply (lemma_23 j k t); unfold during; try tauto; lia). lia.
  - intros k Hk. as_prop. intros [_ Hlevel]. now apply Hone.
Qed.

(** The check `lemma-24/across-low`. *)
Lemma case_across_low : part_low normal_across <= sigma m.
Proof.
  enough (part_low normal_across <= 2 * (1 / 2) * sigma m) by lra.
  apply part_low_bound; [lra|]. intros l Hl. destruct (sigma_step l Hl) as [Hpositive Hdouble].
  enough (part_at normal_across l <= sigma l) by lra.
  apply across_one_service; [lra|]. intros k Hk <-. now apply invested_in_le_sigma.
Qed.

(** The check `lemma-24/across-high`. *)
Lemma case_across_high : part_high normal_across <= 2 * (delta m * weight_of A).
Proof.
  apply part_high_bound. intros l Hl. apply across_one_service; [now apply individual_cost_nonneg|].
  intros k Hk <-. now apply invested_in_le_weight.
Qed.

(** The last service of a level that invests in [A] had the earlier ones as witnesses. *)
Lemma after_one_level l : (1 <= l < L)%nat -> part_at normal_after l <= sigma (S l) + sigma l.
Proof.
  intros Hl. destruct (sigma_step l Hl) as [Hpositive Hdouble]. apply sum_last_nonzero; [lra|].
  intros k Hk Hcase. unfold normal_after, normal in Hcase. as_prop in Hcase.
  destruct Hcase as [[[Hkind _] _] <-].
  destruct (invested_in_cases A k) as [Hzero | (q & Hq & Heligible & Hmember)]; [now left | right].
  apply Rplus_le_compat; [|now apply invested_in_le_sigma].
  eapply Rle_trans; [|left; apply (too_few_witnesses k q t); auto; lia].
  eapply Rle_trans; [apply sum_mono; intros j Hj _; apply invested_in_le_sigma; lia|].
  apply sum_subset; intros j Hj; [intros _; apply sigma_at_nonneg; lia|].
  unfold normal_after, normal_since. as_prop. intros [[Hnormal Hafter] Hlevel].
  repeat split; [exact Hnormal | exact Hlevel | lra].
Qed.

(** The check `lemma-24/after-low`, with 3 in place of the paper's 4. *)
Lemma case_after_low : part_low normal_after <= 3 * sigma m.
Proof.
  enough (part_low normal_after <= 2 * (3 / 2) * sigma m) by lra.
  apply part_low_bound; [lra|]. intros l Hl. destruct (sigma_step l Hl) as [_ Hdouble].
  pose proof (after_one_level l Hl) as Hlevel. lra.
Qed.

(** The check `lemma-24/after-high`.  This is (Counter). *)
Lemma case_after_high : part_high normal_after <= 2 * (delta m * weight_of A).
Proof.
  apply part_high_bound. intros l Hl. apply (counter_for_sets l t _ A (fun _ => A) Hl).
  intros k q _ Hq Hcase _ Hmember. unfold normal_after in Hcase. as_prop in Hcase.
  repeat split; [exact Hmember | easy | now apply Harrived | left; lra].
Qed.

(** ** All five *)

(** Every service is below level [m], or else at level [m] or above. *)
Lemma low_and_high p : sum services p (invested_in A) = part_low p + part_high p.
Proof.
  rewrite (sum_split _ p (fun k => level_at k <? m)). f_equal.
  apply sum_eq. intros k _. now rewrite Nat.leb_antisym.
Qed.

(** Every normal interval lies before, across or after the time [t]. *)
Lemma before_across_after f : sum services normal f
  = sum services normal_before f + sum services normal_across f + sum services normal_after f.
Proof.
  rewrite (sum_if _ normal_before), (sum_if _ normal_across), (sum_if _ normal_after).
  rewrite <- !sum_plus. apply sum_eq. intros k Hk. pose proof (time_le_tau k Hk) as Htau.
  unfold normal_before, normal_across, normal_after.
  destruct (normal k), (leq_spec t (tau_at k)), (leq_spec (time_at k) t); simpl; lra.
Qed.

(** The five bounds, added up. *)
Lemma five_cases : sum services normal (invested_in A)
  <= sum requests A (fun q => delay q t) + 4 * sigma m + 4 * (delta m * weight_of A).
Proof.
  rewrite before_across_after, (low_and_high normal_across), (low_and_high normal_after).
  generalize case_before case_across_low case_across_high case_after_low case_after_high. lra.
Qed.
End FiveCases.

Section Normal.
Context {X : instance} {partial : partial_run} {offline : comparison}.

(** An investment, taken order by order. *)
Lemma invested_by_order A k :
  invested_in A k = over_orders (fun o => invested_in (fun q => A q && holds o q) k).
Proof.
  unfold invested_in. rewrite sum_by_order. apply sum_ext. intros o _ _.
  apply sum_eq. intros q _. now rewrite andb_assoc.
Qed.

(** The [sigma] of a linked service is the sum of what it invests in each order. *)
Lemma linked_by_order k : (k < services)%nat -> linked k = true ->
  sigma_at k = over_orders (fun o => invested_in (holds o) k).
Proof.
  intros Hk Hlinked. rewrite <- (linked_invests k Hlinked), <- (invested_in_all k Hk).
  apply invested_by_order.
Qed.

(** The check `sharper/normal`: n <= D + 4 S + 4 I. *)
Theorem normals_in_sigmas : sigmas normal
  <= over_orders delay_star + 4 * over_orders shared_star + 4 * over_orders individual_star.
Proof.
  unfold sigmas.
  rewrite (sum_ext _ normal _ (fun k => over_orders (fun o => invested_in (holds o) k)))
    by (intros k Hk Hlinked % normal_linked; now apply linked_by_order).
  unfold over_orders. rewrite sum_swap, <- !sum_scale, <- !sum_plus. apply sum_mono. intros o Ho _.
  exact (five_cases _ _ _ (order_is_level o Ho) (held_has_arrived o)).
Qed.

(** Lemma 24.  The normal services invest at most 6 OPT. *)
Theorem lemma_24 : sum services normal (investment run) <= 6 * cost rival.
Proof.
  rewrite (sum_ext _ normal (investment run) sigma_at (fun k _ => lemma_15 k)), cost_of_rival.
  generalize normals_in_sigmas parts_nonneg. unfold sigmas. lra.
Qed.

(** Lemma 25.  N <= 18 OPT. *)
Theorem lemma_25 : charged normal <= 18 * cost rival.
Proof.
  assert (Hcharged : charged normal <= 3 * sum services normal (investment run)).
  { rewrite <- sum_scale. apply sum_mono, lemma_20. }
  pose proof lemma_24 as Hinvested. lra.
Qed.
End Normal.
