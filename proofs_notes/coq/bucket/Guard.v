(** * Theorem 2 of proofs_notes/bucket-rule.md

    This file turns a run of the guard into a schedule, and puts the bounds together. *)
From JRP Require Export bucket.Guarantees bucket.GuardTests.

Section GuardSchedule.
Context {X : instance} {Setting : guard_setting} (Hunbounded : unbounded X).
Let Hvalid := setting_valid.
Let Hfit := setting_fits.
Variables (tests : nat) (test : nat -> R).
Hypothesis Hrun : is_guard_run tariff tolerance heuristic rule_run tests test.
Let Hstart := start_is_first _ _ _ _ _ _ Hrun.
Let Htests := test_is_earliest _ _ _ _ _ _ Hrun.
Local Notation guard := (guard_schedule tariff tolerance heuristic rule_run tests test).

(** ** The guard's schedule *)

(** A request waits after the tests that come before its order. *)
Lemma waits_until_ordered k q : (k <= tests)%nat -> waits test k q = (k <? order_of guard q).
Proof.
  intros Hk. apply eq_true_iff_eq. rewrite waits_iff. as_prop. cbn [order_of guard_schedule]. split.
  - intros Hnone. apply Nat.nle_gt. intros Hle. specialize (Hnone _ Hle).
    now rewrite (lowest_is_member (S tests) (fun k => test_covers (test k) q)) in Hnone by lia.
  - intros Hless j Hj. apply not_true_iff_false. intros Hcovered.
    apply (lowest_is_least (S tests) (fun k => test_covers (test k) q)) in Hcovered. lia.
Qed.

(** A request that waited after the last test would cause another. *)
Lemma guard_serves_all : serves_all guard.
Proof.
  intros q Hq. apply Nat.nle_gt. intros Hnever.
  assert (Hwaits : waits test tests q = true) by (rewrite waits_until_ordered; as_prop; auto).
  destruct (Hunbounded q (delay q (test tests) + price tariff all) Hq) as [v Hlarge].
  set (u := Rmax (Rmax v (arrival q)) (test tests + 1)).
  assert (Hu : v <= u /\ arrival q <= u /\ test tests < u) by (unfold u; minmax).
  apply (no_further_test _ _ _ _ _ _ Hrun u). split; [easy|]. right. right. split.
  - pose proof (least_price Hvalid Hfit (fun q => leq (arrival q) u) q Hq) as Hprice.
    specialize (Hprice ltac:(now apply leq_true)). pose proof (sigma_first X Hvalid) as Hsigma.
    pose proof (D_at_least_1 _ _ Hfit) as HD. unfold price_of_all. nra.
  - apply Rle_trans with (price tariff all); [now apply (price_monotone Hvalid Hfit)|].
    eapply Rle_trans; [|apply (sum_term _ _ _ q); auto].
    + pose proof (delay_monotone X Hvalid q v u Hq (proj1 Hu)) as Hgrows. cbv beta. lra.
    + intros q' Hq' _. apply Rge_le, Rge_minus, Rle_ge, Hvalid; [exact Hq' | lra].
Qed.

(** A request's order is at a test that covers it. *)
Lemma own_test_covers q : (q < requests)%nat -> test_covers (test (order_of guard q)) q = true.
Proof.
  intros Hq. now apply (lowest_is_member _ (fun k => test_covers (test k) q)), guard_serves_all.
Qed.

(** The start orders nothing. *)
Lemma not_ordered_at_start q : (q < requests)%nat -> order_of guard q <> 0%nat.
Proof.
  intros Hq Hzero. pose proof (own_test_covers q Hq) as Hcovered.
  now rewrite Hzero, start_covers_nothing in Hcovered.
Qed.

(** The guard serves no request before its arrival, as neither side does. *)
Lemma guard_is_never_early : never_early guard.
Proof.
  intros q Hq _. destruct (proj1 (served_by_iff _ _ _) (own_test_covers q Hq)) as [Horder Htime].
  eapply Rle_trans; [|exact Htime]. now apply (simulation_never_early (test_passes _)).
Qed.

(** ** Its cost, test by test *)

(** The prices of the schedule are those that [cost_to_test] counts. *)
Lemma prices_by_tests : sum (S tests) all (fun o => price tariff (in_order guard o))
  <= sum tests all (fun k => price tariff (ordered_at_next test k)).
Proof.
  enough (Hfirst : forall n, (n <= tests)%nat ->
    sum (S n) all (fun o => price tariff (in_order guard o))
    <= sum n all (fun k => price tariff (ordered_at_next test k))) by auto.
  induction n as [|n IH]; intros Hn.
  - cbn [sum all]. rewrite price_empty; [lra|].
    intros q Hq. now apply Nat.eqb_neq, not_ordered_at_start.
  - rewrite (sum_all_next (S n)). apply Rplus_le_compat; [apply IH; lia|].
    apply (price_monotone Hvalid Hfit). intros q Hq Horder%Nat.eqb_eq. unfold ordered_at_next.
    rewrite waits_until_ordered, <- Horder, own_test_covers by lia. as_prop. lia.
Qed.

(** So is its delay. *)
Lemma delay_by_tests : total_delay guard = sum tests all (fun k => gathered test k (test (S k))).
Proof.
  unfold delay_since. rewrite sum_swap_related. apply sum_ext. intros q Hq _.
  pose proof (guard_serves_all q Hq) as Hserved. change (orders guard) with (S tests) in Hserved.
  transitivity (sum (order_of guard q) all (fun k => delay q (test (S k)) - delay q (test k))).
  - change (order_time guard) with test. generalize (order_of guard q). intros n.
    induction n as [|n IH]; [apply Hvalid; auto using Rlt_le | rewrite sum_all_next; lra].
  - rewrite (sum_extend _ tests) by lia. apply sum_eq. intros k Hk.
    now rewrite waits_until_ordered, andb_comm by lia.
Qed.

(** The cost is at most H(u) + R(v) + P, for any bounds on these three. *)
Lemma guard_cost_at_most bound_H bound_R P : 0 <= bound_H -> 0 <= bound_R ->
  (forall t, test_passes t = true -> spent tariff heuristic t <= bound_H) ->
  (forall t, test_passes t = false -> spent tariff (bucket_schedule rule_run) t <= bound_R) ->
  (forall t, price_of_all tariff t <= P) ->
  total_cost tariff guard <= bound_H + bound_R + P.
Proof.
  intros HH_nonneg HR_nonneg Hpassed Hfailed HP.
  apply Rle_trans with (cost_to_test test tests).
  - unfold cost_to_test. rewrite sum_plus, <- delay_by_tests.
    apply Rplus_le_compat_r, prices_by_tests.
  - apply (cost_to_last_test tests test Hstart Htests P HP
             (fun side => if side then bound_H else bound_R)); [|now intros [|]].
    intros t. destruct (test_passes t) eqn:Houtcome; auto.
Qed.

(** ** The three claims *)

Hypotheses (Htolerance : 0 < tolerance) (Hrule : is_bucket_run rule_run).
Let Hrule_cost := spent_at_most_gained Hvalid Hunbounded rule_run Hrule Hfit.

(** The cost is at most (K + 13.15) D OPT. *)
Theorem guard_against_optimum z : never_early z -> serves_all z ->
  total_cost tariff guard <= (tolerance + 12.15 + 1) * distortion * total_cost tariff z.
Proof.
  intros Hnever Hall. set (optimum := total_cost tariff z).
  pose proof (D_at_least_1 _ _ Hfit) as HD.
  assert (HP : forall t, price_of_all tariff t <= optimum).
  { intros t. now apply (one_order_is_cheapest Hvalid Hfit). }
  assert (Hnonneg : 0 <= optimum) by apply (P_nonneg _ HP).
  assert (Hgained : forall t, gained rule_run t <= distortion * optimum).
  { intros t. eapply Rle_trans; [now apply gained_at_most_final|].
    now apply certificate_at_most_D_optimum. }
  assert (Hscaled : optimum <= distortion * optimum) by nra.
  eapply Rle_trans; [apply (guard_cost_at_most (tolerance * (distortion * optimum))
                              (12.15 * (distortion * optimum)) optimum); auto | lra].
  - nra.
  - lra.
  - intros t Hpasses%leq_true. eapply Rle_trans; [exact Hpasses|].
    apply Rmult_le_compat_l; [lra|]. specialize (HP t). specialize (Hgained t). minmax.
  - intros t _. pose proof (Hrule_cost t) as Hcost. specialize (Hgained t). lra.
Qed.

(** The cost is at most (2 + 12.15 / K) H. *)
Theorem guard_against_heuristic : serves_all heuristic ->
  total_cost tariff guard <= (2 + 12.15 / tolerance) * total_cost tariff heuristic.
Proof.
  intros Hall. set (H := total_cost tariff heuristic).
  assert (HP : forall t, price_of_all tariff t <= H).
  { intros t. now apply (one_order_is_cheapest Hvalid Hfit). }
  assert (Hspent : forall t, spent tariff heuristic t <= H).
  { intros t. now apply (spent_at_most_total Hvalid Hfit). }
  assert (Hnonneg : 0 <= H) by apply (P_nonneg _ HP).
  assert (Hquotient : tolerance * (H / tolerance) = H) by (field; lra).
  eapply Rle_trans; [apply (guard_cost_at_most H (12.15 * (H / tolerance)) H); auto | lra].
  - nra.
  - intros t Hfails%leq_false. pose proof (Hrule_cost t) as Hcost. specialize (Hspent t).
    pose proof (Rmax_l (gained rule_run t) (price_of_all tariff t)) as Hlower_bound.
    enough (Rmax (gained rule_run t) (price_of_all tariff t) <= H / tolerance) by lra. nra.
Qed.

(** If no test fails, the guard serves each request when the heuristic does. *)
Theorem guard_copies_heuristic q :
  (forall k, (1 <= k <= tests)%nat -> test_passes (test k) = true) ->
  (q < requests)%nat -> (order_of heuristic q < orders heuristic)%nat /\
  test (order_of guard q) = order_time heuristic (order_of heuristic q).
Proof.
  intros Hpass Hq. pose proof (guard_serves_all q Hq) as Hserved.
  pose proof (own_test_covers q Hq) as Hcovered. pose proof (not_ordered_at_start q Hq) as Hlater.
  pose proof (fun k => waits_until_ordered k q) as Hwaits.
  change (orders guard) with (S tests) in *.
  destruct (order_of guard q) as [|k]; [easy|].
  unfold covers in Hcovered. rewrite Hpass in Hcovered by lia.
  apply served_by_iff in Hcovered as [Horder Htime]. split; [exact Horder|].
  apply Rle_antisym; [|exact Htime].
  apply (no_order_between tests test Htests k true); auto; [lia|].
  destruct (Nat.eq_dec k 0) as [-> | Hnot_start].
  - apply nothing_served_at_first; auto using simulation_never_early.
  - rewrite <- (Hpass k) at 1 by lia. apply waits_for_side. rewrite Hwaits by lia. as_prop. lia.
Qed.
End GuardSchedule.

(** Theorem 2. *)
Theorem guard_theorem : guard_guarantees 12.15.
Proof.
  intros X f D K policy run Hvalid Hunbounded Hfit HK Hnever Hrun.
  set (Setting := Build_guard_setting X f D K policy run Hvalid Hfit Hnever
                    (rule_is_never_early Hvalid run Hrun)).
  split.
  - apply (@guard_run_exists X Setting Hunbounded (sum requests all (certificate run))); auto.
    + now apply rule_serves_all.
    + now apply gained_at_most_final.
  - intros tests test Hguard guard. split; [|split; [|split; [|split]]].
    + now apply (@guard_is_never_early X Setting).
    + now apply (@guard_serves_all X Setting).
    + now apply (@guard_against_optimum X Setting).
    + now apply (@guard_against_heuristic X Setting).
    + intros Hpass.
      split; intros q Hq;
        now apply (@guard_copies_heuristic X Setting Hunbounded tests test Hguard).
Qed.
