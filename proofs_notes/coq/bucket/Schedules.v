(** * What a schedule pays

    Facts about any schedule, with the prices of the levels or with a concave price [f]. *)
From JRP Require Export bucket.Heights.

Section Schedules.
Context {X : instance} (Hvalid : valid X).

(** The requests in order [o]. *)
Definition in_order z o q : bool := order_of z q =? o.
(** The delay of a schedule that serves every request. *)
Definition total_delay z : R := sum requests all (fun q => delay q (order_time z (order_of z q))).

(** That delay may be added up order by order. *)
Lemma total_delay_by_orders z : serves_all z ->
  sum (orders z) all (fun o => sum requests (in_order z o) (fun q => delay q (order_time z o)))
  = total_delay z.
Proof.
  intros Hall. unfold total_delay.
  rewrite <- (sum_group requests (orders z) all _ (order_of z)) by auto.
  apply sum_ext. intros o _ _. apply sum_ext. now intros q _ ->%Nat.eqb_eq.
Qed.

(** The cost of Statement.v, as prices plus delay. *)
Lemma cost_is_prices_and_delay z : serves_all z ->
  cost z = sum (orders z) all (fun o => level_price (order_level z o) (in_order z o))
         + total_delay z.
Proof. intros Hall. now rewrite <- total_delay_by_orders, <- sum_plus. Qed.

(** That delay is not negative. *)
Lemma total_delay_nonneg z : 0 <= total_delay z.
Proof. apply sum_nonneg. intros q Hq _. now apply delay_is_nonneg. Qed.

(** Late enough, a schedule has paid all that it ever pays. *)
Lemma paid_in_the_end prices z : serves_all z -> exists t, paid_until prices z t
  = sum (orders z) all (fun o => prices (order_level z o) (in_order z o)) + total_delay z.
Proof.
  intros Hall. destruct (finite_bounds (orders z) (order_time z)) as (_low & t & Hlate).
  assert (Hdone : forall o, (o < orders z)%nat -> leq (order_time z o) t = true).
  { intros o Ho. now apply leq_true, Rlt_le, Hlate. }
  exists t. unfold paid_until. f_equal.
  - apply sum_eq. intros o Ho. now rewrite Hdone.
  - apply sum_ext. intros q Hq%Hall _. unfold served_by.
    now rewrite Hdone, (proj2 (Nat.ltb_lt _ _)).
Qed.

(** ** The delay up to a time *)

(** The meaning of [served_by]. *)
Lemma served_by_iff z t q :
  served_by z t q = true <-> (order_of z q < orders z)%nat /\ order_time z (order_of z q) <= t.
Proof. unfold served_by. now as_prop. Qed.

(** The delay up to a time is not negative. *)
Lemma delay_until_nonneg z t : 0 <= delay_until z t.
Proof. apply sum_nonneg. intros q Hq _. now apply delay_is_nonneg. Qed.

(** Requests that wait from [u] to [v] add their further delay. *)
Lemma delay_until_grows z A u v : u <= v ->
  (forall q, (q < requests)%nat -> A q = true -> (order_of z q < orders z)%nat ->
     v <= order_time z (order_of z q)) ->
  delay_until z u + sum requests A (fun q => delay q v - delay q u) <= delay_until z v.
Proof.
  intros Hle Hwaits. unfold delay_until. rewrite (sum_if _ A), <- sum_plus. apply sum_mono.
  intros q Hq _. specialize (Hwaits q Hq).
  pose proof (fun a b => delay_monotone X Hvalid q a b Hq) as Hmonotone. unfold served_by.
  destruct (Nat.ltb_spec (order_of z q) (orders z)) as [Hserved | Hnever]; simpl.
  - set (time := order_time z (order_of z q)) in *. destruct (A q).
    + specialize (Hwaits eq_refl Hserved).
      destruct (leq_spec time u), (leq_spec time v); try lra.
      * replace u with v by lra. lra.
      * replace time with v by lra. lra.
    + rewrite Rplus_0_r. apply Hmonotone. destruct (leq_spec time u), (leq_spec time v); lra.
  - specialize (Hmonotone u v Hle). destruct (A q); lra.
Qed.

(** The delay up to a time never falls. *)
Lemma delay_until_monotone z u v : u <= v -> delay_until z u <= delay_until z v.
Proof.
  intros Hle. eapply Rle_trans; [|now apply (delay_until_grows z (fun _ => false) u v)].
  rewrite sum_empty by easy. lra.
Qed.

(** ** Concave prices *)

Context {f : R -> R} {D : R} (Hfit : levels_fit f D).

