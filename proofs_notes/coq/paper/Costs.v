(** * What the services cost: statements 12 to 15 *)
From JRP Require Export paper.Structure facts.Shares.

Section Costs.
Context {X : instance} {partial : partial_run}.

(** The two other parts of what service [k] really costs, besides its [shared_cost]. *)
Definition individual_cost k : R := delta (level_at k) * weight_of (serves_at k).
Definition delay_cost k : R := sum requests (serves_at k) (fun q => delay q (time_at k)).

(** What service [k] invests in requests that it serves itself.  That delay never accrues. *)
Definition own_investment k : R := invested_in (serves_at k) k.

(** ** The individual costs are paid from the counters *)

(** A service pays its individual cost out of its level's counters and its investment. *)
Lemma individual_step k : (k < services)%nat ->
  individual_cost k + sum items all (counter (state_at (S k)) (level_at k))
  <= sum items all (counter (state_at k) (level_at k)) + investment run k.
Proof.
  intros Hk. unfold individual_cost, weight_of, investment, invested.
  rewrite <- sum_scale, (sum_if items), <- !sum_plus. apply sum_mono. intros i Hi _.
  pose proof (capacity_nonneg _ i (level_is_level k Hk) Hi) as Hcapacity.
  simpl. rewrite Nat.eqb_refl. destruct (full_at k i) eqn:Hfull.
  - apply leq_true in Hfull. unfold room in *. destruct (any _ _); minmax.
  - rewrite (proj2 (any_false _ _)); [apply leq_false in Hfull; minmax|].
    intros q _. unfold serves.
    destruct (Nat.eqb_spec (item q) i) as [-> | _]; now rewrite ?Hfull, ?andb_false_r.
Qed.

(** So what has been invested at a level is still in its counters, or has paid for items. *)
Lemma individual_at_level l k : (k <= services)%nat ->
  sum k (fun j => level_at j =? l) individual_cost + sum items all (counter (state_at k) l)
  <= sum k (fun j => level_at j =? l) (investment run).
Proof.
  induction k as [|k IH]; intros Hk; [simpl; rewrite sum_zero; [lra | reflexivity]|].
  specialize (IH ltac:(lia)). cbn [sum]. destruct (Nat.eqb_spec (level_at k) l) as [<- | Hother].
  - pose proof (individual_step k Hk) as Hstep. lra.
  - rewrite (sum_ext items all _ (counter (state_at k) l)); [lra|]. intros i _ _. simpl.
    now destruct (Nat.eqb_spec l (level_at k)) as [-> | _].
Qed.

(** The check `lemma-12/individual`. *)
Lemma individual_costs_paid : sum services all individual_cost <= sum services all (investment run).
Proof.
  change (sum services all) with (sum services (fun k => all k && all (level_at k))).
  rewrite !sum_by_level. apply sum_mono. intros [|l] Hl _; [rewrite !sum_level_zero; lra|].
  pose proof (individual_at_level (S l) services (le_n _)) as Hlevel.
  enough (0 <= sum items all (counter (state_at services) (S l))) by (cbn [all andb]; lra).
  apply sum_nonneg. intros i Hi _. apply counter_bounds; [red; lia | exact Hi].
Qed.

(** ** The delay is paid by triggering delays and investments *)

(** What has been paid, before service [k], for the requests that are not yet served. *)
Definition paid_for_waiting k : R :=
  sum requests (fun q => negb (served (state_at k) q)) (fun q => delay q (paid (state_at k) q)).

(** A service's delay cost was paid earlier, or is part of its triggering delay.  What it invests in
    the requests that it leaves is kept for later. *)
Lemma delay_step k : (k < services)%nat -> delay_cost k + paid_for_waiting (S k)
  <= paid_for_waiting k + triggering_delay k + invested_in (fun q => negb (serves_at k q)) k.
Proof.
  intros Hk. unfold delay_cost, paid_for_waiting, triggering_delay, load, invested_in.
  rewrite (sum_if _ (serves_at k)), (sum_if _ (active _ _ _)), (sum_if _ (fun q => _ && _)).
  rewrite !(sum_if _ (fun q => negb _)), <- !sum_plus. apply sum_mono. intros q Hq _.
  simpl. unfold serves. fold (eligible_at k q). destruct (eligible_at k q) eqn:Heligible; simpl.
  - apply active_iff in Heligible as (-> & _). destruct (full_at k (item q)) eqn:Hfull; simpl.
    + unfold residual, accrued. minmax.
    + rewrite (share_of_left k q Hfull). unfold ahead, residual, accrued.
      rewrite !delay_max by exact Hq. minmax.
  - rewrite orb_false_r. lra.
Qed.

(** The check `lemma-12/delay`, with the own investments to spare. *)
Lemma delay_costs_paid : sum services all delay_cost + sum services all own_investment
  <= sum services all triggering_delay + sum services all (investment run).
Proof.
  assert (Hso_far : forall k, (k <= services)%nat ->
    sum k all delay_cost + sum k all own_investment + paid_for_waiting k
    <= sum k all triggering_delay + sum k all (investment run)).
  { induction k as [|k IH]; intros Hk.
    - unfold paid_for_waiting. rewrite (sum_zero requests); [simpl; lra|].
      intros q Hq _. apply instance_valid; [exact Hq | apply Rle_refl].
    - specialize (IH ltac:(lia)). pose proof (delay_step k Hk) as Hstep.
      assert (Hsplit : investment run k
        = own_investment k + invested_in (fun q => negb (serves_at k q)) k).
      { rewrite <- (invested_in_all k Hk). apply (invested_in_split all). }
      rewrite !sum_all_next. lra. }
  specialize (Hso_far services (le_n _)). enough (0 <= paid_for_waiting services) by lra.
  apply sum_nonneg. intros q Hq _. now apply delay_nonneg.
Qed.

(** ** Lemma 12 *)

(** The two bounds together: each investment is used twice. *)
Lemma cost_by_parts : ALG run + sum services all own_investment <=
  sum services all (fun k => shared_cost k + triggering_delay k + 2 * investment run k).
Proof.
  change (ALG run)
    with (sum services all (fun k => shared_cost k + individual_cost k + delay_cost k)).
  rewrite !sum_plus, sum_scale. pose proof individual_costs_paid as Hindividual.
  pose proof delay_costs_paid as Hdelay. lra.
Qed.

(** The own investments may be dropped from that inequality. *)
Lemma own_investments_nonneg : 0 <= sum services all own_investment.
Proof. apply sum_nonneg. intros k Hk _. now apply invested_in_nonneg. Qed.

(** The shared cost is 0 or [sigma]. *)
Lemma shared_cost_bounds k : (k < services)%nat -> 0 <= shared_cost k <= sigma_at k.
Proof.
  intros Hk. pose proof (sigma_at_nonneg k Hk) as Hsigma. unfold shared_cost.
  destruct (any _ _); lra.
Qed.

(** No part of the charged cost is negative, which gives these two bounds. *)
Lemma investment_le_charged k : (k < services)%nat ->
  shared_cost k + triggering_delay k + 2 * investment run k <= 2 * charged_cost k /\
  investment run k <= charged_cost k.
Proof.
  intros Hk. pose proof (shared_cost_bounds k Hk) as Hshared.
  enough (0 <= triggering_delay k) by (unfold charged_cost; lra).
  apply sum_nonneg. intros q _ _. apply accrued_nonneg.
Qed.

(** Lemma 12.  ALG is at most twice the charged cost of all services. *)
Theorem lemma_12 : ALG run <= 2 * charged all.
Proof.
  pose proof cost_by_parts as Hparts. pose proof own_investments_nonneg as Hown.
  enough (sum services all (fun k => shared_cost k + triggering_delay k + 2 * investment run k)
    <= 2 * charged all) by lra.
  unfold charged. rewrite <- sum_scale. apply sum_mono. intros k Hk _.
  now apply investment_le_charged.
Qed.

(** ** Statements 13 to 15 *)

(** Observation 13.  The triggering delay is at most [sigma], also for an upgrade. *)
Theorem observation_13 k : (k < services)%nat -> triggering_delay k <= sigma_at k.
Proof. intros Hk. now apply residuals, level_is_level. Qed.

(** Lemma 14.  Each of the three parts of the charged cost is at most [sigma]. *)
Theorem lemma_14 k : (k < services)%nat -> charged_cost k <= 3 * sigma_at k.
Proof.
  intros Hk. pose proof (shared_cost_bounds k Hk) as Hshared.
  pose proof (observation_13 k Hk) as Htriggering.
  pose proof (investment_le_sigma k Hk) as Hinvestment. unfold charged_cost. lra.
Qed.

(** Lemma 15.  A normal service invests exactly [sigma]. *)
Theorem lemma_15 k : normal k = true -> investment run k = sigma_at k.
Proof. intros Hnormal. now apply linked_invests, normal_linked. Qed.

(** ** Counting in sigmas *)

(** The total [sigma] of the services of one kind. *)
Definition sigmas (kind : nat -> bool) : R := sum services kind sigma_at.

(** No such total is negative. *)
Lemma sigmas_nonneg kind : 0 <= sigmas kind.
Proof. apply sum_nonneg. intros k Hk _. now apply sigma_at_nonneg. Qed.

(** Lemma 14, added over the services of one kind. *)
Lemma charged_le_sigmas kind : charged kind <= 3 * sigmas kind.
Proof. unfold sigmas. rewrite <- sum_scale. apply sum_mono. intros k Hk _. now apply lemma_14. Qed.

(** How far the triggering delay of service [k] stays below its [sigma]. *)
Definition saving k : R := sigma_at k - triggering_delay k.

(** By Observation 13 no saving is negative. *)
Lemma saving_nonneg k : (k < services)%nat -> 0 <= saving k.
Proof. intros Hk. pose proof (observation_13 k Hk) as Hdelay. unfold saving. lra. Qed.

(** Lemma 12 in sigmas: a service costs at most [4 * sigma], less what it saves. *)
Lemma cost_in_sigmas :
  ALG run + sum services all own_investment + sum services all saving <= 4 * sigmas all.
Proof.
  eapply Rle_trans; [apply Rplus_le_compat_r, cost_by_parts|].
  unfold sigmas. rewrite <- sum_plus, <- sum_scale. apply sum_mono. intros k Hk _.
  pose proof (shared_cost_bounds k Hk) as Hshared.
  pose proof (investment_le_sigma k Hk) as Hinvestment. unfold saving. lra.
Qed.
End Costs.
