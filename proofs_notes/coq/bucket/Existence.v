(** * The bucket rule has exactly one run

    An initial part that is not a whole run has a next service, and no initial part has more
    services than there are requests. *)
From Coq Require Import Classical FunctionalExtensionality.
From JRP Require Export bucket.WholeRuns.

(** ** More closed sets of times *)

Lemma closed_exists n (A : nat -> R -> Prop) :
  (forall k, (k < n)%nat -> closed (A k)) -> closed (fun u => exists k, (k < n)%nat /\ A k u).
Proof.
  induction n as [|n IH]; intros Hclosed.
  - intros t _. exists 1. split; [lra|]. intros u _ (k & Hk & _). lia.
  - apply (closed_ext (fun u => (exists k, (k < n)%nat /\ A k u) \/ A n u)).
    { apply closed_or; auto. }
    intros u. split.
    + intros [(k & Hk & Hmember) | Hmember]; eauto.
    + intros (k & [Hk | ->]%le_S_n%Nat.lt_eq_cases & Hmember); eauto.
Qed.

(** A set with at most one member. *)
Lemma closed_single (A : R -> Prop) : (forall u v, A u -> A v -> u = v) -> closed A.
Proof.
  intros Hsingle t Houtside. destruct (classic (exists v, A v /\ t < v)) as [(v & Hv & Hlater) | Hnone].
  - exists (v - t). split; [lra|]. intros u Hu Hmember. specialize (Hsingle u v Hmember Hv). lra.
  - exists 1. split; [lra|]. intros u [[Hlater | <-] _] Hmember; eauto.
Qed.

(** Equal sets have the same earliest member. *)
Lemma earliest_ext (A A' : R -> Prop) t : (forall u, A u <-> A' u) -> earliest A t -> earliest A' t.
Proof. unfold earliest. firstorder. Qed.

(** A bounded set of numbers that is not empty has a greatest member. *)
Lemma greatest_member (p : nat -> Prop) n : (exists k, p k) -> (forall k, p k -> (k <= n)%nat) ->
  exists k, p k /\ forall j, p j -> (j <= k)%nat.
Proof.
  intros [k Hk]. induction n as [|n IH]; intros Hbound.
  - exists k. split; [exact Hk|]. intros j Hj%Hbound. lia.
  - destruct (classic (p (S n))) as [Htop | Hnot_top]; [eauto|]. apply IH. intros j Hj.
    pose proof (Hbound j Hj) as Hle. assert (j <> S n) by congruence. lia.
Qed.

(** ** The rule looks only at the past *)

Section Past.
Context {X : instance}.
Variables (one other : nat -> bucket_service).

Lemma same_state k : (forall j, (j < k)%nat -> one j = other j) ->
  state_before one k = state_before other k.
Proof. induction k as [|k IH]; intros Hsame; simpl; [reflexivity|]. rewrite IH, Hsame; auto. Qed.

Lemma same_calls k : (forall j, (j < k)%nat -> one j = other j) ->
  forall u, service_is_called one k u <-> service_is_called other k u.
Proof.
  intros Hsame u. unfold service_is_called. rewrite same_state by exact Hsame.
  apply and_iff_compat_r. split; intros Hlater j Hj; [rewrite <- Hsame | rewrite Hsame]; auto.
Qed.

Lemma same_rule k : (forall j, (j <= k)%nat -> one j = other j) ->
  follows_rule one k -> follows_rule other k.
Proof.
  intros Hsame [Htime Hfires Hhighest Hripening].
  assert (Hpast : forall j, (j < k)%nat -> one j = other j) by auto with arith.
  split; rewrite <- ?(same_state k Hpast), <- (Hsame k (le_n k)); auto.
  apply (earliest_ext _ _ _ (same_calls k Hpast) Htime).
Qed.

(** After the same past, the rule makes the same service. *)
Lemma same_service k : (forall j, (j < k)%nat -> one j = other j) ->
  follows_rule one k -> follows_rule other k -> one k = other k.
Proof.
  intros Hpast [Htime Hfires Hhighest Hripening] [Htime' Hfires' Hhighest' Hripening'].
  apply (earliest_ext _ _ _ (same_calls k Hpast)) in Htime. rewrite (same_state k Hpast) in *.
  destruct (one k) as [t l ripening], (other k) as [t' l' ripening']. simpl in *.
  assert (t' = t) as -> by now apply (earliest_unique (service_is_called other k)).
  assert (l' = l) as -> by (apply Nat.le_antisymm; auto).
  f_equal. apply functional_extensionality. intros i.
  specialize (Hripening i). specialize (Hripening' i).
  change (unripe k ?st {| ripening_time := ripening' |} i)
    with (unripe k st (Build_bucket_service t l ripening) i) in Hripening'.
  destruct (unripe _ _ _ i); [exact (earliest_unique _ _ _ Hripening Hripening') | congruence].
Qed.
End Past.

Theorem bucket_uniqueness : bucket_runs_are_unique.
Proof.
  intros X run run' [Hfollows Hends] [Hfollows' Hends'].
  assert (Hsame : forall k, (k < services run)%nat -> (k < services run')%nat ->
                            service_at run k = service_at run' k).
  { induction k as [k IH] using lt_wf_ind. intros Hk Hk'. apply same_service; auto.
    intros j Hj. apply IH; lia. }
  destruct (Nat.lt_total (services run) (services run')) as [Hfewer | [Hequal | Hmore]].
  - destruct (Hfollows' _ Hfewer) as [[Hcalled _] _ _ _].
    apply (same_calls (service_at run)) in Hcalled; [now apply Hends in Hcalled|].
    intros j Hj. apply Hsame; lia.
  - split; [exact Hequal|]. intros k Hk. apply Hsame; lia.
  - destruct (Hfollows _ Hmore) as [[Hcalled _] _ _ _].
    apply (same_calls _ (service_at run')) in Hcalled; [now apply Hends' in Hcalled|].
    intros j Hj. apply Hsame; lia.
Qed.

(** ** The next service *)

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
  (forall l q u, alarm (state_at N) l q = Some u -> (forall j, (j < N)%nat -> time_at j < u) -> a < u).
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
        split; [apply (Hfull_later _ _ Hlevel) | split; [exact Hlevel | left]]; unfold bucket; lra. }
      split; [intros j Hj%Hafter; lra | now exists (S l)].
    + intros Hcalled. pose proof (Hlater u Hcalled) as Hu.
      destruct Hcalled as (_ & [|l] & [Hlow Hhigh] & Hreason); [lia|]. exists l. split; [lia|].
      destruct Hreason as [Hfull | (q & Hq & Halarm)]; [left; unfold bucket in Hfull; lra | eauto].
Qed.

(** A lot that is not ripe has a ripening time, because delays are unbounded. *)
Lemma ripening_time_exists s i : exists u,
  if unripe N (state_at N) s i
  then earliest (fun u => ripe_height (service_level s) * weight i <= lot_mass N (state_at N) s i u) u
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
    + intros i. specialize (Hripening i). cbv zeta. change (unripe N ?st _ i) with (unripe N st s i).
      destruct (unripe N _ s i) eqn:Hunripe; [|now rewrite andb_false_r in Hripening].
      apply andb_true_iff in Hunripe as [(q & Hq & Hlot)%any_true _].
      unfold in_lot, in_batch in Hlot. as_prop in Hlot. destruct Hlot as [[_ <-] _].
      now rewrite (proj2 (Nat.ltb_lt _ _)) in Hripening by now apply Hvalid.
Qed.
End Next.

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
