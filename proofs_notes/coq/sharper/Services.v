(** * What the services cost: steps 1 to 3 of ../../sharper-bound.md

    Step 4 is [step_4_primaries] in ../paper/Primary.v. *)
From JRP Require Export sharper.Phases.

Section Services.
Context {X : instance} {partial : partial_run} {offline : comparison}.

(** ** Step 1 *)

(** A prepaid investment goes to a request that the service serves itself. *)
Lemma prepaid_in_order_is_own o : from_level (level_star o) (prepaid o)
  <= sum services all (fun k => invested_in (fun q => serves_at k q && holds o q) k).
Proof.
  unfold from_level, prepaid, late. rewrite <- sum_by_level. apply sum_le. intros k Hk. cbn [all].
  destruct (_ && _); [|now apply invested_in_nonneg].
  apply invested_in_subset; [exact Hk|]. intros q. unfold prepays. now as_prop.
Qed.

(** So F + G is part of the own investments R. *)
Lemma prepaid_is_own : prepaid_level + prepaid_above <= sum services all own_investment.
Proof.
  rewrite (sum_ext _ all own_investment _ (fun k _ _ => invested_by_order (serves_at k) k)).
  unfold prepaid_level, prepaid_above, over_orders. rewrite sum_swap, <- sum_plus.
  apply sum_mono. intros o Ho _. destruct (order_is_level o Ho) as [_ Hhigh].
  unfold from_level. rewrite <- sum_from by lia. apply prepaid_in_order_is_own.
Qed.

