(** * Simple facts about phases, hits and prices *)
From JRP Require Export sharper.Definitions.

Section Phases.
Context {X : instance} {partial : partial_run} {offline : comparison}.

(** ** The service that closes a phase *)

(** The closing service is above level [l], and no service on the way to it is. *)
Lemma closer_spec l k : (k <= services)%nat -> let e := closer l k in
  (k <= e <= services)%nat /\ ((e < services)%nat -> (l < level_at e)%nat) /\
  forall m, (k <= m < e)%nat -> (level_at m <= l)%nat.
Proof.
  intros Hk. destruct (first_spec services (fun e => l <? level_at e) k Hk)
    as (Hrange & Habove & Hbelow).
  split; [exact Hrange | split].
  - intros Hclosed. now apply Nat.ltb_lt, Habove.
  - intros m Hm. now apply Nat.ltb_ge, Hbelow.
Qed.

(** Two points with no service above level [l] between them lie in one level-[l] phase. *)
Lemma same_closer l j k : (j <= k <= services)%nat ->
  (forall m, (j <= m < k)%nat -> (level_at m <= l)%nat) -> closer l j = closer l k.
Proof.
  intros Horder Hbetween. destruct (closer_spec l j) as (Hrange & Habove & Hbelow); [lia|].
  destruct (closer_spec l k) as (Hrange' & Habove' & Hbelow'); [lia|].
  specialize (Hbelow (closer l k)). specialize (Hbelow' (closer l j)).
  specialize (Hbetween (closer l j)). lia.
Qed.

(** So that property identifies the closing service. *)
Lemma closer_is l j e : (j <= e < services)%nat -> (l < level_at e)%nat ->
  (forall m, (j <= m < e)%nat -> (level_at m <= l)%nat) -> closer l j = e.
Proof.
  intros Horder Hhigh Hbetween. rewrite (same_closer l j e) by (auto; lia).
  destruct (closer_spec l e) as (Hrange & _ & Hbelow); [lia|]. specialize (Hbelow e). lia.
Qed.

(** A service does not close its own phase. *)
Lemma before_own_closer k : (k < services)%nat -> (k < phase k)%nat.
Proof.
  intros Hk. destruct (closer_spec (level_at k) k) as (Hrange & Habove & _); [lia|].
  fold (phase k) in *. destruct (Nat.eq_dec (phase k) k) as [Hsame | Hother]; [|lia].
  rewrite Hsame in Habove. lia.
Qed.

(** The witnesses of an upgrade are normal services of the phase that it closes. *)
Lemma witness_in_phase e j : (j < e < services)%nat -> upgrades run e = true ->
  witness run e j = true -> normal_in (trigger_at e) e j = true.
Proof.
  intros Horder Hupgrade Hwitness.
  destruct (witness_facts e j Horder Hwitness) as (Hnormal & Hlevel & Hbetween).
  destruct (level_of_upgrade e ltac:(lia) Hupgrade) as [Hrises _].
  unfold normal_in, phase. as_prop. repeat split; [exact Hnormal | exact Hlevel|].
  rewrite Hlevel. apply closer_is; [lia | lia | exact Hbetween].
Qed.

(** Every upgrade closes a phase that climbs. *)
Lemma upgrade_climbs e : (e < services)%nat -> upgrades run e = true ->
  climbs (trigger_at e) e = true.
Proof. intros He Hupgrade. unfold climbs. now as_prop. Qed.

(** Only a phase below the top level can climb. *)
Lemma climbing_level l e : climbs l e = true -> (1 <= l < L)%nat.
Proof. unfold climbs. as_prop. intros [[He Hupgrade] <-]. now apply level_of_upgrade. Qed.

(** ** The phases around an order *)

(** The position is the number of a service, or [services] if the order comes after all. *)
Lemma position_in_range o : (position o <= services)%nat.
Proof. apply first_spec. lia. Qed.

(** The services from the position on are those at t* or later. *)
Lemma position_spec o k : (k < services)%nat -> (position o <= k)%nat <-> time_star o <= time_at k.
Proof.
  intros Hk. destruct (first_spec services (fun k => leq (time_star o) (time_at k)) 0 ltac:(lia))
    as (_ & Hlater & Hearlier).
  fold (position o) in *. split; intros Hafter.
  - apply Rle_trans with (time_at (position o));
      [apply leq_true, Hlater | apply time_monotone]; lia.
  - apply Nat.nlt_ge. intros Hbefore. specialize (Hearlier k ltac:(lia)). as_prop in Hearlier. lra.
Qed.

(** The parent of the level-[l] phase around an order is the next phase around it. *)
Lemma parent_around o l : closer (S l) (around o l) = around o (S l).
Proof.
  destruct (closer_spec l (position o) (position_in_range o)) as (Hrange & _ & Hbelow).
  symmetry. apply same_closer; [exact Hrange|]. intros m Hm % Hbelow. lia.
Qed.

(** Let a request that arrived by t* be eligible for a linked service with t* < tau.  Then the
    order lies in the service's phase: by (Sweep) if it comes first, and else by (Link). *)
Lemma order_in_phase o k q : (k < services)%nat -> linked k = true -> eligible_at k q = true ->
  arrival q <= time_star o -> time_star o < tau_at k -> around o (level_at k) = phase k.
Proof.
  intros Hk Hlinked Heligible Harrived Hlate. pose proof (position_in_range o) as Hrange.
  destruct (le_lt_dec (position o) k) as [Horder_first | Hservice_first].
  - apply same_closer; [lia|]. intros m Hm.
    apply (nothing_above_since_arrival m k _ _ q ltac:(lia) Heligible).
    assert (Hafter : time_star o <= time_at m) by (apply position_spec; lia). lra.
  - symmetry. apply same_closer; [lia|]. intros m Hm.
    destruct (Nat.eq_dec m k) as [-> | Hother]; [lia|]. apply Nat.nlt_ge. intros Hhigh.
    pose proof (linked_ends_before k m Hlinked ltac:(lia) ltac:(lia)) as Hgap.
    assert (Hafter : (position o <= m)%nat) by (apply position_spec; [lia | lra]). lia.
Qed.

(** ** Hits, prices and tolls *)

(** Shadows fall only in hit phases. *)
Lemma shadowed_is_hit k : shadowed k = true -> hit (level_at k) (phase k) = true.
Proof.
  intros (o & Ho & Hshadows) % any_true. unfold shadows in Hshadows. as_prop in Hshadows.
  now apply (any_intro _ _ o).
Qed.

(** Every exposed service is linked. *)
Lemma exposed_linked k : exposed k = true -> linked k = true.
Proof. unfold exposed, exposed_head, linked_head, normal. as_prop. tauto. Qed.

(** An exposed service of a hit phase is normal, and no order shadows it. *)
Lemma exposed_in_hit_phase k : exposed k = true -> hit (level_at k) (phase k) = true ->
  normal k = true /\ forall o, (o < orders rival)%nat -> shadows o k = false.
Proof.
  unfold exposed, exposed_head. as_prop.
  intros [[Hnormal Hfree] | [_ Hnot_hit]] Hhit; [|congruence].
  split; [exact Hnormal | now apply any_false].
Qed.

(** A price is 1, 2 or 3. *)
Lemma price_range l e : 1 <= price l e <= 3.
Proof. unfold price. destruct (_ && _), (parent_hit l e); lra. Qed.

(** A hit phase has price 1. *)
Lemma price_of_hit l e : hit l e = true -> price l e = 1.
Proof. intros Hhit. unfold price. now rewrite Hhit, andb_false_r. Qed.

(** A rebate is at most an eighth of its level's [sigma]. *)
Lemma level_rebate_bounds l : (1 <= l < L)%nat -> 0 <= level_rebate l <= sigma l / 8.
Proof.
  intros [Hpositive _] % sigma_step. unfold level_rebate. destruct (2 <=? l); lra.
Qed.

(** So no rebate exceeds its toll. *)
Lemma net_toll_nonneg l e : 0 <= net_toll l e.
Proof.
  unfold net_toll, toll, rebate. destruct (climbs l e) eqn:Hclimbs; [|lra].
  apply climbing_level in Hclimbs. pose proof (level_rebate_bounds l Hclimbs) as Hrebate.
  pose proof (sigma_step l Hclimbs) as Hsigma. destruct (parent_hit l e); lra.
Qed.
End Phases.
