(** * The prices are at most 11.15 B(t)

    The charging argument in the section "The cost" of proofs_notes/bucket-rule.md. *)
From JRP Require Export bucket.Chains.

Section Cost.
Context {X : instance} {Part : initial_part}.
Let Hvalid := instance_valid.

(** The first [n] services are made by the time [t]. *)
Variables (n : nat) (t : R).
Hypotheses (Hn : (n <= N)%nat) (Ht : forall k, (k < n)%nat -> time_at k <= t).

(** ** What the batches and the fillings hold *)

(** B(t), and the mass at [t] of the lots that service [k] finds ripe, and of those it takes. *)
Definition total_mass : R := sum (S N) all (fun j => sum items all (fun i => mass j i t)).
Definition ripe_mass k : R := sum items (ripe_at k) (fun i => mass k i t).
Definition taken_mass k : R := sum items (taken_at k) (fun i => mass k i t).

(** Such masses are not negative. *)
Lemma masses_nonneg k p : 0 <= sum items p (fun i => mass k i t).
Proof. apply sum_nonneg. auto using mass_nonneg. Qed.

(** Such a mass is at least that of any one of its batches at an earlier time. *)
Lemma one_mass_le k p i u : (i < items)%nat -> p i = true -> u <= t ->
  mass k i u <= sum items p (fun i => mass k i t).
Proof.
  intros Hi Hmember Hu. apply Rle_trans with (mass k i t); [now apply mass_monotone|].
  apply (sum_term _ _ (fun i => mass k i t)); auto using mass_nonneg.
Qed.

(** A unit of mass lies in one batch. *)
Lemma batches_hold_at_most_all : sum n all (fun k => ripe_mass k + taken_mass k) <= total_mass.
Proof.
  rewrite (sum_extend n (S N)) by lia. apply sum_le. intros k _. simpl.
  destruct (_ && _); [|apply masses_nonneg]. rewrite (sum_split items all (ripe_at k)).
  apply Rplus_le_compat; apply sum_subset; auto using mass_nonneg.
  now intros i _ [_ ->]%taken_is_unripe%unripe_iff.
Qed.

(** The fillings of bucket [l] do not overlap. *)
Lemma fillings_of_one_level l k : is_level l -> (k <= N)%nat ->
  sum k (fun j => level_at j =? l) filling <= emptied_at k l.
Proof.
  intros Hl. induction k as [|k IH]; intros Hk; simpl; [lra|]. specialize (IH ltac:(lia)).
  rewrite poured_is_inflow by auto using not_past_itself.
  destruct (Nat.eqb_spec (level_at k) l) as [<- | Hother].
  - rewrite Nat.leb_refl. unfold filling at 2. lra.
  - destruct (l <=? level_at k); [|lra]. enough (emptied_at k l <= inflow l (time_at k)) by lra.
    apply emptied_le; [lia | exact Hl |]. intros j Hj _. apply times_monotone. lia.
Qed.

(** A unit of mass lies in at most one filling. *)
Lemma fillings_hold_at_most_all : sum n all filling <= total_mass.
Proof.
  assert (Htop : is_level L) by (split; [apply Hvalid | lia]).
  apply Rle_trans with (sum L all (fun l => inflow (S l) t)).
  - rewrite <- (sum_group n L all _ (fun j => level_at j - 1)%nat)
      by (intros j Hj _; destruct (level_at_is_level j); lia).
    apply sum_mono. intros l Hl _. assert (Hlevel : is_level (S l)) by (split; lia).
    eapply Rle_trans; [|apply (emptied_le n); auto].
    eapply Rle_trans; [|now apply fillings_of_one_level].
    apply sum_subset; [intros j Hj _; apply filling_nonneg; lia|].
    intros j Hj. as_prop. destruct (level_at_is_level j); lia.
  - unfold poured. rewrite sum_swap. apply sum_mono. intros j _ _. rewrite sum_swap.
    apply sum_mono. intros i Hi _. rewrite sum_of_shares by assumption.
    pose proof (mass_nonneg j i t) as Hmass.
    pose proof (ripe_mass_nonneg Hvalid L i Htop Hi) as Hripe.
    minmax.
Qed.

(** ** Credits and bonuses *)

(** The credit and the bonus of service [k]. *)
Definition credit k : R :=
  sigma (level_at k) - delta (level_at k) * taken_weight k + 6.2 * taken_mass k.
Definition bonus k : R := if is_full k then sigma (level_at k) / 5 else 0.

(** Service [k] is the next of level [l] or more after service [j]. *)
Definition is_next l j k : bool :=
  (j <? k) && (l <=? level_at k) && negb (any k (fun b => (j <? b) && (l <=? level_at b))).
Definition credits_for k : R := sum n (fun j => is_next (level_at j) j k) credit.
Definition bonuses_for k : R := sum n (fun j => is_next (S (level_at j)) j k) bonus.

(** The meaning of [is_next]. *)
Lemma is_next_iff l j k :
  is_next l j k = true <-> (j < k)%nat /\ (l <= level_at k)%nat /\ quiet l j k.