(** A concave function that is not negative at 0 is subadditive. *)
Lemma f_subadditive x y : 0 <= x -> 0 <= y -> f (x + y) <= f x + f y.
Proof.
  intros Hx Hy. pose proof (f_nonnegative f D Hfit) as Hzero.
  destruct Hx as [Hx | <-]; [|rewrite Rplus_0_l; lra].
  set (a := x / (x + y)). assert (Ha : a * (x + y) = x) by (unfold a; field; lra).
  assert (Hrange : 0 <= a <= 1) by (split; nra).
  pose proof (f_concave f D Hfit (x + y) 0 a ltac:(lra) ltac:(lra) Hrange) as Hat_x.
  pose proof (f_concave f D Hfit (x + y) 0 (1 - a) ltac:(lra) ltac:(lra) ltac:(lra)) as Hat_y.
  replace (a * (x + y) + (1 - a) * 0) with x in Hat_x by lra.
  replace ((1 - a) * (x + y) + (1 - (1 - a)) * 0) with y in Hat_y by lra. lra.
Qed.

(** No price is negative. *)
Lemma price_nonneg A : 0 <= price f A.
Proof.
  unfold price. destruct (any requests A); [|lra]. apply Rle_trans with (f 0); apply Hfit.
  split; [lra | now apply weights_nonneg].
Qed.

(** An empty order is free. *)
Lemma price_empty A : (forall q, (q < requests)%nat -> A q = false) -> price f A = 0.
Proof. intros Hempty%any_false. unfold price. now rewrite Hempty. Qed.

(** A larger order costs no less. *)
Lemma price_monotone A B : (forall q, (q < requests)%nat -> A q = true -> B q = true) ->
  price f A <= price f B.
Proof.
  intros Hsubset. unfold price at 1. destruct (any requests A) eqn:Hsome; [|apply price_nonneg].
  apply any_true in Hsome as (q & Hq & Hmember). unfold price. rewrite (any_intro _ B q) by auto.
  apply Hfit. split; [now apply weights_nonneg|]. apply (weight_of_within Hvalid).
  intros q' Hq' Hmember'. apply (any_intro _ _ q' Hq'). as_prop. auto.
Qed.

(** A merged order costs at most the sum of its parts. *)
Lemma price_of_union A B : price f (fun q => A q || B q) <= price f A + price f B.
Proof.
  pose proof (price_nonneg A) as HA. pose proof (price_nonneg B) as HB.
  destruct (any requests A) eqn:HsomeA; [destruct (any requests B) eqn:HsomeB|].
  - unfold price at 1. destruct (any requests (fun q => A q || B q)); [|lra].
    unfold price. rewrite HsomeA, HsomeB.
    eapply Rle_trans; [|apply f_subadditive; now apply weights_nonneg].
    apply Hfit. split; [now apply weights_nonneg|].
    apply sum_union; [intros i Hi; now apply Rlt_le, Hvalid|].
    intros i _ (q & Hq & Hmember)%any_true. as_prop in Hmember.
    destruct Hmember as [[Hin_A | Hin_B] Hitem]; [left | right];
      apply (any_intro _ _ q Hq); now as_prop.
  - rewrite any_false in HsomeB. apply Rle_trans with (price f A); [|lra].
    apply price_monotone. intros q Hq. now rewrite HsomeB, orb_false_r.
  - rewrite any_false in HsomeA. apply Rle_trans with (price f B); [|lra].
    apply price_monotone. intros q Hq. now rewrite HsomeA.
Qed.