(** Service [k] is one of the phase's own services. *)
Definition belongs l e k : bool := (level_at k =? l) && (phase k =? e).

(** Before the first service of a phase of level 2 or more, no active request has that level.
    Such a request would point to an earlier service of the phase. *)
Lemma first_of_phase_finds_lower l e k q : (k < services)%nat -> (1 <= l)%nat ->
  belongs (S l) e k = true -> (forall j, (j < k)%nat -> belongs (S l) e j = false) ->
  eligible_at k q = true -> active (state_at k) l (time_at k) q = true.
Proof.
  unfold belongs at 1. as_prop. intros Hk Hl [Hlevel Hphase] Hfirst Heligible.
  destruct (proj1 (active_iff _ _ _ _) Heligible) as (Hwaiting & Harrived & Hat_most).
  apply active_iff. repeat split; [exact Hwaiting | exact Harrived|].
  destruct (pointer_of (state_at k) q) as [j|] eqn:Hpointer.
  - destruct (request_pointer k q j Hpointer) as (Hj & _ & Hsame & _).
    apply Nat.nlt_ge. intros Hhigh. specialize (Hfirst j Hj). unfold belongs in Hfirst.
    as_prop in Hfirst. enough (phase j = phase k) by lia.
    unfold phase. replace (level_at k) with (level_at j) by lia. apply same_closer; [lia|].
    intros m Hm. destruct (Nat.eq_dec m j) as [-> | Hother]; [lia|].
    apply Nat.lt_le_incl, (pointer_is_last k _ _ q j ltac:(lia) Heligible Hpointer). lia.
  - destruct (null_pointer k q Hpointer) as [-> _]. exact Hl.
Qed.

(** The check `sharper/rebates`.
    That service saves half of its [sigma], by (Residuals) one level down. *)
Lemma phase_saves l e k : (k < services)%nat -> (1 <= l)%nat -> belongs (S l) e k = true ->
  sigma (S l) / 2 <= sum services (belongs (S l) e) saving.
Proof.
  intros Hk Hl (j & Hj & Hbelongs & Hfirst) % least_member.
  apply Rle_trans with (saving j);
    [|apply sum_term; [intros m Hm _; now apply saving_nonneg | lia | exact Hbelongs]].
  assert (Hlower : triggering_delay j <= load (state_at j) l (time_at j)).
  { apply sum_subset; intros q _; [intros _; apply accrued_nonneg|].
    apply (first_of_phase_finds_lower l e); auto. lia. }
  unfold belongs in Hbelongs. as_prop in Hbelongs. destruct Hbelongs as [Hlevel _].
  pose proof (level_bounds j ltac:(lia)) as Hbounds.
  pose proof (residuals j l ltac:(lia) ltac:(red; lia)) as Hload.
  destruct (sigma_step l) as [_ Hdouble]; [lia|]. unfold saving, sigma_at. rewrite Hlevel. lra.
Qed.

(** A phase that climbs has a service, since the upgrade has a witness. *)
Lemma climbing_phase_has_service e : (e < services)%nat -> upgrades run e = true ->
  exists k, (k < services)%nat /\ belongs (trigger_at e) e k = true.
Proof.
  intros He Hupgrade. pose proof (witnesses_cover_upgrade e He Hupgrade) as Hcover.
  destruct (any services (fun j => (j <? e) && witness run e j)) eqn:Hany.
  - apply any_true in Hany as (j & Hj & Hwitness). as_prop in Hwitness. exists j.
    pose proof (witness_in_phase e j ltac:(lia) Hupgrade (proj2 Hwitness)) as Hinside.
    unfold normal_in in Hinside. as_prop in Hinside. unfold belongs. now as_prop.
  - pose proof (sigma_positive _ (level_is_level e He)) as Hpositive.
    unfold sigmas, sigma_at in Hcover. rewrite sum_empty in Hcover; [lra|].
    intros j Hj Hwitness. now rewrite (proj1 (any_false _ _) Hany j Hj) in Hwitness.
Qed.

(** Each phase saves four times its rebate, and no service belongs to two phases. *)
Lemma rebates_are_saved : 4 * over_hit_phases rebate <= sum services all saving.
Proof.
  unfold over_hit_phases. rewrite <- sum_scale.
  eapply Rle_trans;
    [apply sum_mono | apply (sum_charge _ _ _ _ (fun e => belongs (trigger_at e) e))].
  - intros e He [Hupgrade _] % andb_true_iff. unfold rebate, level_rebate.
    rewrite (upgrade_climbs e He Hupgrade).
    destruct (climbing_phase_has_service e He Hupgrade) as (k & Hk & Hbelongs).
    destruct (Nat.leb_spec 2 (trigger_at e)) as [Hhigh | Hlow].
    + destruct (trigger_at e) as [|l]; [lia|].
      pose proof (phase_saves l e k Hk ltac:(lia) Hbelongs) as Hsaves. lra.
    + rewrite Rmult_0_r. apply sum_nonneg. intros j Hj _. now apply saving_nonneg.
  - intros k Hk _. now apply saving_nonneg.
  - reflexivity.
  - intros e e' k Horder _ _ _. unfold belongs. as_prop. lia.
Qed.

(** Step 1, `sharper/cost`: ALG + F + G + 4 B <= 4 (p + u + t + n). *)
Theorem step_1_cost :
  ALG run + prepaid_level + prepaid_above + 4 * over_hit_phases rebate <= 4 * sigmas all.
Proof. generalize cost_in_sigmas prepaid_is_own rebates_are_saved. lra. Qed.

(** ** Step 2 *)

(** An upgrade is a service of the parent of the phase that it closes. *)
Lemma toll_of_upgrade e : (e < services)%nat -> upgrades run e = true -> toll (trigger_at e) e
  = (if hit (level_at e) (phase e) then 2 else 1) * sigma_at e - sigma (trigger_at e).
Proof.
  intros He Hupgrade. unfold toll, parent_hit, phase, sigma_at.
  rewrite (upgrade_climbs e He Hupgrade). now destruct (level_of_upgrade e He Hupgrade) as [-> _].
Qed.

(** Step 2, `sharper/chains`: u + t <= p + H + Y_hit + Y_rest. *)
Theorem step_2_chains : sigmas (upgrades run) + sigmas tail
  <= sigmas (primary run) + sigmas exposed_head + (over_hit_phases toll + over_other_phases toll).
Proof.
  unfold over_hit_phases, over_other_phases. rewrite <- sum_split.
  pose proof tails_and_upgrades_have_heads as Hheads.
  enough (sigmas (upgrades run) + sigmas linked_head <= sigmas (primary run) + sigmas exposed_head
    + sum services (upgrades run) (fun e => toll (trigger_at e) e)
    + sum services (upgrades run) (fun e => sigma (trigger_at e))) by lra.
  unfold sigmas. rewrite !(sum_if _ (upgrades run)), (sum_if _ linked_head).
  rewrite (sum_if _ (primary run)), (sum_if _ exposed_head), <- !sum_plus.
  apply sum_mono. intros k Hk _. pose proof (sigma_at_nonneg k Hk) as Hsigma.
  unfold exposed_head, linked_head, head. destruct (upgrades run k) eqn:Hupgrade.
  - rewrite (upgrade_not_primary k Hupgrade), (toll_of_upgrade k Hk Hupgrade).
    destruct (linked k), (hit _ _); simpl; lra.
  - destruct (primary run k), (linked k), (hit _ _); simpl; lra.
Qed.

(** ** Step 3 *)

(** The normal services of a phase that climbs have at least the upgrade's [sigma] in total. *)
Lemma phase_covers_upgrade e : (e < services)%nat -> upgrades run e = true ->
  sigma_at e <= sigmas (normal_in (trigger_at e) e).
Proof.
  intros He Hupgrade. eapply Rle_trans; [now apply witnesses_cover_upgrade|].
  apply sum_subset; intros j Hj; [intros _; now apply sigma_at_nonneg|].
  as_prop. intros [Hearlier Hwitness]. now apply witness_in_phase.
Qed.

(** If the phase is not hit, the part of their price above 1 covers its toll. *)
Lemma surcharge_covers_toll e : (e < services)%nat -> upgrades run e = true ->
  hit (trigger_at e) e = false -> toll (trigger_at e) e
  <= sum services (normal_in (trigger_at e) e) (fun k => (service_price k - 1) * sigma_at k).
Proof.
  intros He Hupgrade Hnot_hit.
  rewrite (sum_ext _ _ _ (fun k => (price (trigger_at e) e - 1) * sigma_at k)), sum_scale.
  - pose proof (phase_covers_upgrade e He Hupgrade) as Hcover. unfold sigma_at, sigmas in Hcover.
    destruct (level_of_upgrade e He Hupgrade) as [Hlevel [Hpositive _] % sigma_step].
    rewrite Hlevel in Hcover. unfold toll, price. rewrite (upgrade_climbs e He Hupgrade), Hnot_hit.
    simpl. destruct (parent_hit _ _); lra.
  - intros k _. unfold normal_in, service_price. as_prop. now intros [[_ ->] ->].
Qed.

(** Those services are exposed, and no service belongs to two phases. *)
Lemma surcharges_cover_tolls :
  over_other_phases toll <= sum services exposed (fun k => (service_price k - 1) * sigma_at k).
Proof.
  eapply Rle_trans;
    [apply sum_mono | apply (sum_charge _ _ _ _ (fun e => normal_in (trigger_at e) e))].
  - intros e He Hphase. as_prop in Hphase. now apply surcharge_covers_toll.
  - intros k Hk _. pose proof (sigma_at_nonneg k Hk) as Hsigma.
    assert (Hprice : 1 <= service_price k) by apply price_range. nra.
  - intros e k _ _. unfold normal_in, exposed. as_prop.
    intros [_ Hnot_hit] [[Hnormal Hlevel] Hphase]. left. split; [exact Hnormal|].
    apply not_true_iff_false. intros Hhit % shadowed_is_hit. congruence.
  - intros e e' k Horder _ _ _. unfold normal_in. as_prop. lia.
Qed.

(** Step 3, `sharper/witnesses`: n + H + Y_rest <= X + Z. *)
Theorem step_3_witnesses :
  sigmas normal + sigmas exposed_head + over_other_phases toll <= priced_exposed + sigmas shadowed.
Proof.
  eapply Rle_trans; [apply Rplus_le_compat_l, surcharges_cover_tolls|].
  unfold sigmas, priced_exposed. rewrite (sum_if _ normal), (sum_if _ exposed_head).
  rewrite !(sum_if _ exposed), (sum_if _ shadowed), <- !sum_plus.
  apply sum_mono. intros k Hk _. pose proof (sigma_at_nonneg k Hk) as Hsigma.
  unfold exposed, exposed_head, linked_head, normal.
  destruct (head k), (linked k), (shadowed k), (hit _ _); simpl; lra.
Qed.
End Services.
