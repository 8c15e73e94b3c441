(** * Services and their pointers: statements 6 to 10

    The first half of Observation 6, that every request is served, is in ../runs/Existence.v. *)
From JRP Require Export facts.Link.

Section Structure.
Context {X : instance} {partial : partial_run}.

(** Observation 6, second half.  A request's delay is paid by the time it is served. *)
Lemma served_is_paid k q : (k < services)%nat -> serves_at k q = true ->
  time_at k <= paid (state_at (S k)) q.
Proof.
  intros Hk [Heligible _] % andb_true_iff. simpl. rewrite Heligible.
  pose proof (time_le_tau k Hk) as Htau. minmax.
Qed.

(** Lemma 7.  A pointer passes over lower levels only. *)
Theorem lemma_7 k j m : (k < services)%nat -> (m < services)%nat -> pointer_at k = Some j ->
  time_at j < time_at m < time_at k -> (level_at m < level_at j)%nat.
Proof.
  intros Hk Hm Hpoints [Hafter Hbefore]. destruct (link k j Hk Hpoints) as [Hj _ _ _ Hbetween].
  apply Hbetween. split; apply earlier_number; auto; lia.
Qed.

(** ** Observation 8 *)

(** The requests below a service's triggering level cannot have triggered it alone. *)
Lemma load_below_trigger k : (k < services)%nat ->
  load (state_at k) (trigger_at k - 1) (time_at k) < sigma (trigger_at k).
Proof.
  intros Hk. destruct (trigger_is_level k Hk) as [Hlow Hhigh].
  destruct Hlow as [|l Hlow].
  - unfold load. rewrite sum_empty; [apply instance_valid|]. intros q _ Hactive.
    apply active_iff in Hactive. pose proof (level_of_positive k q) as Hpositive. lia.
  - replace (S l - 1)%nat with l by lia. destruct (sigma_step l) as [Hpositive Hdouble]; [lia|].
    pose proof (residuals k l Hk ltac:(red; lia)) as Hload. lra.
Qed.

(** So some request of exactly the triggering level has a residual. *)
Lemma triggering_exists k : (k < services)%nat -> exists q, triggering_at k q.
Proof.
  intros Hk. destruct (rule_trigger run k (run_prescribed k Hk)) as [_ Hreached].
  pose proof (load_below_trigger k Hk) as Hbelow.
  destruct (sum_lt_term _ _ _ _ _ (Rlt_le_trans _ _ _ Hbelow Hreached)) as (q & Hq & Hmore).
  assert (Hresidual : 0 <= residual (state_at k) (time_at k) q) by apply accrued_nonneg.
  exists q. unfold triggering.
  destruct (active _ (trigger_at k) _ q) eqn:Hactive, (active _ (_ - 1) _ q) eqn:Hlower; try lra.
  repeat split; [exact Hq | | exact Hmore].
  apply active_iff in Hactive as (Hwaiting & Harrived & Hlevel).
  rewrite <- not_true_iff_false, active_iff in Hlower.
  apply Nat.le_antisymm; [exact Hlevel|]. apply Nat.nlt_ge. intros Hless.
  apply Hlower. repeat split; [exact Hwaiting | exact Harrived | lia].
Qed.

(** A triggering request with a pointer points to the last service of its level or above. *)
Lemma pointers_agree k q q' j j' : (k < services)%nat ->
  triggering_at k q -> triggering_at k q' ->
  pointer_of (state_at k) q = Some j -> pointer_of (state_at k) q' = Some j' -> j = j'.
Proof.
  intros Hk (_ & Hactive & Hlevel & _) (_ & Hactive' & Hlevel' & _) Hpointer Hpointer'.
  pose proof (pointer_is_last k _ _ q j ltac:(lia) Hactive Hpointer j') as Hlast.
  pose proof (pointer_is_last k _ _ q' j' ltac:(lia) Hactive' Hpointer' j) as Hlast'.
  destruct (request_pointer k q j Hpointer) as (Hj & _ & Hsame & _).
  destruct (request_pointer k q' j' Hpointer') as (Hj' & _ & Hsame' & _). lia.
Qed.

(** Observation 8.  There is a triggering request, and the pointers that are not NULL agree. *)
Theorem observation_8 k : (k < services)%nat ->
  (exists q, triggering_at k q) /\
  (forall q q' j j', triggering_at k q -> triggering_at k q' ->
     pointer_of (state_at k) q = Some j -> pointer_of (state_at k) q' = Some j' -> j = j').
Proof.
  intros Hk. split; [now apply triggering_exists|]. intros q q' j j'. now apply pointers_agree.
Qed.

(** The triggering requests of a primary service have NULL pointers, so it has level 1. *)
Lemma primary_null k q : (k < services)%nat -> primary run k = true -> triggering_at k q ->
  pointer_of (state_at k) q = None.
Proof.
  intros Hk Hprimary % primary_iff. pose proof (rule_pointer run k (run_prescribed k Hk)) as Hrule.
  rewrite Hprimary in Hrule. apply Hrule.
Qed.

(** A request with a NULL pointer has level 1.  So every primary service has level 1. *)
Lemma primary_level k : (k < services)%nat -> primary run k = true ->
  trigger_at k = 1%nat /\ level_at k = 1%nat.
Proof.
  intros Hk Hprimary. destruct (triggering_exists k Hk) as [q Htriggering].
  destruct (null_pointer k q (primary_null k q Hk Hprimary Htriggering)) as [Hone _].
  destruct Htriggering as (_ & _ & Hlevel & _).
  rewrite (level_of_other k Hk); [lia|]. unfold upgrades. now rewrite Hprimary.
Qed.

(** ** Lemmas 9 and 10 *)

(** Lemma 9.  No two services point to the same one.  (A service has one pointer by its type.) *)
Theorem lemma_9 k k' j : (k < services)%nat -> (k' < services)%nat ->
  pointer_at k = Some j -> pointer_at k' = Some j -> k = k'.
Proof.
  intros Hk Hk' Hpoints Hpoints'.
  destruct (link k j Hk Hpoints) as [Hj Htrigger _ _ _].
  destruct (link k' j Hk' Hpoints') as [Hj' Htrigger' _ _ _].
  pose proof (level_bounds k Hk) as Hbounds. pose proof (level_bounds k' Hk') as Hbounds'.
  apply Nat.le_antisymm; apply (link_is_next _ j); auto; lia.
Qed.

(** Statement.v recognises an upgrade by its level.  That agrees with [head]. *)
Lemma normal_at_unfolded k j : (j < services)%nat ->
  normal_at run k j = negb (head j) && any (S k) (fun p => points_to run p j).
Proof.
  intros Hj. unfold normal_at, head. f_equal. rewrite negb_orb. f_equal.
  destruct (upgrades run j) eqn:Hupgrade.
  - apply Nat.eqb_neq. destruct (level_of_upgrade j Hj Hupgrade) as [Hlevel _]. lia.
  - now apply Nat.eqb_eq, level_of_other.
Qed.

(** A service that is normal at some point is normal at the end. *)
Lemma stays_normal j k : (j < services)%nat -> (k < services)%nat ->
  normal_at run k j = true -> normal j = true.
Proof.
  intros Hj Hk. rewrite (normal_at_unfolded k j Hj). unfold normal. rewrite !andb_true_iff.
  intros [Hkind (p & Hp & Hpoints) % any_true]. split; [exact Hkind|].
  apply (any_intro _ _ p); [lia | exact Hpoints].
Qed.

(** A service that ever turns normal has done so by Step 1 of the next one of its level. *)
Lemma already_normal j k : (j < k < services)%nat -> (level_at j <= level_at k)%nat ->
  normal j = true -> normal_at run k j = true.
Proof.
  intros [Hj Hk] Hhigh. rewrite normal_at_unfolded by lia. unfold normal. rewrite !andb_true_iff.
  intros [Hkind (p & Hp & Hpoints) % linked_iff]. split; [exact Hkind|].
  pose proof (link_is_next p j k Hp Hpoints Hj Hhigh) as Hnext.
  apply (any_intro _ _ p); [lia | now apply points_to_iff].
Qed.

(** Lemma 10.  A service that is a tail after Step 1 of a later service of its level stays one. *)
Theorem lemma_10 j k : (j < k < services)%nat -> level_at j = level_at k ->
  head j = false -> normal_at run k j = false -> tail j = true.
Proof.
  intros Horder Hsame Hkind Hnot_yet. unfold tail. rewrite Hkind.
  destruct (linked j) eqn:Hlinked; [|reflexivity].
  rewrite already_normal in Hnot_yet; [easy | exact Horder | lia|].
  unfold normal. now rewrite Hkind, Hlinked.
Qed.
End Structure.
