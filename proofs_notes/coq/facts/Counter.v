(** * The fact (Counter)

    Take requests for item [i] that have all arrived by the time [t].  The level-[l] services at
    [t] or later invest at most [delta l * weight i] in them.  The last level-[l] service before
    [t] may be included if it does not serve [i].  Source: ../../proofs.md, "Four facts". *)
From JRP Require Export facts.Sweep.

Section Counter.
Context {X : instance} {partial : partial_run}.

(** The set [p] holds services of level [l].  If the counter (l, i) is not reset from the first
    of them until service [k], then it holds all that they have invested in item [i]. *)
Lemma counter_holds_gains l i p k : is_level l -> (i < items)%nat ->
  (forall j, (j < k)%nat -> p j = true -> level_at j = l) ->
  (forall j m, (j <= m < k)%nat -> p j = true -> level_at m = l -> full_at m i = false) ->
  sum k p (gain i) <= counter (state_at k) l i.
Proof.
  intros Hl Hi. induction k as [|k IH]; intros Hlevels Hno_reset; [simpl; lra|].
  assert (Hbefore : sum k p (gain i) <= counter (state_at k) l i).
  { apply IH; [auto|]. intros j m Hm. apply Hno_reset. lia. }
  cbn [before update counter]. destruct (Nat.eqb_spec l (level_at k)) as [Hsame | Hother].
  - destruct (full_at k i) eqn:Hfull.
    + rewrite sum_empty; [lra|]. intros j Hj Hp.
      rewrite (Hno_reset j k) in Hfull; [easy | lia | exact Hp | easy].
    + pose proof (demand_nonneg (state_at k) (svc run k) i (tau_at k)) as Hdemand.
      assert (Hgain : gain i k <= demand_at k i) by apply Rmin_l. simpl. destruct (p k); lra.
  - simpl. destruct (p k) eqn:Hp; [|lra]. apply Hlevels in Hp; lia.
Qed.

(** Service [k] comes at [t] or later, or else it is the last of its level before [t] and does
    not serve item [i]. *)
Definition counts_from (t : R) (k i : nat) : Prop :=
  t <= time_at k \/ full_at k i = false /\
  forall m, (k < m < services)%nat -> level_at m = level_at k -> t <= time_at m.

(** (Counter).  A reset at [t] or later would have served the request [q] of the last service. *)
Theorem counter_fact l i t p : is_level l -> (i < items)%nat ->
  (forall k, (k < services)%nat -> p k = true -> level_at k = l /\ counts_from t k i /\
     exists q, eligible_at k q = true /\ item q = i /\ arrival q <= t) ->
  sum services p (gain i) <= delta l * weight i.
Proof.
  intros Hl Hi Hset. apply sum_last; [now apply capacity_nonneg|]. intros k Hk Hp.
  destruct (Hset k Hk Hp) as (Hlevel & _ & q & Heligible & Hitem & Harrived).
  destruct (gain_bounds i k Hk Hi) as [_ Hgain]. unfold room in Hgain. rewrite Hlevel in Hgain.
  enough (sum k p (gain i) <= counter (state_at k) l i) by lra.
  apply counter_holds_gains; [exact Hl | exact Hi | intros j Hj; apply Hset; lia|].
  intros j m Hm Hpj Hlevel_m.
  assert (Hleft : t <= time_at m -> full_at m i = false).
  { intros Hlater. rewrite <- Hitem. apply (was_left m k _ _ q ltac:(lia) Heligible).
    apply (was_eligible m k _ _ q ltac:(lia) Heligible); [lra | lia]. }
  destruct (Hset j ltac:(lia) Hpj) as (Hlevel_j & [Hlater | [Hnot_full Hlast]] & _).
  - apply Hleft. pose proof (time_monotone j m ltac:(lia)) as Horder. lra.
  - destruct (Nat.eq_dec j m) as [<- | Hother]; [exact Hnot_full|]. apply Hleft, Hlast; lia.
Qed.
End Counter.
