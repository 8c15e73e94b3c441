(** * The bucket rule has a run

    An initial part that is not a whole run has a next service, and no initial part has more
    services than there are requests. *)
From Coq Require Import Classical.
From JRP Require Export bucket.Uniqueness bucket.WholeRuns.

Section Next.
Context {X : instance} {Part : initial_part} (Hunbounded : unbounded X).
Let Hvalid := instance_valid.

(** Just after a service no bucket is full. *)
Lemma buckets_after_service k l : N = S k -> is_level l ->
  bucket N (state_at N) l (time_at k) < capacity l.
Proof.
  intros Hlast Hl. assert (Hk : (k < N)%nat) by lia. unfold bucket.
  replace (emptied_at N l) with (emptied_at (S k) l) by now rewrite Hlast. simpl.
  rewrite <- (poured_is_inflow k) by auto using not_past_itself.
  destruct (Nat.leb_spec l (level_at k)) as [Hemptied | Hhigher].
  - pose proof (capacity_positive Hvalid l Hl) as Hcapacity. lra.
  - apply Rnot_le_lt. intros Hfull. enough (l <= level_at k)%nat by lia.
    apply (level_is_highest _ _ (services_follow_rule k Hk)). split; auto.
Qed.

(** There is a time, after all services so far and before the next, when no bucket is full. *)
Lemma resting_time : exists a,
  (forall j, (j < N)%nat -> time_at j <= a) /\
  (forall l, is_level l -> bucket N (state_at N) l a < capacity l) /\
  (forall l q u, alarm (state_at N) l q = Some u ->
     (forall j, (j < N)%nat -> time_at j < u) -> a < u).
Proof.
  destruct (Nat.eq_0_gt_0_cases N) as [Hnone | Hsome].
  - destruct (finite_bounds requests arrival) as (a & _high & Hfirst). exists a. rewrite Hnone.
    repeat split; [lia | | easy]. intros l Hl. unfold bucket, poured.
    rewrite sum_zero; [pose proof (capacity_positive Hvalid l Hl) as Hcapacity; simpl; lra|].
    intros j _ _. apply sum_zero. intros i Hi _. apply share_zero. unfold batch_mass.
    rewrite sum_zero; [now apply ripe_mass_nonneg|]. intros q Hq _.
    apply Hvalid; [exact Hq | now apply Rlt_le, Hfirst].
  - exists (time_at (N - 1)). repeat split.
    + intros j Hj. apply times_monotone. lia.
    + intros l. apply buckets_after_service. lia.
    + intros l q u _ Hlater. apply Hlater. lia.
Qed.

(** If some level fires after the last service, there is an earliest such time. *)
Lemma next_time_exists b : service_is_called history N b ->
  exists t, earliest (service_is_called history N) t.
Proof.
  destruct resting_time as (a & Hafter & Hnot_full & Halarms).
  assert (Hfull_later : forall l u, is_level l -> capacity l <= bucket N (state_at N) l u -> a < u).
  { intros l u Hl%Hnot_full Hfull. apply Rnot_le_lt. intros Hle%(inflow_monotone l).
    unfold bucket in *. lra. }
  assert (Hlater : forall u, service_is_called history N u -> a < u).
  { intros u (Hu & l & Hl & [Hfull | (q & _ & _ & Halarm)]); eauto. }
  apply (earliest_exists _ a); [|intros u Hu Hcalled%Hlater; lra].
  apply (closed_ext (fun u => exists l, (l < L)%nat /\
    (capacity (S l) + emptied_at N (S l) <= inflow (S l) u \/ exists q, (q < requests)%nat /\
       a < u /\ live N (state_at N) q u /\ alarm (state_at N) (S l) q = Some u))).
  - apply closed_exists. intros l _. apply closed_or; [apply closed_threshold, inflow_continuous|].
    apply closed_exists. intros q _. apply closed_single. intuition congruence.
  - intros u. split.
    + intros (l & Hl & Hreason). assert (Hlevel : is_level (S l)) by (split; lia).
      assert (Hfires : a < u /\ fires N (state_at N) (S l) u).
      { destruct Hreason as [Hfull | (q & Hq & Hu & Halarm)]; [|unfold fires; eauto 6].
        split; [apply (Hfull_later _ _ Hlevel) | split; [exact Hlevel | left]];
          unfold bucket; lra. }
      split; [intros j Hj%Hafter; lra | now exists (S l)].
    + intros Hcalled. pose proof (Hlater u Hcalled) as Hu.
      destruct Hcalled as (_ & [|l] & [Hlow Hhigh] & Hreason); [lia|]. exists l. split; [lia|].
      destruct Hreason as [Hfull | (q & Hq & Halarm)]; [left; unfold bucket in Hfull; lra | eauto].
Qed.

