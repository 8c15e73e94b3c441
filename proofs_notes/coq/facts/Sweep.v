(** * The fact (Sweep)

    After a service of level [l], every request that has arrived is served, or is above level
    [l], or is at level [l] and points to that service.  Source: ../../proofs.md, "Four facts". *)
From JRP Require Export facts.Residuals.

Section Sweep.
Context {X : instance} {partial : partial_run}.

(** (Sweep).  This is Step 4, with T1. *)
Theorem sweep k q : arrival q <= time_at k ->
  served (state_at (S k)) q = true \/ (level_at k < level_of (state_at (S k)) q)%nat \/
  level_of (state_at (S k)) q = level_at k /\ pointer_of (state_at (S k)) q = Some k.
Proof.
  intros Harrived. simpl. destruct (eligible_at k q) eqn:Heligible; [auto|].
  unfold eligible, active in Heligible. as_prop in Heligible. as_prop.
  destruct Heligible as [[Hserved | Hlate] | Habove]; [auto | lra | auto].
Qed.

(** A request that is active at level [l] or below, before service [k], has seen no service
    above level [l] since it arrived. *)
Lemma nothing_above_since_arrival j k l u q : (j < k)%nat ->
  active (state_at k) l u q = true -> arrival q <= time_at j -> (level_at j <= l)%nat.
Proof.
  intros Hj Hactive Harrived. apply active_iff in Hactive as (Hwaiting & _ & Hlevel).
  apply (was_waiting (S j) k q Hj) in Hwaiting.
  pose proof (level_never_falls (S j) k q Hj) as Hrises.
  destruct (sweep j q Harrived) as [Hserved | [Habove | [Hsame _]]]; [congruence | lia | lia].
Qed.

(** Such a request was eligible for each service of level [l] or more since it arrived. *)
Lemma was_eligible j k l u q : (j <= k)%nat -> active (state_at k) l u q = true ->
  arrival q <= time_at j -> (l <= level_at j)%nat -> eligible_at j q = true.
Proof.
  intros Hj Hactive Harrived Hl. apply active_iff in Hactive as (Hwaiting & _ & Hlevel).
  pose proof (level_never_falls j k q Hj) as Hrises.
  apply active_iff. repeat split; [now apply (was_waiting j k) | exact Harrived | lia].
Qed.

(** A request that is still active was left by each service that it was eligible for. *)
Lemma was_left j k l u q : (j < k)%nat -> active (state_at k) l u q = true ->
  eligible_at j q = true -> full_at j (item q) = false.
Proof.
  intros Hj Hactive Heligible. apply active_iff in Hactive as (Hwaiting & _).
  apply (was_waiting (S j) k q Hj) in Hwaiting. simpl in Hwaiting. as_prop in Hwaiting.
  destruct Hwaiting as [_ Hleft]. unfold serves in Hleft. now rewrite Heligible in Hleft.
Qed.

(** An active request points to the last service of its level or above. *)
Lemma pointer_is_last k l u q j : (k <= services)%nat ->
  active (state_at k) l u q = true -> pointer_of (state_at k) q = Some j ->
  forall m, (j < m < k)%nat -> (level_at m < level_at j)%nat.
Proof.
  intros Hk Hactive Hpointer m Hm.
  destruct (request_pointer k q j Hpointer) as (_ & Hthen & Hlevel & _ & Hnever).
  apply active_iff in Hthen as (_ & Harrived & _).
  pose proof (time_monotone j m ltac:(lia)) as Hlater.
  apply Nat.nle_gt. intros Hhigh. specialize (Hnever m Hm).
  rewrite (was_eligible m k (level_at j) u q) in Hnever; [easy | lia | | lra | exact Hhigh].
  apply active_iff in Hactive. apply active_iff. now rewrite Hlevel.
Qed.
End Sweep.
