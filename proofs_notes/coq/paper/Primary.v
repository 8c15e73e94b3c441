(** * The primary services: Lemma 19 *)
From JRP Require Export paper.Costs facts.Schedules.

Section Primary.
Context {X : instance} {partial : partial_run} {offline : comparison}.

(** For a primary service these are the triggering requests, as a set. *)
Definition fresh k q : bool :=
  eligible_at k q && negb (leq (residual (state_at k) (time_at k) q) 0).

(** Order [o] holds one of those requests, and comes no later than service [k]. *)
Definition answers k o : bool :=
  any requests (fun q => fresh k q && holds o q) && leq (time_star o) (time_at k).

(** The check `lemma-19/disjoint`.  The triggering requests of a primary service have NULL
    pointers, so they arrived after every earlier service. *)
Lemma fresh_is_new j k q : (j < k < services)%nat -> (q < requests)%nat ->
  primary run k = true -> fresh k q = true -> time_at j < arrival q.
Proof.
  intros [Hj Hk] Hq Hprimary Hfresh. unfold fresh in Hfresh. as_prop in Hfresh.
  destruct Hfresh as [Hactive Hresidual], (primary_level k Hk Hprimary) as [Htrigger Hlevel].
  unfold eligible in Hactive. rewrite Hlevel in Hactive.
  assert (Htriggering : triggering_at k q).
  { unfold triggering. rewrite Htrigger. repeat split; try assumption.
    apply active_iff in Hactive. pose proof (level_of_positive k q) as Hpositive. lia. }
  destruct (null_pointer k q (primary_null k q Hk Hprimary Htriggering)) as [_ Hnever].
  apply Rnot_le_lt. intros Harrived. specialize (Hnever j Hj).
  rewrite (was_eligible j k 1 _ q ltac:(lia) Hactive Harrived) in Hnever; [easy|].
  apply level_is_level. lia.
Qed.

(** If no order answers a primary service, the schedule pays its triggering delay too. *)
Lemma unanswered_delay k : (k < services)%nat -> primary run k = true ->
  any (orders rival) (answers k) = false ->
  sigma 1 <= sum requests (fresh k) (fun q => delay q (time_star (order_of rival q))).
Proof.
  intros Hk Hprimary Hunanswered. destruct (primary_level k Hk Hprimary) as [Htrigger Hlevel].
  destruct (rule_trigger run k (run_prescribed k Hk)) as [_ Hreached].
  rewrite Htrigger in Hreached. eapply Rle_trans; [exact Hreached|].
  apply sum_le. intros q Hq. rewrite <- Hlevel. fold (eligible_at k q).
  destruct (fresh k q) eqn:Hfresh.
  - assert (Hlater : time_at k < time_star (order_of rival q)).
    { rewrite any_false in Hunanswered. apply leq_false.
      rewrite <- (Hunanswered (order_of rival q)) by now apply rival_feasible.
      unfold answers. rewrite (any_intro _ _ q Hq); [reflexivity|].
      unfold holds. now rewrite Hfresh, Nat.eqb_refl. }
    apply andb_true_iff in Hfresh as [-> _].
    eapply Rle_trans; [now apply accrued_le_delay | apply delay_le; [exact Hq | lra]].
  - unfold fresh in Hfresh. destruct (eligible_at k q); [|lra]. as_prop in Hfresh.
    now destruct Hfresh.
Qed.

(** The check `lemma-19/offline-pays`. *)
Lemma offline_pays k : (k < services)%nat -> primary run k = true -> sigma_at k <=
  sum requests (fresh k) (fun q => delay q (time_star (order_of rival q)))
  + sum (orders rival) (answers k) (fun _ => sigma 1).
Proof.
  intros Hk Hprimary. unfold sigma_at. destruct (primary_level k Hk Hprimary) as [_ ->].
  pose proof (Rlt_le _ _ (sigma_first X instance_valid)) as Hsigma.
  destruct (any (orders rival) (answers k)) eqn:Hanswered.
  - apply any_true in Hanswered as (o & Ho & Hanswers).
    rewrite <- (Rplus_0_l (sigma 1)) at 1. apply Rplus_le_compat.
    + apply sum_nonneg. intros q Hq _. now apply delay_nonneg.
    + now apply (sum_term _ _ (fun _ => sigma 1) o).
  - rewrite <- (Rplus_0_r (sigma 1)) at 1.
    apply Rplus_le_compat; [now apply unanswered_delay | now apply sum_nonneg].
Qed.

(** Step 4 of the sharper bound, `sharper/primaries`: p <= D + M.  No request and no order is
    charged by two primary services. *)
Theorem step_4_primaries :
  sigmas (primary run) <= over_orders delay_star + over_orders (fun _ => sigma 1).
Proof.
  eapply Rle_trans; [apply sum_mono, offline_pays|]. rewrite sum_plus, delay_by_request.
  apply Rplus_le_compat; apply sum_charge.
  - intros q Hq _. now apply delay_nonneg.
  - reflexivity.
  - intros j k q Horder Hq _ Hprimary [Hactive _] % andb_true_iff Hfresh.
    pose proof (fresh_is_new j k q Horder Hq Hprimary Hfresh) as Hnew.
    apply active_iff in Hactive. lra.
  - intros o _ _. left. apply instance_valid.
  - intros k o _ _ _ [(q & Hq & Hrequest) % any_true _] % andb_true_iff. as_prop in Hrequest.
    now apply (any_intro _ _ q).
  - intros j k o Horder _ _ Hprimary. unfold answers. as_prop.
    intros [_ Hearly] [(q & Hq & [Hfresh Hholds] % andb_true_iff) % any_true _].
    pose proof (fresh_is_new j k q Horder Hq Hprimary Hfresh) as Hnew.
    pose proof (held_has_arrived o q Hq Hholds) as Harrived. lra.
Qed.

(** Lemma 19 in sigmas: p <= D + S. *)
Lemma primaries_in_sigmas :
  sigmas (primary run) <= over_orders delay_star + over_orders shared_star.
Proof.
  eapply Rle_trans; [apply step_4_primaries|]. apply Rplus_le_compat_l, sum_mono. intros o Ho _.
  destruct (order_is_level o Ho) as [Hlow Hhigh]. apply sigma_monotone; lia.
Qed.

(** Lemma 19.  P <= 3 OPT. *)
Theorem lemma_19 : charged (primary run) <= 3 * cost rival.
Proof.
  pose proof (charged_le_sigmas (primary run)) as Hcharged.
  pose proof primaries_in_sigmas as Hsigmas. pose proof parts_nonneg as Hparts.
  rewrite cost_of_rival. lra.
Qed.
End Primary.
