(** * What the shared costs pay for: step 6 of ../../sharper-bound.md *)
From JRP Require Export sharper.Straddles.

Section Bills.
Context {X : instance} {partial : partial_run} {offline : comparison}.

(** An order's bill has a part for each level [l] below its own: the services of that level that
    it shadows, and the net toll of the phase that it hits. *)
Definition shadow_at o l : R := sigmas (fun k => shadows o k && (level_at k =? l)).
Definition bill_below o m : R :=
  2 * sigma 1 + sum m all (fun l => shadow_at o l + net_toll l (around o l)).
Definition bill o : R := bill_below o (level_star o).

(** ** The three kinds of shadow at one level *)

(** The [sigma] of the straddling service, and the sets of followers and of pinned services. *)
Definition straddling o l : R := if straddled o l then sigma l else 0.
Definition following o l k : bool := normal k && (level_at k =? l) && follows o k.
Definition pinned_in l e k : bool := normal_in l e k && pinned k.

(** The followers before the last one are too few for an upgrade. *)
Lemma following_bound o l : (1 <= l < L)%nat -> sigmas (following o l) <= sigma (S l) + sigma l.
Proof.
  intros [Hpositive Hdouble] % sigma_step. apply sum_last; [lra|]. intros k Hk Hlast.
  unfold following, follows in Hlast. as_prop in Hlast. destruct Hlast as [[_ <-] [_ Hfew]].
  apply Rplus_le_compat_r. eapply Rle_trans; [|left; exact Hfew].
  apply sum_subset; intros j Hj; [intros _; apply sigma_at_nonneg; lia|].
  unfold following, follows, normal_since. as_prop. tauto.
Qed.

(** So are the pinned services of a phase: look at the first of them. *)
Lemma pinned_bound l e : (1 <= l < L)%nat ->
  sigmas (pinned_in l e) <= if climbs l e then 0 else sigma (S l).
Proof.
  intros [Hpositive Hdouble] % sigma_step. apply sum_first; [destruct (climbs l e); lra|].
  intros k Hk Hfirst. unfold pinned_in, pinned in Hfirst. unfold normal_in at 1 in Hfirst.
  as_prop in Hfirst. destruct Hfirst as [[[_ <-] <-] [[_ ->] Hfew]].
  eapply Rle_trans; [|left; exact Hfew].
  apply sum_subset; intros j Hj; [intros _; now apply sigma_at_nonneg|].
  unfold pinned_in. as_prop. tauto.
Qed.

(** It is enough to bound the shadowed services that do not straddle the order. *)
Lemma shadow_without_straddler o l p : (1 <= l < L)%nat ->
  (forall k, (k < services)%nat -> normal_in l (around o l) k = true ->
     follows o k = true \/ level_star o = S l /\ pinned k = true -> p k = true) ->
  shadow_at o l <= straddling o l + sigmas p.
Proof.
  intros [Hpositive _] % sigma_step Hothers.
  eapply Rle_trans; [apply (sum_union _ _ (fun k => straddles o k && (level_at k =? l)) p)|].
  - exact sigma_at_nonneg.
  - intros k Hk. specialize (Hothers k Hk). revert Hothers. unfold shadows, hits, normal_in.
    as_prop. intros Hothers [[[Hnormal [_ Hphase]] Hreason] <-]. symmetry in Hphase. tauto.
  - apply Rplus_le_compat_r, one_straddler; [lra|]. intros k _ <-. apply Rle_refl.
Qed.