Proof.
  unfold is_next. as_prop. rewrite any_false, and_assoc. do 2 apply and_iff_compat_l.
  split; intros Hnone b Hb; specialize (Hnone b); [as_prop in Hnone | as_prop]; lia.
Qed.

(** The taken weight never costs more than sigma_l. *)
Lemma credit_holds_taken_mass k : (k < n)%nat -> 6.2 * taken_mass k <= credit k.
Proof.
  intros Hk. pose proof (taken_weight_is_light k ltac:(lia)) as Hlight. unfold credit. lra.
Qed.

(** So no credit is negative. *)
Lemma credit_nonneg k : (k < n)%nat -> 0 <= credit k.
Proof.
  intros Hcredit%credit_holds_taken_mass. pose proof (masses_nonneg k (taken_at k)) as Hmass.
  fold (taken_mass k) in Hmass. lra.
Qed.

(** Every service has a positive sigma_l. *)
Lemma sigma_at_positive k : (k < n)%nat -> 0 < sigma (level_at k).
Proof. intros Hk. apply (level_sigma_positive Hvalid), level_at_is_level. lia. Qed.

(** So no bonus is negative. *)
Lemma bonus_nonneg k : (k < n)%nat -> 0 <= bonus k.
Proof. intros Hsigma%sigma_at_positive. unfold bonus. destruct (is_full k); lra. Qed.

(** Each credit, and each bonus, goes to one service at most. *)
Lemma given_once (level_of_next : nat -> nat) gift : (forall j, (j < n)%nat -> 0 <= gift j) ->
  sum n all (fun k => sum n (fun j => is_next (level_of_next j) j k) gift) <= sum n all gift.
Proof.
  intros Hnonneg. apply sum_charge; auto. intros k k' j Hless _ _ _. rewrite !is_next_iff.
  intros (Hj & Hlevel & _) (_ & _ & Hquiet). specialize (Hquiet k). lia.
Qed.

(** ** Each service raises 2 sigma_l *)

(** The credit of a predecessor is at least sigma_l + (16/15) delta_l W. *)
Lemma credit_of_predecessor j k : (k < n)%nat -> predecessor j k ->
  sigma (level_at k) + 16 / 15 * (delta (level_at k) * taken_weight j) <= credit j.
Proof.
  intros Hk Hpredecessor. rewrite <- (predecessor_level j k Hpredecessor).
  enough (ripe_height (level_at j) * taken_weight j <= taken_mass j)
    by (unfold credit, ripe_height in *; lra).
  unfold taken_weight. rewrite <- sum_scale. apply sum_mono. intros i _ Htaken.
  eapply Rle_trans; [now apply (predecessors_lots_ripen j k) | now apply mass_monotone, Ht].
Qed.

(** Whatever the fate of V, the due service gets the amount (2) beyond that credit. *)
Lemma fate_pays j k v : (k < n)%nat -> predecessor j k -> (v < requests)%nat -> fate j k v ->
  let need := delta (level_at k) * weight (item v) in
  credit j + Rmin need (16 / 15 * need - sigma (level_at k) / 15)
  <= 3 * ripe_mass k + 3 * filling k + credits_for k + bonuses_for k.