(** The same, for any set [p] of a schedule's orders. *)
Lemma price_of_merged_orders z p n :
  price f (fun q => (order_of z q <? n) && p (order_of z q))
  <= sum n p (fun o => price f (in_order z o)).
Proof.
  induction n as [|n IH]; [rewrite price_empty by easy; simpl; lra|]. cbn [sum].
  apply Rle_trans with (price f (fun q => (order_of z q <? n) && p (order_of z q)
                                          || p n && in_order z n q)).
  - apply price_monotone. intros q _. unfold in_order. as_prop.
    intros [[Hless | ->]%le_S_n%Nat.lt_eq_cases Hmember]; auto.
  - eapply Rle_trans; [apply price_of_union|]. apply Rplus_le_compat; [exact IH|].
    destruct (p n); [apply Rle_refl | rewrite price_empty by easy; lra].
Qed.

(** No order that is not empty costs less than sigma_1 / D. *)
Lemma least_price A q : (q < requests)%nat -> A q = true -> sigma 1 <= D * price f A.
Proof.
  intros Hq Hmember. pose proof (any_intro _ A q Hq Hmember) as Hsome.
  destruct (a_level_below_D_f f D Hfit A Hsome) as (l & Hl & Hprice).
  unfold price, level_price in *. rewrite Hsome in *.
  assert (Hitems : 0 <= delta l * weight_of A).
  { apply Rmult_le_pos; [now apply level_delta_nonneg | now apply weights_nonneg]. }
  pose proof (sigma_first X Hvalid) as Hsigma. destruct (Nat.eq_dec l 1) as [-> | Hother]; [lra|].
  destruct Hl as [Hlow Hhigh], (higher_level Hvalid 1 l) as [Hdoubles _]; [lia | lia | lra].
Qed.

(** ** What has been spent by a time *)

(** The prices up to and including the time [t]. *)
Definition prices_until z t : R :=
  sum (orders z) (fun o => leq (order_time z o) t) (fun o => price f (in_order z o)).

(** What has been spent is prices plus delay. *)
Lemma spent_eq z t : spent f z t = prices_until z t + delay_until z t.
Proof. reflexivity. Qed.

(** It is not negative. *)
Lemma spent_nonneg z t : 0 <= spent f z t.
Proof.
  apply Rplus_le_le_0_compat; [|apply delay_until_nonneg].
  apply sum_nonneg. auto using price_nonneg.
Qed.

(** Requests that are served after [u] and by [v] add at least the price of one order. *)
Lemma prices_until_grow z A u v : u <= v ->
  (forall q, (q < requests)%nat -> A q = true ->
     served_by z u q = false /\ served_by z v q = true) ->
  prices_until z u + price f A <= prices_until z v.
Proof.
  intros Hle Hbetween. unfold prices_until at 2.
  rewrite (sum_split _ _ (fun o => leq (order_time z o) u)). apply Rplus_le_compat.
  - apply sum_subset; [auto using price_nonneg|]. intros o _. as_prop. lra.
  - eapply Rle_trans; [|apply price_of_merged_orders]. apply price_monotone.
    intros q Hq Hmember. destruct (Hbetween q Hq Hmember) as [Hnot_yet Hserved].
    unfold served_by in *. destruct (_ <? _); [|easy]. simpl in *. now rewrite Hnot_yet, Hserved.
Qed.

(** What has been spent never falls. *)
Lemma spent_monotone z u v : u <= v -> spent f z u <= spent f z v.
Proof.
  intros Hle. apply Rplus_le_compat; [|now apply delay_until_monotone].
  apply sum_subset; [auto using price_nonneg|]. intros o _. as_prop. lra.
Qed.

(** Before the first arrival nothing is served. *)
Lemma nothing_served_at_first z t q : never_early z -> (q < requests)%nat -> t < arrival q ->
  served_by z t q = false.
Proof.
  intros Hnever Hq Hearly. apply not_true_iff_false. intros [Horder Htime]%served_by_iff.
  specialize (Hnever q Hq Horder). lra.
Qed.

(** So nothing is spent then. *)
Lemma nothing_spent_at_first z t : never_early z ->
  (forall q, (q < requests)%nat -> t < arrival q) ->
  spent f z t = 0.
Proof.
  intros Hnever Hearly. unfold spent, paid_until, delay_until. rewrite !sum_zero; [lra | |].
  - intros q Hq _. rewrite nothing_served_at_first by auto. apply Hvalid; auto using Rlt_le.
  - intros o Ho Htime%leq_true. apply price_empty. intros q Hq. apply Nat.eqb_neq. intros <-.
    specialize (Hnever q Hq Ho). specialize (Hearly q Hq). lra.
Qed.

(** H(t) <= H. *)
Lemma spent_at_most_total z t : serves_all z -> spent f z t <= total_cost f z.
Proof.
  intros Hall. apply Rplus_le_compat; [apply sum_subset; auto using price_nonneg|].
  apply sum_mono. intros q Hq _. apply Hvalid; [exact Hq|]. specialize (Hall q Hq).
  destruct (served_by z t q) eqn:Hserved; [lra|]. unfold served_by in Hserved. as_prop in Hserved.
  destruct Hserved; [lia | lra].
Qed.

(** P(t) is at most the cost of any schedule that serves every request. *)
Lemma one_order_is_cheapest z A : serves_all z -> price f A <= total_cost f z.
Proof.
  intros Hall. rewrite <- (Rplus_0_r (price f A)).
  apply Rplus_le_compat; [|apply total_delay_nonneg].
  eapply Rle_trans; [|apply (price_of_merged_orders z all)]. apply price_monotone.
  intros q Hq _. as_prop. auto.
Qed.
End Schedules.
