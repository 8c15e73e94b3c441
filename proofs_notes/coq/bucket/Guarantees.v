(** * Theorem 1 of proofs_notes/bucket-rule.md

    This file puts the count, the certificate and the charging argument together. *)
From JRP Require Export bucket.Schedules bucket.Certificate bucket.Cost.

Section Guarantees.
Context {X : instance} (Hvalid : valid X) (Hunbounded : unbounded X).
Variable run : bucket_run.
Hypothesis Hrun : is_bucket_run run.

(** The whole run, as an initial part of itself. *)
Local Instance whole_run : initial_part := {|
  history := service_at run; N := services run;
  instance_valid := Hvalid; services_follow_rule := proj1 Hrun |}.
Let Hwhole : is_whole := proj2 Hrun.

Local Notation rule := (bucket_schedule run).
Local Notation B := (sum requests all (certificate run)).

(** ** The schedule is feasible *)

(** The rule serves every request. *)
Lemma rule_serves_all : serves_all rule.
Proof. intros q Hq. now apply (every_request_is_served Hwhole). Qed.

(** It serves none before its arrival. *)
Lemma rule_is_never_early : never_early rule.
Proof.
  intros q _ Hserved. change (turn_of q < N)%nat in Hserved.
  destruct (proj1 (turn_iff (turn_of q) q Hserved) eq_refl) as [Hlot _].
  apply lot_iff in Hlot; [apply Hlot | apply turn_le].
Qed.

(** So its schedule is feasible in the sense of Statement.v. *)
Lemma rule_is_feasible : feasible rule.
Proof.
  split; [exact level_at_is_level|]. intros q Hq. pose proof (rule_serves_all q Hq) as Hserved.
  split; [exact Hserved | now apply rule_is_never_early].
Qed.

(** ** R(t) <= 12.15 B(t) *)

(** B(t) may be added up by requests or by batches. *)
Lemma gained_is_total_mass t : gained run t = total_mass t.
Proof.
  unfold gained. rewrite <- (sum_group requests (S N) all _ turn_of)
    by (intros q _ _; apply le_n_S, turn_le).
  apply sum_ext. intros j _ _.
  rewrite <- (sum_group requests items _ _ item) by (intros q Hq _; now apply Hvalid).
  apply sum_ext. intros i _ _. apply sum_ext. now intros q _ [<- <-]%member_iff.
Qed.

(** B(t) <= B. *)
Lemma gained_at_most_final t : gained run t <= B.
Proof.
  apply sum_mono. intros q Hq _. apply Hvalid; [exact Hq|]. unfold clock.
  rewrite (proj2 (Nat.ltb_lt _ _)) by now apply rule_serves_all. apply Rmin_r.
Qed.

(** The delay of a waiting request is mass. *)
Lemma delay_is_mass t : delay_until rule t <= gained run t.
Proof.
  apply sum_mono. intros q Hq _. apply Hvalid; [exact Hq|].
  assert (Hserved : (turn_of q < N)%nat) by now apply rule_serves_all.
  pose proof (lives_while_waiting (turn_of q) _ (item q) _ (le_n _) (Rle_refl _) Hserved) as Hlives.
  change ((if (turn_of q <? N) && leq (time_at (turn_of q)) t then time_at (turn_of q) else t)
          <= clock N (state_at N) (turn_of q) (item q) t).
  unfold clock. rewrite (proj2 (Nat.ltb_lt _ _) Hserved).
  destruct (leq_spec (time_at (turn_of q)) t); cbn [andb]; minmax.
Qed.