(** The three kinds together.  Pinned services count only just below the order's level. *)
Lemma shadow_bound o l : (1 <= l < L)%nat -> shadow_at o l <= straddling o l
  + (sigmas (following o l) + if level_star o =? S l then sigmas (pinned_in l (around o l)) else 0).
Proof.
  intros Hl. destruct (Nat.eqb_spec (level_star o) (S l)) as [Htop | Hlower].
  - set (either k := following o l k || pinned_in l (around o l) k).
    eapply Rle_trans; [apply (shadow_without_straddler o l either Hl)|]; unfold either.
    + intros k _. unfold following, pinned_in, normal_in. as_prop. tauto.
    + apply Rplus_le_compat_l, sum_union; [exact sigma_at_nonneg|]. intros k _. now as_prop.
  - rewrite Rplus_0_r. apply (shadow_without_straddler o l _ Hl).
    intros k _. unfold following, normal_in. as_prop. tauto.
Qed.

(** ** The groups *)

(** Group [l].  A phase that climbs has a toll, but nothing is pinned in it and the order is not
    straddled just above it.  Any other phase has no toll. *)
Lemma group_bound o l : (1 <= l < L)%nat ->
  shadow_at o l + net_toll l (around o l) + (if level_star o =? S l then 0 else straddling o (S l))
  <= straddling o l + 3 * sigma (S l) - level_rebate l.
Proof.
  intros Hl. generalize (shadow_bound o l Hl) (following_bound o l Hl) (sigma_step l Hl)
    (pinned_bound l (around o l) Hl) (level_rebate_bounds l Hl).
  unfold net_toll, toll, rebate. unfold straddling at 2. destruct (straddled o (S l)) eqn:Habove.
  - rewrite (step_5_straddled o l Habove). destruct (level_star o =? S l); lra.
  - destruct (climbs l (around o l)), (parent_hit l (around o l)), (level_star o =? S l); lra.
Qed.

(** The last group, if the order dips at its own level: all followers are pinned. *)
Lemma group_bound_in_dip o l : (1 <= l < L)%nat -> dips o (S l) = true ->
  shadow_at o l + net_toll l (around o l) <= straddling o l + sigma (S l).
Proof.
  intros Hl [Hflat % step_5_straddled Hpinned] % dips_iff.
  assert (Hshadow : shadow_at o l <= straddling o l + sigmas (pinned_in l (around o l))).
  { apply (shadow_without_straddler o l _ Hl). intros k Hk Hinside.
    unfold follows, pinned_in. as_prop. intros [[Hlater _] | [_ Hpinned_k]]; auto. }
  pose proof (pinned_bound l (around o l) Hl) as Hbound.
  unfold net_toll, toll, rebate. rewrite Hflat in *. lra.
Qed.

(** Below level 1 the bill is only [2 * sigma 1]. *)
Lemma bill_below_first o : bill_below o 1 = 2 * sigma 1.
Proof.
  unfold bill_below, shadow_at, sigmas, net_toll, toll, rebate. simpl. rewrite sum_level_zero.
  destruct (climbs 0 _) eqn:Hclimbs; [apply climbing_level in Hclimbs; lia | lra].
Qed.

(** Each further level adds its shadows and its net toll. *)
Lemma bill_below_next o l :
  bill_below o (S l) = bill_below o l + shadow_at o l + net_toll l (around o l).
Proof. unfold bill_below. rewrite sum_all_next. lra. Qed.

(** The groups below level [l] add up to at most 46/8 [sigma l], plus that level's rebate. *)
Lemma lower_groups o l : (o < orders rival)%nat -> (1 <= l < level_star o)%nat ->
  bill_below o l + straddling o l <= 46 / 8 * sigma l + level_rebate l.
Proof.
  intros [_ Htop] % order_is_level [Hlow Hhigh]. induction Hlow as [|l Hlow IH].
  - rewrite bill_below_first. pose proof (sigma_first X instance_valid) as Hpositive.
    unfold straddling, level_rebate. simpl. destruct (straddled o 1); lra.
  - specialize (IH ltac:(lia)). pose proof (group_bound o l ltac:(lia)) as Hgroup.
    destruct (sigma_step l) as [_ Hdouble]; [lia|].
    rewrite (proj2 (Nat.eqb_neq _ _)) in Hgroup by lia.
    rewrite bill_below_next. unfold level_rebate. rewrite (proj2 (Nat.leb_le _ _)) by lia. lra.
Qed.

(** A bill is at most 47/8 [sigma m], and at most 4 [sigma m] if the order dips at its level. *)
Theorem bill_bound o : (o < orders rival)%nat ->
  bill o <= (if dips o (level_star o) then 4 else 47 / 8) * shared_star o.
Proof.
  intros Ho. destruct (order_is_level o Ho) as [Hlow Hhigh]. unfold bill, shared_star.
  destruct (level_star o) as [|l] eqn:Hlevel; [lia|].
  destruct (Nat.eq_dec l 0) as [-> | Habove_first].
  - rewrite bill_below_first. pose proof (sigma_first X instance_valid) as Hpositive.
    destruct (dips o 1); lra.
  - assert (Hl : (1 <= l < L)%nat) by lia. rewrite bill_below_next.
    generalize (lower_groups o l Ho ltac:(lia)) (sigma_step l Hl) (level_rebate_bounds l Hl).
    destruct (dips o (S l)) eqn:Hdips.
    + generalize (group_bound_in_dip o l Hl Hdips). lra.
    + generalize (group_bound o l Hl). rewrite Hlevel, Nat.eqb_refl. lra.
Qed.

(** ** Everything is on some bill *)

(** Every shadowed service is on the bill of an order that shadows it. *)
Lemma shadows_billed :
  sigmas shadowed <= over_orders (fun o => sum (level_star o) all (shadow_at o)).
Proof.
  eapply Rle_trans; [apply (sum_cover (orders rival) _ used _ shadows) | apply sum_mono].
  - intros o k _ Hk _. now apply sigma_at_nonneg.
  - intros k _ (o & Ho & Hshadows) % any_true. exists o.
    repeat split; [exact Ho | | exact Hshadows].
    unfold shadows, hits in Hshadows. now as_prop in Hshadows.
  - intros o _ _. right. symmetry. apply (sum_group _ _ _ _ (fun k => level_at k)).
    intros k _. unfold shadows, hits. now as_prop.
Qed.

(** The net toll of every hit phase is on the bill of an order that hits it. *)
Lemma tolls_billed : over_hit_phases net_toll
  <= over_orders (fun o => sum (level_star o) all (fun l => net_toll l (around o l))).
Proof.
  eapply Rle_trans; [apply (sum_cover (orders rival) _ used _ (fun o e => hits o (trigger_at e) e))
                    |apply sum_mono].
  - intros o e _ _ _. apply net_toll_nonneg.
  - intros e _ [_ (o & Ho & Hhits) % any_true] % andb_true_iff. exists o.
    repeat split; [exact Ho | | exact Hhits]. unfold hits in Hhits. now as_prop in Hhits.
  - intros o _ _. rewrite <- (sum_group _ (level_star o) _ _ (fun e => trigger_at e))
      by (intros e _; unfold hits; now as_prop).
    apply sum_mono. intros l _ _. unfold hits. apply sum_at_most_one; [apply net_toll_nonneg | |].
    + intros e e' Horder. as_prop. intros [[_ Hphase] Hlevel] [[_ Hphase'] Hlevel'].
      rewrite Hlevel in Hphase. rewrite Hlevel' in Hphase'. lia.
    + intros e _. as_prop. intros [[_ Hphase] <-]. rewrite Hphase. lra.
Qed.

(** Step 6, `sharper/shared`: 4 (Z + Y_hit - B + 2 M) + 15/2 S_dip <= 47/2 S. *)
Theorem step_6_shared :
  4 * (sigmas shadowed + over_hit_phases toll - over_hit_phases rebate
       + 2 * over_orders (fun _ => sigma 1))
  + 15 / 2 * dipping_shared <= 47 / 2 * over_orders shared_star.
Proof.
  assert (Hnet : over_hit_phases net_toll = over_hit_phases toll - over_hit_phases rebate)
    by apply sum_minus.
  assert (Hbills : over_orders bill = 2 * over_orders (fun _ => sigma 1)
    + over_orders (fun o => sum (level_star o) all (shadow_at o))
    + over_orders (fun o => sum (level_star o) all (fun l => net_toll l (around o l)))).
  { unfold over_orders. rewrite <- sum_scale, <- !sum_plus. apply sum_ext. intros o _ _.
    unfold bill, bill_below. rewrite sum_plus. symmetry. apply Rplus_assoc. }
  enough (4 * over_orders bill + 15 / 2 * dipping_shared <= 47 / 2 * over_orders shared_star)
    by (generalize shadows_billed tolls_billed; lra).
  unfold dipping_shared, over_orders. rewrite <- !sum_scale, <- sum_plus. apply sum_mono.
  intros o Ho _. pose proof (bill_bound o Ho) as Hbill. destruct (dips _ _); lra.
Qed.
End Bills.