(** A lot that is not ripe has a ripening time, because delays are unbounded. *)
Lemma ripening_time_exists s i : exists u,
  if unripe N (state_at N) s i
  then earliest (fun u => ripe_height (service_level s) * weight i <= lot_mass N (state_at N) s i u)
                u
  else u = 0.
Proof.
  destruct (unripe _ _ s i) eqn:Hunripe; [|now exists 0]. unfold unripe, ripe in Hunripe.
  as_prop in Hunripe. destruct Hunripe as [(q & Hq & Hlot)%any_true Hlow].
  destruct (Hunbounded q (ripe_height (service_level s) * weight i) Hq) as [b Hlarge].
  apply (earliest_exists _ (service_time s) b).
  - apply closed_threshold, (sum_continuous _ _ delay), Hvalid.
  - intros u Hu. apply Rlt_not_le. eapply Rle_lt_trans; [|exact Hlow]. apply sum_mono.
    intros q' Hq' _. apply Hvalid; [exact Hq' | lra].
  - eapply Rle_trans; [exact Hlarge|].
    apply (sum_term _ _ (fun q => delay q b)); auto using delay_is_nonneg.
Qed.

(** The ripening times of the items below [n], as one function. *)
Lemma ripening_times_exist s n : exists ripening, forall i,
  if (i <? n) && unripe N (state_at N) s i
  then earliest (fun u => ripe_height (service_level s) * weight i <= lot_mass N (state_at N) s i u)
                (ripening i)
  else ripening i = 0.
Proof.
  induction n as [|n [ripening IH]]; [now exists (fun _ => 0)|].
  destruct (ripening_time_exists s n) as [u Hu]. exists (fun i => if i =? n then u else ripening i).
  intros i. specialize (IH i).
  destruct (Nat.eqb_spec i n) as [-> | Hother]; [now rewrite (proj2 (Nat.ltb_lt _ _)) by lia|].
  destruct (Nat.ltb_spec i n), (Nat.ltb_spec i (S n)); auto; lia.
Qed.

(** If some level fires after the last service, the initial part grows by one service. *)
Lemma next_service_follows_rule b : service_is_called history N b ->
  exists longer, forall k, (k < S N)%nat -> follows_rule longer k.
Proof.
  intros [t Htime]%next_time_exists.
  destruct (greatest_member (fun l => fires N (state_at N) l t) L) as (l & Hfires & Hhighest);
    [apply Htime | intros l Hl; apply Hl |].
  set (s := Build_bucket_service t l (fun _ => 0)).
  destruct (ripening_times_exist s items) as [ripening Hripening].
  set (longer k := if k =? N then Build_bucket_service t l ripening else history k).
  assert (Hpast : forall j, (j < N)%nat -> history j = longer j).
  { intros j Hj. unfold longer. destruct (Nat.eqb_spec j N); [lia | reflexivity]. }
  assert (Hnew : longer N = Build_bucket_service t l ripening).
  { unfold longer. now rewrite Nat.eqb_refl. }
  exists longer. intros k [Hk | ->]%le_S_n%Nat.lt_eq_cases.
  - apply (same_rule history); [intros j Hj; apply Hpast; lia | now apply services_follow_rule].
  - split; rewrite <- ?(same_state _ _ N Hpast), Hnew; auto.
    + apply (earliest_ext _ _ _ (same_calls _ _ N Hpast) Htime).
    + intros i. specialize (Hripening i). cbv zeta.
      change (unripe N ?st _ i) with (unripe N st s i).
      destruct (unripe N _ s i) eqn:Hunripe; [|now rewrite andb_false_r in Hripening].
      apply andb_true_iff in Hunripe as [(q & Hq & Hlot)%any_true _].
      unfold in_lot, in_batch in Hlot. as_prop in Hlot. destruct Hlot as [[_ <-] _].
      now rewrite (proj2 (Nat.ltb_lt _ _)) in Hripening by now apply Hvalid.
Qed.
End Next.

(** Without a run there would be initial parts of every length. *)
Theorem bucket_existence : bucket_runs_exist.
Proof.
  intros X Hvalid Hunbounded. apply NNPP. intros Hno_run.
  assert (Hendless : forall n, exists part, forall k, (k < n)%nat -> follows_rule part k).
  { induction n as [|n [part Hpart]].
    - exists (fun _ => Build_bucket_service 0 0 (fun _ => 0)). lia.
    - destruct (classic (exists u, service_is_called part n u)) as [[u Hcalled] | Hnone].
      + exact (@next_service_follows_rule X (Build_initial_part X part n Hvalid Hpart)
                 Hunbounded u Hcalled).
      + destruct Hno_run. exists (Build_bucket_run n part). split; [exact Hpart|].
        intros u Hcalled. eauto. }
  destruct (Hendless (S requests)) as [part Hpart].
  pose proof (@services_at_most_requests X (Build_initial_part X part _ Hvalid Hpart)) as Hcount.
  simpl in Hcount. lia.
Qed.
