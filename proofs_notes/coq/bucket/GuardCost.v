(** * The guard costs at most H(u) + R(v) + P

    The paragraph "The cost" in the proof of Theorem 2 in proofs_notes/bucket-rule.md.  The two
    simulations play the same part here.  The heuristic is the side [true], which a passed test
    follows, and the bucket rule is the side [false]. *)
From Coq Require Import Classical.
From JRP Require Export bucket.Schedules.

(** The data of Theorem 2: f is [tariff], D is [distortion] and K is [tolerance].  Coq supplies
    them by itself. *)
Class guard_setting {X : instance} := {
  tariff : R -> R; distortion : R; tolerance : R; heuristic : schedule; rule_run : bucket_run;
  setting_valid : valid X;
  setting_fits : levels_fit tariff distortion;
  heuristic_never_early : never_early heuristic;
  rule_never_early : never_early (bucket_schedule rule_run) }.

(** Short forms for the definitions of Rule.v with these data. *)
Notation test_passes := (passes tariff tolerance heuristic rule_run).
Notation test_covers := (covers tariff tolerance heuristic rule_run).
Notation waits := (waits_after tariff tolerance heuristic rule_run).
Notation gathered := (delay_since tariff tolerance heuristic rule_run).
Notation called := (test_is_called tariff tolerance heuristic rule_run).

Section GuardCost.
Context {X : instance} {Setting : guard_setting}.
Let Hvalid := setting_valid.
Let Hfit := setting_fits.

(** The schedule of a side. *)
Definition simulation (side : bool) : schedule :=
  if side then heuristic else bucket_schedule rule_run.

(** Neither side serves a request before its arrival. *)
Lemma simulation_never_early side : never_early (simulation side).
Proof. destruct side; [apply heuristic_never_early | apply rule_never_early]. Qed.

(** The first [tests] tests of a run of the guard. *)
Variables (tests : nat) (test : nat -> R).
Hypothesis Hstart : forall q, (q < requests)%nat -> test 0 < arrival q.
Hypothesis Htests : forall k, (k < tests)%nat -> earliest (called test k) (test (S k)).

(** ** Who waits *)

(** A request waits until a test covers it. *)
Lemma waits_iff k q :
  waits test k q = true <-> forall j, (j <= k)%nat -> test_covers (test j) q = false.
Proof.
  unfold waits_after. as_prop. rewrite any_false. split; intros Hnone j Hj; apply Hnone; lia.
Qed.

(** The same, one test at a time. *)
Lemma waits_next k q : waits test (S k) q = waits test k q && negb (test_covers (test (S k)) q).
Proof. apply negb_orb. Qed.

(** A request that waits for the guard also waits for the side that the last test followed. *)
Lemma waits_for_side k q : waits test k q = true ->
  served_by (simulation (test_passes (test k))) (test k) q = false.
Proof. intros Hwaits. now apply (proj1 (waits_iff k q) Hwaits k). Qed.

(** Nothing has arrived at the start. *)
Lemma start_covers_nothing q : (q < requests)%nat -> test_covers (test 0) q = false.
Proof.
  intros Hq. apply (nothing_served_at_first (simulation _)); auto using simulation_never_early.
Qed.

(** There is at most one test at an instant. *)
Lemma tests_increase k : (k < tests)%nat -> test k < test (S k).
Proof. intros Hk. apply (Htests k Hk). Qed.

(** No simulated order falls strictly between two tests. *)
Lemma no_order_between k side q (z := simulation side) : (k < tests)%nat -> (q < requests)%nat ->
  (order_of z q < orders z)%nat -> served_by z (test k) q = false ->
  test (S k) <= order_time z (order_of z q).
Proof.
  intros Hk Hq Horder Hwaits. apply Rnot_lt_le. intros Hsooner.
  apply (proj2 (Htests k Hk) _ Hsooner). split.
  - unfold served_by in Hwaits. as_prop in Hwaits. destruct Hwaits; [lia | assumption].
  - destruct side; [left | right; left]; now exists q.
Qed.

(** ** The delay between two tests *)

