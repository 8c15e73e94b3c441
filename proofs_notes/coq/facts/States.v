(** * One service, and what the state remembers

    Direct consequences of the rules, which the four facts of ../../proofs.md build on. *)
From JRP Require Export facts.Levels.

Section States.
Context {X : instance} {partial : partial_run}.

(** ** The level of a service *)

(** A service is triggered at one of the levels 1 to [L]. *)
Lemma trigger_is_level k : (k < services)%nat -> is_level (trigger_at k).
Proof. intros Hk. apply (rule_trigger run k (run_prescribed k Hk)). Qed.

(** Step 2 raises an upgrade by one level. *)
Lemma level_of_upgrade k : (k < services)%nat -> upgrades run k = true ->
  level_at k = S (trigger_at k) /\ (1 <= trigger_at k < L)%nat.
Proof.
  intros Hk Hupgrade. rewrite (rule_level run k (run_prescribed k Hk)), Hupgrade.
  destruct (trigger_is_level k Hk) as [Hlow _]. unfold upgrades in Hupgrade.
  as_prop in Hupgrade. easy.
Qed.

(** It leaves every other service at its triggering level. *)
Lemma level_of_other k : (k < services)%nat -> upgrades run k = false -> level_at k = trigger_at k.
Proof. intros Hk Hother. now rewrite (rule_level run k (run_prescribed k Hk)), Hother. Qed.

(** Either way the level lies between the triggering level and [L]. *)
Lemma level_bounds k : (k < services)%nat ->
  (1 <= trigger_at k <= level_at k)%nat /\ (level_at k <= L)%nat.
Proof.
  intros Hk. destruct (upgrades run k) eqn:Hupgrade.
  - destruct (level_of_upgrade k Hk Hupgrade) as [Hlevel Hrange]. lia.
  - rewrite (level_of_other k Hk Hupgrade). destruct (trigger_is_level k Hk). lia.
Qed.

(** So a service has one of the levels 1 to [L]. *)
Lemma level_is_level k : (k < services)%nat -> is_level (level_at k).
Proof. intros Hk. pose proof (level_bounds k Hk) as Hbounds. red. lia. Qed.

(** No budget is negative. *)
Lemma sigma_at_nonneg k : (k < services)%nat -> 0 <= sigma_at k.
Proof. intros Hk. left. now apply sigma_positive, level_is_level. Qed.

