(** * The fact (Residuals)

    The residuals at level [l] and below never add up to more than [sigma l], and no two services
    share a time.  Source: ../../proofs.md, "Four facts". *)
From JRP Require Export facts.States.

Section Residuals.
Context {X : instance} {partial : partial_run}.

(** A request has no residual before it arrives, so the load may ignore arrival times. *)
Lemma load_without_arrivals k l u : load (state_at k) l u =
  sum requests (fun q => negb (served (state_at k) q) && (level_of (state_at k) q <=? l))
    (residual (state_at k) u).
Proof.
  apply sum_eq. intros q Hq. unfold active. destruct (leq_spec (arrival q) u) as [_ | Hearly].
  - now rewrite andb_true_r.
  - pose proof (arrival_le_paid k q) as Hpaid. unfold residual.
    rewrite accrued_zero, andb_false_r by (auto; lra). simpl. now destruct (_ && _).
Qed.

(** So between two services the load is continuous. *)
Lemma load_continuous k l : continuity (load (state_at k) l).
Proof.
  intros t. eapply continuity_pt_locally_ext with (a := 1); [lra | |].
  - intros u _. symmetry. apply load_without_arrivals.
  - apply (sum_continuous _ _ (fun q u => residual (state_at k) u q)).
    intros q. apply accrued_continuous.
Qed.

(** Between two services the load does not fall. *)
Lemma load_monotone k l t u : t <= u -> load (state_at k) l t <= load (state_at k) l u.
Proof.
  intros Hle. rewrite !load_without_arrivals. apply sum_mono. intros q Hq _.
  apply accrued_monotone; [exact Hq | lra | exact Hle].
Qed.

(** (Residuals), first part.  A higher load would have triggered a service earlier. *)
Theorem residuals k l : (k < services)%nat -> is_level l ->
  load (state_at k) l (time_at k) <= sigma l.
Proof.
  intros Hk Hl. apply (left_limit _ (time_at k - 1) _ _ (load_continuous k l)); [lra|].
  intros u [_ Hbefore]. apply Rnot_le_lt. intros Hreached.
  apply (proj2 (rule_time run k (run_prescribed k Hk)) u Hbefore). now exists l.
Qed.

(** A request that is active after a service was active before it. *)
Lemma was_active k l u q :
  active (state_at (S k)) l u q = true -> active (state_at k) l u q = true.
Proof.
  rewrite !active_iff. intros (Hwaiting & Harrived & Hlevel).
  pose proof (level_never_falls k (S k) q) as Hrises.
  repeat split; [apply (was_waiting k (S k)); auto | exact Harrived | lia].
Qed.

(** A service clears the loads up to its level. *)
Lemma load_cleared k l : (k < services)%nat -> (l <= level_at k)%nat ->
  load (state_at (S k)) l (time_at k) = 0.
Proof.
  intros Hk Hl. apply sum_zero. intros q Hq Hactive.
  apply was_active, active_iff in Hactive as (Hwaiting & Harrived & Hlevel).
  assert (Heligible : eligible_at k q = true) by (apply active_iff; repeat split; auto; lia).
  apply accrued_zero; [exact Hq|]. simpl. rewrite Heligible.
  pose proof (time_le_tau k Hk) as Htau. minmax.
Qed.

(** No service raises a load. *)
Lemma load_not_raised k l u : load (state_at (S k)) l u <= load (state_at k) l u.
Proof.
  apply Rle_trans with (sum requests (active (state_at (S k)) l u) (residual (state_at k) u)).
  - apply sum_mono. intros q Hq _.
    apply accrued_monotone; [exact Hq | apply paid_never_falls; lia | lra].
  - apply sum_subset; intros q _; [intros _; apply accrued_nonneg | apply was_active].
Qed.

(** Right after a service no level triggers.  For the levels above the service this is T3. *)
Lemma load_after_service k l : (k < services)%nat -> is_level l ->
  load (state_at (S k)) l (time_at k) < sigma l.
Proof.
  intros Hk Hl. destruct (le_lt_dec l (level_at k)) as [Hlow | Hhigh].
  - rewrite load_cleared by assumption. now apply sigma_positive.
  - eapply Rle_lt_trans; [apply load_not_raised|]. apply Rnot_le_lt. intros Hreached.
    pose proof (rule_highest run k (run_prescribed k Hk) l (conj Hl Hreached)) as Hhighest.
    pose proof (level_bounds k Hk) as Hbounds. lia.
Qed.

(** So the next service comes strictly later. *)
Lemma next_is_later k : (S k < services)%nat -> time_at k < time_at (S k).
Proof.
  intros Hk. destruct (rule_trigger run _ (run_prescribed _ Hk)) as [Hl Hreached].
  apply Rnot_le_lt. intros Hnot_later.
  apply (load_monotone (S k) (trigger_at (S k))) in Hnot_later.
  pose proof (load_after_service k _ ltac:(lia) Hl) as Hbelow. lra.
Qed.

(** (Residuals), second part. *)
Theorem time_increases j k : (j < k < services)%nat -> time_at j < time_at k.
Proof.
  intros [Hlt Hk]. induction Hlt as [|k Hlt IH]; [now apply next_is_later|].
  apply Rlt_trans with (time_at k); [apply IH; lia | now apply next_is_later].
Qed.

(** The same, if the two services may be one. *)
Lemma time_monotone j k : (j <= k < services)%nat -> time_at j <= time_at k.
Proof.
  intros Hle. destruct (Nat.eq_dec j k) as [-> | Hother]; [lra|]. left. apply time_increases. lia.
Qed.

(** So the order of the times is the order of the numbers. *)
Lemma earlier_number j k : (j < services)%nat -> time_at j < time_at k -> (j < k)%nat.
Proof.
  intros Hj Hearlier. apply Nat.nle_gt. intros Hle.
  pose proof (time_monotone k j (conj Hle Hj)) as Hlater. lra.
Qed.
End Residuals.