(** R(t) <= 12.15 B(t): the prices are at most 11.15 B(t), and the delay at most B(t). *)
Theorem paid_at_most_gained t : paid_until level_price rule t <= 12.15 * gained run t.
Proof.
  set (later k := negb (leq (time_at k) t)). set (n := lowest N later).
  assert (Hby_t : forall k, (k < N)%nat -> (k < n)%nat <-> time_at k <= t).
  { intros k Hk. split.
    - intros Hless. apply Rnot_lt_le. intros Hlater. enough (n <= k)%nat by lia.
      apply lowest_is_least. unfold later. now as_prop.
    - intros Htime. apply Nat.nle_gt. intros Hle.
      assert (Hlater : later n = true) by (apply lowest_is_member; fold n; lia).
      unfold later in Hlater. as_prop in Hlater.
      pose proof (times_monotone n k (conj Hle Hk)) as Hmonotone. lra. }
  assert (Hn : (n <= N)%nat) by apply lowest_le.
  assert (Hprices : sum n all price_at <= 11.15 * gained run t).
  { rewrite gained_is_total_mass. apply prices_at_most; [exact Hn|].
    intros k Hk. apply Hby_t; lia. }
  pose proof (delay_is_mass t) as Hdelay.
  enough (Hsame : paid_until level_price rule t = sum n all price_at + delay_until rule t) by lra.
  unfold paid_until. f_equal. rewrite (sum_extend n N) by exact Hn. apply sum_eq. intros k Hk.
  replace ((k <? n) && all k) with (leq (time_at k) t); [reflexivity|].
  apply eq_true_iff_eq. as_prop. rewrite (Hby_t k Hk). unfold all. tauto.
Qed.

(** The same at the end of time. *)
Theorem cost_at_most_certificate : cost rule <= 12.15 * B.
Proof.
  rewrite cost_is_prices_and_delay by apply rule_serves_all.
  destruct (paid_in_the_end level_price rule rule_serves_all) as [t <-].
  pose proof (paid_at_most_gained t) as Hpaid. pose proof (gained_at_most_final t) as Hgained. lra.
Qed.

(** ** B <= OPT *)