(** The clock of Step 3 starts at the service's time. *)
Lemma time_le_tau k : (k < services)%nat -> time_at k <= tau_at k.
Proof. intros Hk. apply (rule_tau run k (run_prescribed k Hk)). Qed.

(** A sum over the services whose level is in a set, taken level by level. *)
Lemma sum_by_level p levels f : sum services (fun k => p k && levels (level_at k)) f
  = sum (S L) levels (fun l => sum services (fun k => p k && (level_at k =? l)) f).
Proof.
  rewrite <- (sum_group services (S L) _ f (fun k => level_at k)).
  - apply sum_eq. intros l _. cbn [all]. destruct (levels l) eqn:Hl.
    + apply sum_eq. intros k _.
      destruct (Nat.eqb_spec (level_at k) l) as [-> | _].
      * now rewrite Hl, !andb_true_r.
      * now rewrite !andb_false_r.
    + apply sum_empty. intros k _. as_prop. intros [[_ Hinside] Hlevel]. congruence.
  - intros k Hk _. pose proof (level_bounds k Hk) as Hbounds. lia.
Qed.

(** No service has level 0. *)
Lemma sum_level_zero p f : sum services (fun k => p k && (level_at k =? 0)) f = 0.
Proof. apply sum_empty. intros k Hk. as_prop. pose proof (level_bounds k Hk) as Hbounds. lia. Qed.

(** ** The kinds of service *)

(** The test [points_to], as a proposition. *)
Lemma points_to_iff k j : points_to run k j = true <-> pointer_at k = Some j.
Proof.
  unfold points_to. destruct (pointer_at k) as [p|]; [|easy].
  rewrite Nat.eqb_eq. split; congruence.
Qed.

(** The test [primary], as a proposition. *)
Lemma primary_iff k : primary run k = true <-> pointer_at k = None.
Proof. unfold primary. now destruct (pointer_at k). Qed.

(** The test [linked], as a proposition. *)
Lemma linked_iff j : linked j = true <-> exists k, (k < services)%nat /\ pointer_at k = Some j.
Proof.
  unfold linked. rewrite any_true.
  split; intros (k & Hk & Hpointer); exists k; now split; [|apply points_to_iff].
Qed.

(** A normal service is linked. *)
Lemma normal_linked j : normal j = true -> linked j = true.
Proof. unfold normal. as_prop. easy. Qed.

(** A primary service never upgrades. *)
Lemma upgrade_not_primary k : upgrades run k = true -> primary run k = false.
Proof. unfold upgrades. as_prop. easy. Qed.

(** Every service is of exactly one of the four kinds. *)
Lemma sum_by_kind f : sum services all f = sum services (primary run) f
  + sum services (upgrades run) f + sum services tail f + sum services normal f.
Proof.
  induction services as [|k IH]; simpl; [lra|]. unfold tail at 2, normal at 2, head.
  destruct (upgrades run k) eqn:Hupgrade.
  - rewrite (upgrade_not_primary k Hupgrade). simpl. lra.
  - destruct (primary run k), (linked k); simpl; lra.
Qed.

(** ** Requests *)

(** A request's level never falls. *)
Lemma level_never_falls j k q : (j <= k)%nat ->
  (level_of (state_at j) q <= level_of (state_at k) q)%nat.
Proof.
  intros Hle. induction Hle as [|k Hle IH]; simpl; [lia|].
  destruct (eligible_at k q) eqn:Heligible; [|exact IH]. apply active_iff in Heligible. lia.
Qed.

(** A request's paid-up time never moves back. *)
Lemma paid_never_falls j k q : (j <= k)%nat -> paid (state_at j) q <= paid (state_at k) q.
Proof.
  intros Hle. induction Hle as [|k Hle IH]; simpl; [lra|]. destruct (eligible_at k q); minmax.
Qed.

(** A served request stays served. *)
Lemma was_waiting j k q : (j <= k)%nat ->
  served (state_at k) q = false -> served (state_at j) q = false.
Proof. intros Hle. induction Hle as [|k Hle IH]; simpl; [easy|]. as_prop. tauto. Qed.

(** A request counts as paid up to its arrival. *)
Lemma arrival_le_paid k q : arrival q <= paid (state_at k) q.
Proof. apply (paid_never_falls 0 k q). lia. Qed.

(** A request has level 1 or more. *)
Lemma level_of_positive k q : (1 <= level_of (state_at k) q)%nat.
Proof. apply (level_never_falls 0 k q). lia. Qed.

(** A request with a NULL pointer has level 1, and was never eligible. *)
Lemma null_pointer k q : pointer_of (state_at k) q = None ->
  level_of (state_at k) q = 1%nat /\ forall m, (m < k)%nat -> eligible_at m q = false.
Proof.
  induction k as [|k IH]; simpl; [easy|].
  destruct (eligible_at k q) eqn:Heligible; [easy|]. intros Hnull.
  destruct (IH Hnull) as [Hlevel Hnever]. split; [exact Hlevel|]. intros m Hm.
  destruct (Nat.eq_dec m k) as [-> | Hother]; [exact Heligible | apply Hnever; lia].
Qed.

(** Any other request points to the last service that it was eligible for.  It has that
    service's level, and is paid up to that service's [tau] or further. *)
Lemma request_pointer k q j : pointer_of (state_at k) q = Some j ->
  (j < k)%nat /\ eligible_at j q = true /\ level_of (state_at k) q = level_at j /\
  tau_at j <= paid (state_at k) q /\ forall m, (j < m < k)%nat -> eligible_at m q = false.
Proof.
  induction k as [|k IH]; simpl; [easy|]. destruct (eligible_at k q) eqn:Heligible.
  - intros [= <-]. repeat split; [lia | exact Heligible | apply Rmax_r | lia].
  - intros Hpointer. destruct (IH Hpointer) as (Hj & Hthen & Hlevel & Hpaid & Hnever).
    repeat split; auto. intros m Hm.
    destruct (Nat.eq_dec m k) as [-> | Hother]; [exact Heligible | apply Hnever; lia].
Qed.

(** ** Counters *)

(** A counter lies between empty and full. *)
Lemma counter_bounds k l i : is_level l -> (i < items)%nat ->
  0 <= counter (state_at k) l i <= delta l * weight i.
Proof.
  intros Hl Hi. pose proof (capacity_nonneg l i Hl Hi) as Hcapacity.
  induction k as [|k IH]; simpl; [lra|].
  destruct (Nat.eqb_spec l (level_at k)) as [-> | Hother]; [|exact IH].
  destruct (full_at k i) eqn:Hfull; [lra|]. unfold full, room in Hfull. as_prop in Hfull.
  pose proof (demand_nonneg (state_at k) (svc run k) i (tau_at k)) as Hdemand. lra.
Qed.

(** So does the room that is left in it. *)
Lemma room_bounds k i : (k < services)%nat -> (i < items)%nat ->
  0 <= room_at k i <= delta (level_at k) * weight i.
Proof.
  intros Hk Hi. pose proof (counter_bounds k _ i (level_is_level k Hk) Hi) as Hcounter.
  unfold room. lra.
Qed.

(** ** Investments *)

(** The [gain] of item [i] is what service [k] invests in it. *)
Definition gain i k : R := Rmin (demand_at k i) (room_at k i).

(** An item gains no more than the room in its counter. *)
Lemma gain_bounds i k : (k < services)%nat -> (i < items)%nat -> 0 <= gain i k <= room_at k i.
Proof.
  intros Hk Hi. destruct (room_bounds k i Hk Hi) as [Hroom _].
  split; [apply Rmin_glb; [apply demand_nonneg | exact Hroom] | apply Rmin_r].
Qed.

(** No investment is negative. *)
Lemma investment_nonneg k : (k < services)%nat -> 0 <= investment run k.
Proof. intros Hk. apply sum_nonneg. intros i Hi _. now apply gain_bounds. Qed.

(** No service exceeds its budget, since the clock stops as soon as the budget is reached. *)
Lemma investment_le_sigma k : (k < services)%nat -> investment run k <= sigma_at k.
Proof.
  intros Hk. destruct (time_le_tau k Hk) as [Hruns | Hstands].
  - apply (left_limit _ (time_at k) _ _ (invested_continuous _ _) Hruns).
    intros u [Hafter Hbefore]. apply Rnot_le_lt. intros Hspent.
    apply (proj2 (rule_tau run k (run_prescribed k Hk)) u Hbefore). split; [lra | now left].
  - unfold investment, invested. rewrite sum_zero; [now apply sigma_at_nonneg|].
    intros i Hi _. unfold demand. rewrite sum_zero.
    + now apply Rmin_left, room_bounds.
    + intros q Hq _. apply accrued_zero; [exact Hq|]. rewrite Hstands. apply Rmax_r.
Qed.
End States.
