(** * The fact (Link)

    A linked service of level [l] invests exactly [sigma l].  The service that points to it is
    the next one of level at least [l], is triggered at level [l], and comes strictly after the
    linked service's [tau].  Source: ../../proofs.md, "Four facts". *)
From JRP Require Export facts.Sweep.

Section Link.
Context {X : instance} {partial : partial_run}.

(** What is known when service [k] points to service [j]. *)
Record link_facts (k j : nat) : Prop := {
  link_backward : (j < k)%nat;
  link_trigger : trigger_at k = level_at j;
  link_after_tau : tau_at j < time_at k;
  link_invests : investment run j = sigma_at j;
  link_between : forall m, (j < m < k)%nat -> (level_at m < level_at j)%nat
}.

(** A service that leaves an eligible request has spent its budget. *)
Lemma leaves_only_when_spent j q : (j < services)%nat -> (q < requests)%nat ->
  eligible_at j q = true -> full_at j (item q) = false -> investment run j = sigma_at j.
Proof.
  intros Hj Hq Heligible Hleft. apply Rle_antisym; [now apply investment_le_sigma|].
  destruct (rule_tau run j (run_prescribed j Hj)) as [[_ [Hspent | Hall_full]] _].
  - exact Hspent.
  - now rewrite Hall_full in Hleft.
Qed.

(** (Link).  Look at a triggering request [q] of service [k] that points to service [j]. *)
Theorem link k j : (k < services)%nat -> pointer_at k = Some j -> link_facts k j.
Proof.
  intros Hk Hpoints. pose proof (rule_pointer run k (run_prescribed k Hk)) as Hrule.
  rewrite Hpoints in Hrule. destruct Hrule as (q & (Hq & Hactive & Hlevel & Hresidual) & Hpointer).
  destruct (request_pointer k q j Hpointer) as (Hj & Heligible & Hsame & Hpaid & _). split.
  - exact Hj.
  - congruence.
  - apply Rnot_le_lt. intros Hearly. unfold residual in Hresidual.
    rewrite accrued_zero in Hresidual; [lra | exact Hq | lra].
  - apply (leaves_only_when_spent j q); [lia | exact Hq | exact Heligible|].
    exact (was_left j k _ _ q Hj Hactive Heligible).
  - apply (pointer_is_last k _ _ q j ltac:(lia) Hactive Hpointer).
Qed.

(** ** The forms in which (Link) is used *)

(** No later service of level at least [j]'s comes before the one that points to [j]. *)
Lemma link_is_next k j m : (k < services)%nat -> pointer_at k = Some j ->
  (j < m)%nat -> (level_at j <= level_at m)%nat -> (k <= m)%nat.
Proof.
  intros Hk Hpoints Hm Hhigh. pose proof (link_between k j (link k j Hk Hpoints) m) as Hlower. lia.
Qed.

(** A linked service invests its whole budget. *)
Lemma linked_invests j : linked j = true -> investment run j = sigma_at j.
Proof. intros (k & Hk & Hpoints) % linked_iff. apply (link k j Hk Hpoints). Qed.

(** The interval of a linked service ends before any later service of its level or above. *)
Lemma linked_ends_before j m : linked j = true -> (j < m < services)%nat ->
  (level_at j <= level_at m)%nat -> tau_at j < time_at m.
Proof.
  intros (k & Hk & Hpoints) % linked_iff [Hj Hm] Hhigh.
  apply Rlt_le_trans with (time_at k); [apply (link k j Hk Hpoints)|].
  apply time_monotone. split; [now apply (link_is_next k j m) | exact Hm].
Qed.
End Link.
