(** * What the exposed services invest: steps 7 and 8 of ../../sharper-bound.md *)
From JRP Require Export sharper.Straddles.

Section Exposed.
Context {X : instance} {partial : partial_run} {offline : comparison}.

(** ** Step 7 *)

(** If an exposed service invests late in an order, the order lies in the service's phase and is
    of no higher level.  Otherwise the service would straddle or follow it, and be shadowed. *)
Theorem late_investment o k q :
  (o < orders rival)%nat -> (k < services)%nat -> (q < requests)%nat ->
  exposed k = true -> time_star o < tau_at k -> eligible_at k q = true -> holds o q = true ->
  around o (level_at k) = phase k /\ (level_star o <= level_at k)%nat.
Proof.
  intros Ho Hk Hq Hexposed Hlate Heligible Hholds.
  pose proof (exposed_linked k Hexposed) as Hlinked.
  pose proof (held_has_arrived o q Hq Hholds) as Harrived.
  pose proof (order_in_phase o k q Hk Hlinked Heligible Harrived Hlate) as Hphase.
  split; [exact Hphase|]. apply Nat.nlt_ge. intros Hhigher.
  assert (Hhits : hits o (level_at k) (phase k) = true).
  { unfold hits. as_prop. repeat split; [now apply (any_intro _ _ q) | easy | easy]. }
  destruct (exposed_in_hit_phase k Hexposed (any_intro _ _ o Ho Hhits)) as [Hnormal Hfree].
  apply (eq_true_false_abs (shadows o k)); [|now apply Hfree].
  unfold shadows. as_prop. repeat split; [exact Hnormal | exact Hhits | left].
  destruct (Rlt_le_dec (time_at k) (time_star o)) as [Hbefore | Hafter].
  - left. now apply straddles_iff.
  - right. unfold follows. as_prop. split; [exact Hafter|].
    destruct (order_is_level o Ho) as [_ Htop]. unfold normal in Hnormal. as_prop in Hnormal.
    apply (too_few_witnesses k q); try easy. lia.
Qed.

(** K_l is not negative. *)
Lemma counted_nonneg o l : 0 <= counted o l.
Proof. apply sum_nonneg. intros k Hk _. now apply invested_in_nonneg. Qed.

(** Nor is F_l. *)
Lemma prepaid_nonneg o l : 0 <= prepaid o l.
Proof. apply sum_nonneg. intros k Hk _. now apply invested_in_nonneg. Qed.

(** So the late investments of one level in one order share one price. *)
Lemma late_investments_priced o : (o < orders rival)%nat ->
  sum services (fun k => exposed k && negb (leq (tau_at k) (time_star o)))
    (fun k => service_price k * invested_in (holds o) k)
  = from_level (level_star o) (fun l => order_price o l * (prepaid o l + counted o l)).
Proof.
  intros Ho. transitivity (from_level (level_star o) (fun l => sum services (late o l)
    (fun k => order_price o (level_at k) * invested_in (holds o) k))).
  - unfold from_level, late. rewrite <- sum_by_level. apply sum_eq. intros k Hk.
    destruct (exposed k && _) eqn:Hlate; [simpl | reflexivity]. as_prop in Hlate.
    destruct (invested_in_cases (holds o) k) as [-> | (q & Hq & Heligible & Hholds)].
    + destruct (_ <=? _); lra.
    + destruct (late_investment o k q) as [Hphase -> % Nat.leb_le]; try easy.
      unfold order_price. now rewrite Hphase.
  - apply sum_ext. intros l _ _. unfold prepaid, counted. rewrite <- sum_plus, <- sum_scale.
    apply sum_ext. intros k _ [_ -> % Nat.eqb_eq] % andb_true_iff. now rewrite <- invested_in_split.
Qed.

(** Step 7 for one order.  Early investments and F_m are taken at the highest price. *)
Lemma priced_investments_in_order o : (o < orders rival)%nat ->
  sum services exposed (fun k => service_price k * invested_in (holds o) k)
  <= 3 * early o + from_level (level_star o) (fun l => order_price o l * counted o l)
     + 3 * prepaid o (level_star o)
     + from_level (S (level_star o)) (fun l => order_price o l * prepaid o l).
Proof.
  intros Ho. rewrite (sum_split _ _ (fun k => leq (tau_at k) (time_star o))), !Rplus_assoc.
  apply Rplus_le_compat.
  - unfold early. rewrite <- sum_scale. apply sum_mono. intros k Hk _.
    apply Rmult_le_compat_r; [now apply invested_in_nonneg | apply price_range].
  - rewrite (late_investments_priced o Ho). unfold from_level.
    rewrite (sum_ext _ _ _ _ (fun l _ _ => Rmult_plus_distr_l _ (prepaid o l) _)), sum_plus.
    destruct (order_is_level o Ho) as [_ Htop]. rewrite (sum_from _ (level_star o)) by lia.
    pose proof (prepaid_nonneg o (level_star o)) as Hprepaid.
    assert (Hprice : order_price o (level_star o) <= 3) by apply price_range. nra.
Qed.

(** Step 7, `sharper/exposed`: X <= 3 E + K + 3 F + G_priced. *)
Theorem step_7_exposed : priced_exposed
  <= 3 * over_orders early + priced_counted + 3 * prepaid_level + priced_prepaid_above.
Proof.
  unfold priced_exposed.
  rewrite (sum_ext _ _ _
    (fun k => over_orders (fun o => service_price k * invested_in (holds o) k))).
  - unfold priced_counted, prepaid_level, priced_prepaid_above, over_orders.
    rewrite sum_swap, <- !sum_scale, <- !sum_plus. apply sum_mono. intros o Ho _.
    now apply priced_investments_in_order.
  - intros k Hk Hlinked % exposed_linked. rewrite (linked_by_order k Hk Hlinked).
    symmetry. apply sum_scale.
Qed.

(** ** Step 8 *)

(** Step 8, `sharper/early`: E <= D. *)
Theorem step_8_early : over_orders early <= over_orders delay_star.
Proof.
  apply sum_mono. intros o _ _. eapply Rle_trans; [|apply paid_once].
  apply sum_subset; intros k Hk; [intros _; now apply invested_in_nonneg | now as_prop].
Qed.
End Exposed.