(** An order's price and delays are at least the sum of its b_q. *)
Lemma order_covers_certificate A l s : is_level l ->
  (forall q, (q < requests)%nat -> A q = true -> arrival q <= s) ->
  sum requests A (certificate run) <= level_price l A + sum requests A (fun q => delay q s).
Proof.
  intros Hl Harrived. unfold level_price. destruct (any requests A) eqn:Hsome.
  - pose proof (certificate_is_feasible Hwhole s
      (fun i => any requests (fun q => A q && (item q =? i))) Hunbounded l Hl) as Hfeasible.
    eapply Rle_trans; [|apply Rplus_le_compat_r, Hfeasible].
    enough (Hexcess : sum requests A (certificate run) - sum requests A (fun q => delay q s)
      <= sum requests (fun q => any requests (fun q' => A q' && (item q' =? item q))
                                && leq (arrival q) s)
           (fun q => Rmax 0 (certificate run q - delay q s)))
      by (apply (Rplus_le_compat_r (sum requests A (fun q => delay q s))) in Hexcess;
          eapply Rle_trans; [|exact Hexcess]; lra).
    rewrite <- sum_minus. eapply Rle_trans; [apply sum_mono; intros q _ _; apply (Rmax_r 0)|].
    apply sum_subset; [intros; apply Rmax_l|]. intros q Hq Hmember. as_prop.
    split; [apply (any_intro _ _ q Hq); now as_prop | auto].
  - rewrite any_false in Hsome. rewrite !(sum_empty requests A) by (intros q Hq; now rewrite Hsome).
    enough (0 <= delta l * weight_of A) by lra.
    apply Rmult_le_pos; [now apply level_delta_nonneg | now apply weights_nonneg].
Qed.

(** Adding up the orders of a schedule [z], where order [o] has the price [prices o]. *)
Lemma schedule_covers_certificate z prices : never_early z -> serves_all z ->
  (forall o, (o < orders z)%nat ->
     exists l, is_level l /\ level_price l (in_order z o) <= prices o) ->
  B <= sum (orders z) all prices + total_delay z.
Proof.
  intros Hnever Hall Hprices. rewrite <- total_delay_by_orders, <- sum_plus by exact Hall.
  rewrite <- (sum_group requests (orders z) all _ (order_of z)) by auto.
  apply sum_mono. intros o Ho _. destruct (Hprices o Ho) as (l & Hl & Hprice).
  eapply Rle_trans; [apply (order_covers_certificate (in_order z o) l (order_time z o) Hl) | lra].
  intros q Hq <-%Nat.eqb_eq. auto.
Qed.

(** B is at most the cost of every feasible schedule. *)
Theorem certificate_at_most_optimum z : feasible z -> B <= cost z.
Proof.
  intros [Hlevels Hrequests]. assert (Hall : serves_all z) by (intros q Hq; now apply Hrequests).
  rewrite cost_is_prices_and_delay by exact Hall. apply schedule_covers_certificate; auto.
  - intros q Hq _. now apply Hrequests.
  - intros o Ho. exists (order_level z o). split; [auto | lra].
Qed.

(** ** Concave prices *)

Context {f : R -> R} {D : R} (Hfit : levels_fit f D).

(** R(t) <= 12.15 B(t) with the prices [f], because f <= g. *)
Theorem spent_at_most_gained t : spent f rule t <= 12.15 * gained run t.
Proof.
  eapply Rle_trans; [|apply paid_at_most_gained]. apply Rplus_le_compat_r, sum_mono.
  intros k Hk _. assert (Hl : is_level (order_level rule k)) by now apply rule_is_feasible.
  unfold price. destruct (any _ _) eqn:Hsome; [now apply Hfit|].
  unfold level_price. rewrite Hsome, Rplus_0_l.
  apply Rmult_le_pos; [now apply level_delta_nonneg | now apply weights_nonneg].
Qed.

(** B <= D OPT with the prices [f], because g <= D f. *)
Theorem certificate_at_most_D_optimum z : never_early z -> serves_all z -> B <= D * total_cost f z.
Proof.
  intros Hnever Hall. eapply Rle_trans.
  - apply (schedule_covers_certificate z (fun o => D * price f (in_order z o)) Hnever Hall).
    intros o _. unfold price. destruct (any _ _) eqn:Hsome; [now apply Hfit|].
    exists 1%nat. split; [split; [lia | apply Hvalid]|]. unfold level_price, weight_of.
    rewrite Hsome, sum_empty; [lra|]. rewrite any_false in Hsome.
    intros i _ (q & Hq & Hmember)%any_true. now rewrite Hsome in Hmember.
  - rewrite sum_scale. unfold total_cost. fold (total_delay z). unfold in_order.
    pose proof (total_delay_nonneg Hvalid z) as Hdelay.
    pose proof (D_at_least_1 f D Hfit) as HD. nra.
Qed.
End Guarantees.

(** ** The claims of Rule.v *)

(** Theorem 1. *)
Theorem bucket_rule_theorem : bucket_rule_guarantees 12.15.
Proof.
  intros X run Hvalid Hunbounded Hrun B. split; [|repeat split].
  - now apply rule_is_feasible.
  - exact (@services_at_most_requests X (whole_run Hvalid run Hrun)).
  - now apply paid_at_most_gained.
  - now apply cost_at_most_certificate.
  - now apply certificate_at_most_optimum.
Qed.

(** Theorem 1 for a concave price. *)
Theorem bucket_rule_theorem_concave : bucket_rule_guarantees_concave 12.15.
Proof.
  intros X f D run z Hvalid Hunbounded Hfit Hrun Hnever Hall.
  destruct (paid_in_the_end (fun _ => price f) _ (rule_serves_all Hvalid Hunbounded run Hrun))
    as [t Htotal]. change (spent f (bucket_schedule run) t = total_cost f (bucket_schedule run))
    in Htotal.
  pose proof (spent_at_most_gained Hvalid Hunbounded run Hrun Hfit t) as Hspent.
  pose proof (gained_at_most_final Hvalid Hunbounded run Hrun t) as Hgained.
  pose proof (certificate_at_most_D_optimum Hvalid Hunbounded run Hrun Hfit z Hnever Hall)
    as Hlower.
  lra.
Qed.