Proof.
  intros Hk [Hj Hlevel Hquiet _] Hitem%(item_known X Hvalid) Hfate need. subst need.
  assert (Hnext : is_next (level_at j) j k = true) by (apply is_next_iff; now rewrite Hlevel).
  assert (Hcredits : credit j <= credits_for k) by (apply sum_term; auto using credit_nonneg; lia).
  assert (Hbonuses : 0 <= bonuses_for k) by (apply sum_nonneg; auto using bonus_nonneg).
  assert (Hripe_mass : 0 <= ripe_mass k) by apply masses_nonneg.
  assert (Hfilled : 0 <= filling k) by (apply filling_nonneg; lia).
  destruct Hfate as [Hripe Hmass | Hfilling | Hlight | b Hb Hlast Htaken Hmass
                    | b b' Hb Hb' Hfull Hfull' Hjust Hsame Hlight]; unfold ripe_height in *.
  - pose proof (one_mass_le k _ _ _ Hitem Hripe (Ht k Hk)) as Hown.
    fold (ripe_mass k) in Hown. minmax.
  - minmax.
  - minmax.
  - pose proof (one_mass_le b _ _ _ Hitem Htaken (Ht k Hk)) as Hown. fold (taken_mass b) in Hown.
    pose proof (credit_holds_taken_mass b ltac:(lia)) as Hcredit.
    pose proof (mass_nonneg b (item v) (time_at k)) as Hnonneg.
    enough (credit j + credit b <= credits_for k) by minmax.
    apply sum_two_terms; auto using credit_nonneg; [lia|]. apply is_next_iff.
    specialize (Hquiet b Hb). repeat split; auto; lia.
  - destruct (higher_level Hvalid (level_at b) (level_at k)) as [Hdoubles _];
      [split; [apply level_at_is_level; lia | lia] | apply level_at_is_level; lia |].
    assert (Htwo : bonus b + bonus b' <= bonuses_for k).
    { apply sum_two_terms; auto using bonus_nonneg; [lia | |]; apply is_next_iff;
        repeat split; try lia; intros a Ha; specialize (Hquiet a); lia. }
    unfold bonus in Htwo. rewrite Hfull, Hfull', Hsame in Htwo. minmax.
Qed.

(** A full service raises the amount from its filling, and a due one by the fate of V. *)
Lemma service_raises k : (k < n)%nat ->
  2 * sigma (level_at k) + bonus k
  <= 3 * ripe_mass k + 4.95 * filling k + credits_for k + bonuses_for k.
Proof.
  intros Hk. pose proof (sigma_at_positive k Hk) as Hsigma.
  assert (Hl : is_level (level_at k)) by (apply level_at_is_level; lia).
  unfold bonus. destruct (is_full k) eqn:Hkind.
  - apply leq_true in Hkind. pose proof (capacity_large Hvalid _ Hl) as Hcapacity.
    assert (Hcredits : 0 <= credits_for k) by (apply sum_nonneg; auto using credit_nonneg).
    assert (Hbonuses : 0 <= bonuses_for k) by (apply sum_nonneg; auto using bonus_nonneg).
    assert (Hripe_mass : 0 <= ripe_mass k) by apply masses_nonneg. lra.
  - destruct (due_has_predecessor k ltac:(lia) Hkind) as [j Hpredecessor].
    pose proof Hpredecessor as [Hj Hlevel _ (q & Hq & Hleft & Htime & _)].
    destruct (first_lot_left j ltac:(lia) q Hq Hleft) as (v & Hv & Hvleft & Hripened & Hheavy).
    rewrite Htime in Hripened. rewrite Hlevel in Hheavy.
    pose proof (first_lot_has_a_fate j k v Hpredecessor Hv Hvleft Hripened) as Hfate.
    apply fate_pays in Hfate; auto. cbv zeta in Hfate.
    pose proof (credit_of_predecessor j k Hk Hpredecessor) as Hcredit.
    pose proof (filling_nonneg k ltac:(lia)) as Hfilled.
    assert (Htaken : 0 <= delta (level_at k) * taken_weight j).
    { apply Rmult_le_pos; [now apply level_delta_nonneg | now apply weights_nonneg]. }
    minmax.
Qed.

(** ** The prices *)

(** The price of the order of service [k]. *)
Definition price_at k : R := level_price (level_at k) (fun q => turn_of q =? k).

(** Each ripe lot pays for its own weight. *)
Lemma price_at_most k : (k < n)%nat ->
  price_at k <= sigma (level_at k) + 3 * ripe_mass k + delta (level_at k) * taken_weight k.
Proof.
  intros Hk. pose proof (sigma_at_positive k Hk) as Hsigma. unfold price_at, level_price.
  rewrite Rplus_assoc. apply Rplus_le_compat; [destruct (any _ _); lra|].
  unfold weight_of, ripe_mass, taken_weight.
  rewrite (sum_if _ (ripe_at k)), (sum_if _ (taken_at k)), <- !sum_scale, <- sum_plus.
  apply sum_le. intros i Hi. simpl. pose proof (mass_nonneg k i t) as Hmass.
  pose proof (ripe_mass_nonneg Hvalid _ i (level_at_is_level k ltac:(lia)) Hi) as Hweight.
  unfold ripe_height in Hweight.
  destruct (any _ _) eqn:Hordered; [|destruct (ripe_at k i), (taken_at k i); lra].
  apply any_true in Hordered as (q & _ & [Hturn <-]%member_iff).
  destruct (proj1 (turn_iff k q ltac:(lia)) Hturn) as [_ [Hripe | ->]].
  - rewrite Hripe. subst k. apply ripe_lot_is_high in Hripe; [|lia]. unfold ripe_height in Hripe.
    pose proof (mass_monotone (turn_of q) (item q) _ _ (Ht _ Hk)) as Hgrows.
    destruct (taken_at _ _); lra.
  - destruct (ripe_at k _); lra.
Qed.

(** Each batch pays 6.2 for each unit of its mass, and each filling 4.95. *)
Theorem prices_at_most : sum n all price_at <= 11.15 * total_mass.
Proof.
  assert (Hbalance : sum n all (fun k => price_at k + (credit k + bonus k))
    <= sum n all (fun k => 6.2 * (ripe_mass k + taken_mass k) + 4.95 * filling k
                           + (credits_for k + bonuses_for k))).
  { apply sum_mono. intros k Hk _. pose proof (price_at_most k Hk) as Hprice.
    pose proof (service_raises k Hk) as Hraises.
    assert (Hripe_mass : 0 <= ripe_mass k) by apply masses_nonneg. unfold credit. lra. }
  rewrite !sum_plus, !sum_scale in Hbalance.
  assert (Hcredits : sum n all credits_for <= sum n all credit).
  { apply (given_once (fun j => level_at j)), credit_nonneg. }
  assert (Hbonuses : sum n all bonuses_for <= sum n all bonus).
  { apply (given_once (fun j => S (level_at j))), bonus_nonneg. }
  pose proof batches_hold_at_most_all as Hbatches.
  pose proof fillings_hold_at_most_all as Hfillings. lra.
Qed.
End Cost.
