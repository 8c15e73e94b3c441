(** * An instance has at most one run

    What the rules prescribe depends only on the earlier services, and is determined by them. *)
From JRP Require Export paper.Structure.

(** ** Two lists that agree before service [k] *)
Section SamePast.
Context {X : instance}.
Variables (one other : list service) (k : nat).
Hypothesis Hpast : forall j, (j < k)%nat -> svc one j = svc other j.

(** The states depend only on the past. *)
Lemma same_state j : (j <= k)%nat -> before one j = before other j.
Proof. induction j as [|j IH]; intros Hj; simpl; [reflexivity|]. now rewrite IH, Hpast by lia. Qed.

(** Step 2 looks only at the past, and at the service's time, trigger and pointer. *)
Lemma same_upgrade : time (svc one k) = time (svc other k) ->
  trigger (svc one k) = trigger (svc other k) -> pointer (svc one k) = pointer (svc other k) ->
  upgrades one k = upgrades other k.
Proof.
  intros Htime Htrigger Hpointer. unfold upgrades, primary. rewrite Htrigger, Hpointer.
  do 2 f_equal. apply sum_eq. intros j Hj. unfold investment, witness, normal_at, primary.
  rewrite !same_state, Htime, Htrigger, !(Hpast j) by lia.
  rewrite (any_ext (S k) _ (fun p => points_to other p j)); [reflexivity|].
  intros p Hp. unfold points_to. destruct (Nat.eq_dec p k) as [-> | Hearlier].
  - now rewrite Hpointer.
  - now rewrite Hpast by lia.
Qed.

(** So the same service is prescribed in both lists. *)
Lemma same_prescription : svc one k = svc other k -> prescribed one k -> prescribed other k.
Proof.
  intros Hsame [Htime Htrigger Hhighest Hpointer Hlevel Htau].
  assert (Hupgrade : upgrades one k = upgrades other k) by (apply same_upgrade; now rewrite Hsame).
  split; rewrite <- ?Hupgrade, <- ?same_state, <- ?Hsame by lia; assumption.
Qed.
End SamePast.

(** ** A partial run, and another list with a prescribed service [k] after the same past *)
Section SameService.
Context {X : instance} {partial : partial_run}.
Variables (other : list service) (k : nat).
Hypothesis Hk : (k < services)%nat.
Hypothesis Hpast : forall j, (j < k)%nat -> svc run j = svc other j.
Hypothesis Hother : prescribed other k.

Let Hours : prescribed run k := run_prescribed k Hk.
Let Hstate : state_at k = before other k := same_state run other k Hpast k (le_n k).

(** T2 fixes the time. *)
Lemma same_time : time_at k = time (svc other k).
Proof.
  apply (earliest_unique _ _ _ (rule_time run k Hours)). rewrite Hstate. apply Hother.
Qed.

(** T3 fixes the triggering level. *)
Lemma same_trigger : trigger_at k = trigger (svc other k).
Proof.
  apply Nat.le_antisymm.
  - apply (rule_highest other k Hother). rewrite <- Hstate, <- same_time. apply Hours.
  - apply (rule_highest run k Hours). rewrite Hstate, same_time. apply Hother.
Qed.

(** This is where Observation 8 is needed. *)
Lemma same_pointer : pointer_at k = pointer (svc other k).
Proof.
  pose proof (rule_pointer run k Hours) as Hrule.
  pose proof (rule_pointer other k Hother) as Hrule'. unfold triggering in Hrule'.
  rewrite <- Hstate, <- same_time, <- same_trigger in Hrule'.
  destruct (pointer_at k) as [j|], (pointer (svc other k)) as [j'|].
  - destruct Hrule as (q & Hq & Hpointer), Hrule' as (q' & Hq' & Hpointer').
    f_equal. now apply (pointers_agree k q q').
  - destruct Hrule as (q & Hq & <-). now apply Hrule'.
  - destruct Hrule' as (q & Hq & <-). symmetry. now apply Hrule.
  - reflexivity.
Qed.

(** Step 2 fixes the level. *)
Lemma same_level : level_at k = level (svc other k).
Proof.
  rewrite (rule_level run k Hours), (rule_level other k Hother).
  now rewrite (same_upgrade run other k Hpast same_time same_trigger same_pointer), same_trigger.
Qed.

(** T2 fixes the end of the investment. *)
Lemma same_tau : tau_at k = tau (svc other k).
Proof.
  apply (earliest_unique _ _ _ (rule_tau run k Hours)).
  unfold clock_stops, invested, full, demand, room, eligible.
  rewrite Hstate, same_time, same_level. apply Hother.
Qed.

(** So the two services are equal. *)
Lemma same_service : svc run k = svc other k.
Proof.
  generalize same_time same_trigger same_pointer same_level same_tau.
  destruct (svc run k), (svc other k). simpl. congruence.
Qed.
End SameService.

(** ** Whole runs *)
Section WholeRuns.
Context {X : instance} {Hvalid : valid X}.
Variables one other : list service.
Hypotheses (Hone : is_run one) (Hother : is_run other).

(** Two runs agree as far as both go. *)
Lemma runs_agree k : (k < length one)%nat -> (k < length other)%nat -> svc one k = svc other k.
Proof.
  induction k as [k IH] using lt_wf_ind. intros Hk Hk'.
  apply (same_service (partial := Build_partial_run X one Hvalid (proj1 Hone)) other k Hk).
  - intros j Hj. apply IH; lia.
  - now apply Hother.
Qed.

(** Once every request is served, no level triggers again. *)
Lemma no_longer_run : (length other <= length one)%nat.
Proof.
  apply Nat.nlt_ge. intros Hlonger.
  destruct (rule_trigger other _ (proj1 Hother _ Hlonger)) as [Hl Hreached].
  rewrite <- (same_state one other (length one)) in Hreached;
    [|intros j Hj; apply runs_agree; lia | lia].
  apply sigma_positive in Hl. unfold load in Hreached. rewrite sum_empty in Hreached; [lra|].
  intros q Hq (Hwaiting & _) % active_iff. now rewrite (proj2 Hone q Hq) in Hwaiting.
Qed.
End WholeRuns.

(** So two runs are equally long, and equal. *)
Theorem uniqueness : runs_are_unique.
Proof.
  intros X one other Hvalid Hone Hother.
  assert (Hlength : length one = length other) by now apply Nat.le_antisymm; apply no_longer_run.
  eapply nth_ext; [exact Hlength|]. intros k Hk. apply runs_agree; [easy | easy | easy | lia].
Qed.
