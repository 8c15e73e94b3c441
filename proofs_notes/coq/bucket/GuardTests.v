(** * The guard makes finitely many tests

    The paragraph "The tests are finite in number" in the proof of Theorem 2 in
    proofs_notes/bucket-rule.md.  It shows that the guard has a run. *)
From Coq Require Import Classical.
From JRP Require Export bucket.Existence bucket.GuardCost.

Section GuardTests.
Context {X : instance} {Setting : guard_setting} (Hunbounded : unbounded X).
Let Hvalid := setting_valid.
Let Hfit := setting_fits.

(** What this file needs from Theorem 1: the rule serves every request, and B(t) is bounded. *)
Variable B : R.
Hypothesis Hrule_serves_all : serves_all (bucket_schedule rule_run).
Hypothesis Hgained : forall t, gained rule_run t <= B.
Hypothesis Htolerance : 0 < tolerance.

(** ** The next test *)

(** P(t) stays the same until the next arrival. *)
Lemma price_of_all_rests t : exists width, 0 < width /\
  forall u, t <= u < t + width -> price_of_all tariff u = price_of_all tariff t.
Proof.
  assert (Hclosed :
    closed (fun u => exists q, (q < requests)%nat /\ t < arrival q /\ u = arrival q)).
  { apply closed_exists. intros q _. apply closed_single. intuition congruence. }
  destruct (Hclosed t) as (width & Hwidth & Hno_arrival); [intros (q & _ & Hlater); lra|].
  exists width. split; [exact Hwidth|]. intros u Hu.
  apply Rle_antisym; apply (price_monotone Hvalid Hfit); intros q Hq; as_prop; [|lra].
  intros Harrived. apply Rnot_lt_le. intros Hlater. apply (Hno_arrival (arrival q)); [lra | eauto].
Qed.