(** The side that a test follows pays the guard's delay up to the next test. *)
Lemma gathered_by_side k (z := simulation (test_passes (test k))) : (k < tests)%nat ->
  delay_until z (test k) + gathered test k (test (S k)) <= delay_until z (test (S k)).
Proof.
  intros Hk. apply (delay_until_grows Hvalid); [now apply Rlt_le, tests_increase|].
  intros q Hq Hwaits%waits_for_side Horder. now apply no_order_between.
Qed.

(** The delay since a test never jumps. *)
Lemma gathered_continuous k : continuity (gathered test k).
Proof.
  apply (sum_continuous _ _ (fun q u => delay q u - delay q (test k))). intros q Hq.
  apply (continuity_minus (delay q)); [now apply Hvalid | now apply continuity_const].
Qed.

(** While P(t) = 0 nothing has arrived, so no delay is gathered. *)
Lemma nothing_gathered k u : price_of_all tariff u <= 0 -> gathered test k u <= 0.
Proof.
  intros Hfree. rewrite <- (sum_zero requests (waits test k) (fun _ => 0)) by easy.
  apply sum_mono. intros q Hq _. pose proof (delay_is_nonneg Hvalid q (test k) Hq) as Hnonneg.
  destruct (leq (arrival q) u) eqn:Harrived.
  - pose proof (least_price Hvalid Hfit (fun q => leq (arrival q) u) q Hq Harrived) as Hprice.
    pose proof (sigma_first X Hvalid) as Hsigma. pose proof (D_at_least_1 _ _ Hfit) as HD.
    unfold price_of_all in Hfree. nra.
  - as_prop in Harrived. rewrite (delay_zero X Hvalid q u) by (auto; lra). lra.
Qed.

(** [P] bounds every P(t), and so the delay between two tests. *)
Variable P : R.
Hypothesis HP : forall t, price_of_all tariff t <= P.

(** No price is negative. *)
Lemma P_nonneg : 0 <= P.
Proof. eapply Rle_trans; [apply (price_nonneg Hvalid Hfit) | apply (HP 0)]. Qed.

(** More delay than [P] would have caused a test sooner. *)
Lemma gathered_at_most_P k : (k < tests)%nat -> gathered test k (test (S k)) <= P.
Proof.
  intros Hk. apply le_epsilon. intros slack Hslack.
  apply (left_limit _ (test k)); [apply gathered_continuous | now apply tests_increase |].
  intros u [Hafter Hbefore]. apply Rnot_le_lt. intros Hlarge.
  apply (proj2 (Htests k Hk) u Hbefore). split; [exact Hafter|]. right. right.
  pose proof (nothing_gathered k u) as Hnothing. pose proof P_nonneg as Hnonneg.
  specialize (HP u). lra.
Qed.

(** ** The cost up to a test *)

(** The order of test [k + 1], and the guard's prices and delays up to test [k]. *)
Definition ordered_at_next k q : bool := waits test k q && test_covers (test (S k)) q.
Definition cost_to_test k : R :=
  sum k all (fun j => price tariff (ordered_at_next j) + gathered test j (test (S j))).

(** The guard has served all that the side served by the time [r]. *)
Definition caught_up k side r : Prop := r <= test k /\
  forall q, (q < requests)%nat -> waits test k q = true -> served_by (simulation side) r q = false.

(** A test catches up with the side that it follows. *)
Lemma caught_up_with_last k : caught_up k (test_passes (test k)) (test k).
Proof. split; [lra | auto using waits_for_side]. Qed.

(** A later test does not undo that. *)
Lemma caught_up_stays k side r : (k < tests)%nat -> caught_up k side r -> caught_up (S k) side r.
Proof.
  intros Hlater%tests_increase [Hr Hcaught]. split; [lra|]. intros q Hq. rewrite waits_next.
  as_prop. intros [Hwaits _]. auto.
Qed.

(** An order costs at most what its side has ordered since the guard last caught up with it. *)
Lemma order_is_paid k r (side := test_passes (test (S k))) :
  (k < tests)%nat -> caught_up k side r ->
  prices_until (f := tariff) (simulation side) r + price tariff (ordered_at_next k)
  <= prices_until (f := tariff) (simulation side) (test (S k)).
Proof.
  intros Hlater%tests_increase [Hr Hcaught]. apply (prices_until_grow Hvalid Hfit); [lra|].
  intros q Hq [Hwaits Hcovered]%andb_true_iff. split; [auto | exact Hcovered].
Qed.

(** [bound side] bounds what a side has spent at any time when a test would follow it. *)
Variable bound : bool -> R.
Hypothesis Hbound : forall t, spent tariff (simulation (test_passes t)) t <= bound (test_passes t).
Hypothesis Hbound_nonneg : forall side, 0 <= bound side.

(** The invariant after test [k], which follows [side].  The last test that followed the other
    side was at [r], and [pending] is the delay in the interval after it.  The other side pays for
    that delay if a later test follows it. *)
Record accounted k side r pending : Prop := {
  other_caught_up : caught_up k (negb side) r;
  other_bounded : spent tariff (simulation (negb side)) r <= bound (negb side);
  pending_is_small : pending <= P;
  pending_is_delay :
    delay_until (simulation (negb side)) r + pending
    <= delay_until (simulation (negb side)) (test k);
  cost_is_covered : cost_to_test k
    <= spent tariff (simulation side) (test k) + spent tariff (simulation (negb side)) r
       + pending }.

(** At the start nothing has been spent. *)
Lemma accounted_at_start side : accounted 0 side (test 0) 0.
Proof.
  assert (Hnothing : forall side, spent tariff (simulation side) (test 0) = 0).
  { intros side'. apply (nothing_spent_at_first Hvalid); auto using simulation_never_early. }
  split; rewrite ?Hnothing; auto using P_nonneg; [|lra | unfold cost_to_test; simpl; lra].
  split; [lra|]. intros q Hq _. apply nothing_served_at_first; auto using simulation_never_early.
Qed.

(** The next test follows the same side. *)
Lemma accounted_same_side k r pending (side := test_passes (test k)) : (k < tests)%nat ->
  test_passes (test (S k)) = side -> accounted k side r pending -> accounted (S k) side r pending.
Proof.
  intros Hk Hsame [Hcaught Hbounded Hsmall Hdelay Hcost]. split; auto using caught_up_stays.
  - eapply Rle_trans; [exact Hdelay|]. now apply delay_until_monotone, Rlt_le, tests_increase.
  - pose proof (order_is_paid k (test k) Hk) as Horder. rewrite Hsame in Horder.
    specialize (Horder (caught_up_with_last k)). pose proof (gathered_by_side k Hk) as Hgathered.
    unfold cost_to_test in *. rewrite sum_all_next. rewrite !spent_eq in *. subst side. lra.
Qed.

(** The next test follows the other side. *)
Lemma accounted_other_side k r pending (side := test_passes (test k)) : (k < tests)%nat ->
  test_passes (test (S k)) = negb side -> accounted k side r pending ->
  accounted (S k) (negb side) (test k) (gathered test k (test (S k))).
Proof.
  intros Hk Hother [Hcaught _ _ Hdelay Hcost]. split; rewrite ?negb_involutive.
  - now apply caught_up_stays, caught_up_with_last.
  - apply Hbound.
  - now apply gathered_at_most_P.
  - now apply gathered_by_side.
  - pose proof (order_is_paid k r Hk) as Horder. rewrite Hother in Horder.
    specialize (Horder Hcaught).
    pose proof (delay_until_monotone Hvalid (simulation (negb side)) _ _
                  (Rlt_le _ _ (tests_increase k Hk))) as Hgrows.
    unfold cost_to_test in *. rewrite sum_all_next. rewrite !spent_eq in *. lra.
Qed.

(** The invariant holds after every test. *)
Lemma always_accounted k : (k <= tests)%nat ->
  exists r pending, accounted k (test_passes (test k)) r pending.
Proof.
  induction k as [|k IH]; intros Hk; [eauto using accounted_at_start|].
  destruct IH as (r & pending & Haccounted); [lia|].
  destruct (bool_dec (test_passes (test (S k))) (test_passes (test k))) as [Hsame | Hother].
  - rewrite Hsame. eauto using accounted_same_side.
  - assert (Hswitch : test_passes (test (S k)) = negb (test_passes (test k))).
    { now destruct (test_passes (test (S k))), (test_passes (test k)). }
    rewrite Hswitch. eauto using accounted_other_side.
Qed.

(** The cost is at most H(u) + R(v) + P. *)
Theorem cost_to_last_test : cost_to_test tests <= bound true + bound false + P.
Proof.
  destruct (always_accounted tests (le_n _)) as (r & pending & [_ Hbounded Hsmall _ Hcost]).
  pose proof (Hbound (test tests)) as Hlast. destruct (test_passes (test tests)); simpl in *; lra.
Qed.
End GuardCost.