(** The times of a schedule's orders after [a] are a closed set. *)
Lemma closed_orders z a : closed (fun u => a < u /\ orders_at z u).
Proof.
  apply (closed_ext (fun u => exists q, (q < requests)%nat /\
    a < u /\ (order_of z q < orders z)%nat /\ order_time z (order_of z q) = u)).
  - apply closed_exists. intros q _. apply closed_single. intuition congruence.
  - intros u. unfold orders_at. split.
    + intros (q & Hq & Hlater & Horder). eauto.
    + intros (Hlater & q & Hq & Horder). eauto.
Qed.

(** So are the times at which the gathered delay has reached P(t) > 0. *)
Lemma closed_gathered test k : closed (fun u => 0 < price_of_all tariff u <= gathered test k u).
Proof.
  intros t Houtside. destruct (price_of_all_rests t) as (width & Hwidth & Hrests).
  destruct (Rle_lt_dec (price_of_all tariff t) 0) as [Hfree | Hpositive].
  - exists width. split; [exact Hwidth|]. intros u Hu. rewrite Hrests by exact Hu. lra.
  - destruct (closed_threshold _ (price_of_all tariff t) (gathered_continuous test k) t)
      as (width' & Hwidth' & Hbelow); [lra|].
    exists (Rmin width width'). split; [minmax|]. intros u Hu. rewrite Hrests by minmax.
    intros [_ Hreached]. apply (Hbelow u); [minmax | exact Hreached].
Qed.

(** Those times are after the last test. *)
Lemma gathered_only_later test k u : 0 < gathered test k u -> test k < u.
Proof.
  intros Hpositive. apply Rnot_le_lt. intros Hearlier. apply (Rlt_not_le _ _ Hpositive).
  rewrite <- (sum_zero requests (waits test k) (fun _ => 0)) by easy.
  apply sum_mono. intros q Hq _. now apply Rle_minus, Hvalid.
Qed.

(** If a further test is called for, there is an earliest such time. *)
Lemma next_test_exists test k b : called test k b -> exists t, earliest (called test k) t.
Proof.
  apply (earliest_exists _ (test k)); [|intros u Hu [Hlater _]; lra].
  eapply closed_ext.
  - exact (closed_or _ _ (closed_orders heuristic (test k))
      (closed_or _ _ (closed_orders (bucket_schedule rule_run) (test k)) (closed_gathered test k))).
  - intros u. pose proof (gathered_only_later test k u) as Hlater. unfold test_is_called.
    intuition lra.
Qed.

(** Whether a test is called for depends only on the tests so far. *)
Lemma same_test_calls test test' k u : (forall j, (j <= k)%nat -> test j = test' j) ->
  called test k u <-> called test' k u.
Proof.
  intros Hsame. unfold test_is_called.
  replace (gathered test' k u) with (gathered test k u); [now rewrite Hsame|].
  apply sum_eq. intros q _. unfold waits_after. rewrite Hsame by lia.
  now rewrite (any_ext _ _ (fun j => test_covers (test' j) q))
    by (intros j Hj; now rewrite Hsame by lia).
Qed.

(** ** Every late enough test serves all requests *)

(** If the heuristic never serves some request, every late test fails. *)
Lemma late_tests_fail q : (q < requests)%nat -> (orders heuristic <= order_of heuristic q)%nat ->
  exists late, forall u, late <= u -> test_passes u = false.
Proof.
  intros Hq Hnever. destruct (Hunbounded q (tolerance * Rmax B (price tariff all) + 1) Hq)
    as [late Hlarge].
  exists late. intros u Hu. apply leq_false.
  assert (Hlower_bound :
    Rmax (gained rule_run u) (price_of_all tariff u) <= Rmax B (price tariff all)).
  { specialize (Hgained u). enough (price_of_all tariff u <= price tariff all) by minmax.
    now apply (price_monotone Hvalid Hfit). }
  enough (delay q u <= spent tariff heuristic u)
    by (pose proof (delay_monotone X Hvalid q late u Hq Hu) as Hgrows; nra).
  rewrite <- (Rplus_0_l (delay q u)). apply Rplus_le_compat.
  - apply sum_nonneg. intros o _ _. apply (price_nonneg Hvalid Hfit).
  - eapply Rle_trans; [|apply (sum_term _ _ _ q); auto using delay_is_nonneg].
    unfold served_by. rewrite (proj2 (Nat.ltb_ge _ _) Hnever). apply Rle_refl.
Qed.

(** So every late test follows a side that serves every request. *)
Lemma late_tests_follow_a_finished_side :
  exists late, forall u, late <= u -> serves_all (simulation (test_passes u)).
Proof.
  destruct (classic (serves_all heuristic)) as [Hall | [q Hnot_all]%not_all_ex_not].
  - exists 0. intros u _. now destruct (test_passes u).
  - destruct (late_tests_fail q) as [late Hfail]; [lia | lia |].
    exists late. intros u Hu. now rewrite Hfail.
Qed.

(** A test after all orders of such a side leaves nothing waiting, and is the last. *)
Lemma no_test_after_a_late_one : exists late, forall test k u, called test k u -> test k < late.
Proof.
  destruct late_tests_follow_a_finished_side as [late Hfinished].
  destruct (finite_bounds (orders heuristic) (order_time heuristic)) as (_low & one & Hone).
  destruct (finite_bounds (services rule_run) (order_time (bucket_schedule rule_run)))
    as (_low' & other & Hother).
  exists (Rmax late (Rmax one other)). intros test k u [Hu Hreason]. apply Rnot_le_lt. intros Hlate.
  assert (Hpast : forall side o, (o < orders (simulation side))%nat ->
                                 order_time (simulation side) o < test k).
  { intros [|] o; [intros Ho%Hone | intros Ho%Hother]; simpl in *; minmax. }
  destruct Hreason as [(q & _ & Ho & Htime) | [(q & _ & Ho & Htime) | Hgathered]].
  - apply (Hpast true) in Ho. simpl in *. lra.
  - apply (Hpast false) in Ho. simpl in *. lra.
  - unfold delay_since in Hgathered. rewrite sum_empty in Hgathered; [lra|].
    intros q Hq Hwaits%waits_for_side. apply not_true_iff_false in Hwaits.
    pose proof (Hfinished (test k) ltac:(minmax) q Hq) as Hserved.
    apply Hwaits, served_by_iff. auto using Rlt_le.
Qed.

(** ** Each test uses up a simulated order or some delay *)

(** What both sides have spent, and the delay of all requests as if none were served. *)
Definition progress t : R :=
  spent tariff (simulation true) t + spent tariff (simulation false) t
  + sum requests all (fun q => delay q t).

(** That delay grows by at least the further delay of any set of requests. *)
Lemma all_delay_grows A u v : u <= v ->
  sum requests all (fun q => delay q u) + sum requests A (fun q => delay q v - delay q u)
  <= sum requests all (fun q => delay q v).
Proof.
  intros Hle. rewrite (sum_if _ A), <- sum_plus. apply sum_mono. intros q Hq _.
  pose proof (delay_monotone X Hvalid q u v Hq Hle) as Hgrows. destruct (A q); lra.
Qed.

(** The progress never falls. *)
Lemma progress_monotone u v : u <= v -> progress u <= progress v.
Proof.
  intros Hle.
  apply Rplus_le_compat; [apply Rplus_le_compat; now apply (spent_monotone Hvalid Hfit)|].
  apply sum_mono. intros q Hq _. now apply Hvalid.
Qed.

(** An order that is not empty adds at least sigma_1 / D to what its side has spent. *)
Lemma order_is_progress z u v : u < v -> orders_at z v ->
  distortion * spent tariff z u + sigma 1 <= distortion * spent tariff z v.
Proof.
  intros Hless (q & Hq & Horder & Htime). pose proof (D_at_least_1 _ _ Hfit) as HD.
  pose proof (least_price Hvalid Hfit (fun q' => q' =? q) q Hq (Nat.eqb_refl q)) as Hprice.
  enough (spent tariff z u + price tariff (fun q' => q' =? q) <= spent tariff z v) by nra.
  pose proof (delay_until_monotone Hvalid z u v (Rlt_le _ _ Hless)) as Hdelay. rewrite !spent_eq.
  enough (prices_until (f := tariff) z u + price tariff (fun q' => q' =? q)
          <= prices_until (f := tariff) z v) by lra.
  apply (prices_until_grow Hvalid Hfit); [lra|]. intros q' _ ->%Nat.eqb_eq.
  unfold served_by. rewrite Htime. as_prop. auto using Rle_refl.
Qed.

(** The progress grows by at least sigma_1 / D from each test to the next. *)
Lemma test_is_progress test k u : called test k u ->
  distortion * progress (test k) + sigma 1 <= distortion * progress u.
Proof.
  intros [Hless Hreason]. pose proof (Rlt_le _ _ Hless) as Hle.
  pose proof (D_at_least_1 _ _ Hfit) as HD.
  pose proof (spent_monotone Hvalid Hfit heuristic _ _ Hle) as Hheuristic.
  pose proof (spent_monotone Hvalid Hfit (bucket_schedule rule_run) _ _ Hle) as Hrule.
  pose proof (all_delay_grows (fun _ => false) _ _ Hle) as Hdelay.
  rewrite (sum_empty _ (fun _ => false)) in Hdelay by easy. unfold progress, simulation.
  destruct Hreason as [Horder | [Horder | Hgathered]].
  - apply (order_is_progress _ _ _ Hless) in Horder. nra.
  - apply (order_is_progress _ _ _ Hless) in Horder. nra.
  - pose proof (all_delay_grows (waits test k) _ _ Hle) as Hown. fold (gathered test k u) in Hown.
    enough (sigma 1 <= distortion * price_of_all tariff u) by nra.
    destruct (any requests (fun q => leq (arrival q) u)) eqn:Hsome.
    + apply any_true in Hsome as (q & Hq & Harrived). now apply (least_price Hvalid Hfit _ q).
    + unfold price_of_all, price in Hgathered. rewrite Hsome in Hgathered. lra.
Qed.

(** ** A run exists *)

(** The first [tests] tests of a run of the guard. *)
Record guard_part tests test : Prop := {
  part_starts_first : forall q, (q < requests)%nat -> test 0%nat < arrival q;
  part_tests : forall k, (k < tests)%nat -> earliest (called test k) (test (S k)) }.

(** After [k] tests the progress is at least k sigma_1 / D. *)
Lemma progress_of_part tests test k : guard_part tests test -> (k <= tests)%nat ->
  INR k * sigma 1 <= distortion * progress (test k).
Proof.
  intros [_ Htests]. induction k as [|k IH]; intros Hk.
  - rewrite Rmult_0_l. apply Rmult_le_pos; [pose proof (D_at_least_1 _ _ Hfit) as HD; lra|].
    apply Rplus_le_le_0_compat; [apply Rplus_le_le_0_compat; apply (spent_nonneg Hvalid Hfit)|].
    apply sum_nonneg. auto using delay_is_nonneg.
  - pose proof (test_is_progress _ _ _ (proj1 (Htests k Hk))) as Hstep.
    specialize (IH ltac:(lia)). rewrite S_INR. lra.
Qed.

(** If a further test is called for, such a part grows by one test. *)
Lemma part_grows tests test b : guard_part tests test -> called test tests b ->
  exists longer, guard_part (S tests) longer.
Proof.
  intros [Hstart Htests] [t Hnext]%next_test_exists.
  set (longer j := if j <=? tests then test j else t).
  assert (Hpast : forall j, (j <= tests)%nat -> test j = longer j).
  { intros j Hj. unfold longer. now rewrite leb_correct. }
  exists longer. split; [exact Hstart|]. intros k Hk. apply (earliest_ext (called test k)).
  - intros u. apply same_test_calls. intros j Hj. apply Hpast. lia.
  - unfold longer. destruct (Nat.leb_spec (S k) tests); [auto | now replace k with tests by lia].
Qed.

(** Without a run, the progress before the late tests would exceed every bound. *)
Theorem guard_run_exists :
  exists tests test, is_guard_run tariff tolerance heuristic rule_run tests test.
Proof.
  apply NNPP. intros Hno_run.
  assert (Hcalled : forall tests test, guard_part tests test -> exists u, called test tests u).
  { intros tests test [Hstart Htests]. apply not_all_not_ex. intros Hnone.
    apply Hno_run. now exists tests, test. }
  assert (Hendless : forall tests, exists test, guard_part tests test).
  { induction tests as [|tests [test Hpart]].
    - destruct (finite_bounds requests arrival) as (low & _high & Hfirst).
      exists (fun _ => low). split; [apply Hfirst | lia].
    - destruct (Hcalled _ _ Hpart) as [u Hu]. eauto using part_grows. }
  destruct no_test_after_a_late_one as [late Hlate].
  destruct (multiples_are_unbounded (sigma 1) (distortion * progress late))
    as [tests Hmany]; [apply Hvalid|].
  destruct (Hendless tests) as [test Hpart], (Hcalled _ _ Hpart) as [u Hu%Hlate%Rlt_le].
  apply progress_monotone in Hu. pose proof (progress_of_part _ _ _ Hpart (le_n _)) as Hprogress.
  pose proof (D_at_least_1 _ _ Hfit) as HD. nra.
Qed.
End GuardTests.
