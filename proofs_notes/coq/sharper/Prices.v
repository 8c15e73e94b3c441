(** * What the individual costs pay for: step 11 of ../../sharper-bound.md *)
From JRP Require Export sharper.Late.

Section Prices.
Context {X : instance} {partial : partial_run} {offline : comparison}.

(** V_l: the priced late investments in order [o], from level [l] up. *)
Definition priced_from o l : R := 4 * from_level l (fun j => order_price o j * counted o j)
  + 4 * from_level (S l) (fun j => order_price o j * prepaid o j) - from_level (S l) (prepaid o).

(** A sum from above the top level is empty. *)
Lemma nothing_above_top f : from_level (S L) f = 0.
Proof. apply sum_empty. intros l Hl. as_prop. lia. Qed.

(** A sum from level [l] up is its first term plus the rest. *)
Lemma from_level_first l f : (l <= L)%nat -> from_level l f = f l + from_level (S l) f.
Proof. intros Hl. apply sum_from. lia. Qed.

(** The recurrence of the notes starts at the top level. *)
Lemma priced_from_top o : priced_from o L = 4 * order_price o L * counted o L.
Proof. unfold priced_from. rewrite (from_level_first L), !nothing_above_top by lia. lra. Qed.

(** It goes down one level at a time. *)
Lemma priced_from_step o l : (l < L)%nat -> priced_from o l = 4 * order_price o l * counted o l
  + (4 * order_price o (S l) - 1) * prepaid o (S l) + priced_from o (S l).
Proof.
  intros Hl. unfold priced_from.
  rewrite (from_level_first l), !(from_level_first (S l)) by lia. lra.
Qed.

(** A price above 1 rules out a straddle one level up, and a price of 3 means a hit there. *)
Lemma price_cases o l : order_price o l = 1 \/ straddled o (S l) = false /\
  (order_price o l = 2 \/ order_price o l = 3 /\ hit (S l) (around o (S l)) = true).
Proof.
  unfold order_price, price, parent_hit. rewrite parent_around.
  destruct (straddled o (S l)) eqn:Hstraddled.
  - left. now rewrite (step_5_straddled o l Hstraddled).
  - destruct (_ && _), (hit (S l) _); auto.
Qed.

(** The two claims of the induction, with x = delta_l w*. *)
Definition within_20 o l : Prop := priced_from o l <= 20 * (delta l * weight_star o).
Definition within_16 o l : Prop := hit l (around o l) = true -> straddled o l = false ->
  priced_from o l <= 16 * (delta l * weight_star o).

(** Steps 9 and 10 in terms of x: K_l <= x and F_(l+1) <= x/2. *)
Lemma terms_bounded o l : (1 <= l < L)%nat ->
  0 <= counted o l <= delta l * weight_star o /\
  0 <= prepaid o (S l) <= delta (S l) * weight_star o /\
  2 * (delta (S l) * weight_star o) <= delta l * weight_star o.
Proof.
  intros Hl. repeat split.
  - apply counted_nonneg.
  - apply step_9_counters. red. lia.
  - apply prepaid_nonneg.
  - apply step_10_straddlers. red. lia.
  - rewrite <- Rmult_assoc. apply Rmult_le_compat_r; [apply weight_of_nonneg|].
    now apply instance_valid.
Qed.

(** The highest price, 3, makes the factor of F_l equal to 11. *)
Lemma prepaid_price_bound o l : (4 * order_price o l - 1) * prepaid o l <= 11 * prepaid o l.
Proof.
  apply Rmult_le_compat_r; [apply prepaid_nonneg|].
  assert (Hprice : order_price o l <= 3) by apply price_range. lra.
Qed.

(** The first claim.  Each comment gives the three terms of V_l, in units of x. *)
Lemma within_20_step o l : (1 <= l < L)%nat ->
  within_20 o (S l) -> within_16 o (S l) -> within_20 o l.
Proof.
  unfold within_20. intros Hl Habove_20 Habove_16. rewrite priced_from_step by lia.
  pose proof (terms_bounded o l Hl) as Hterms. pose proof (prepaid_price_bound o (S l)) as Hprepaid.
  destruct (price_cases o l) as [-> | [Hnot_straddled Hprice]].
  - (* 4 + 11/2 + 10 *) lra.
  - rewrite (prepaid_without_dip o (S l)) by (unfold dips; now rewrite Hnot_straddled).
    destruct Hprice as [-> | [-> Hparent]].
    + (* 8 + 0 + 10 *) lra.
    + (* 12 + 0 + 8 *) specialize (Habove_16 Hparent Hnot_straddled). lra.
Qed.

(** The second claim. *)
Lemma within_16_step o l : (o < orders rival)%nat -> (1 <= l < L)%nat ->
  within_20 o (S l) -> within_16 o l.
Proof.
  unfold within_20. intros Ho Hl Habove Hhit Hnot_straddled. rewrite priced_from_step by lia.
  pose proof (terms_bounded o l Hl) as Hterms. unfold order_price at 1.
  rewrite (price_of_hit _ _ Hhit). destruct (dips o (S l)) eqn:Hdips.
  - destruct (hit (S l) (around o (S l))) eqn:Hparent.
    + (* 4 + 3/2 + 10 *) unfold order_price. rewrite (price_of_hit _ _ Hparent). lra.
    + (* 0 + 11/2 + 10 *) rewrite (step_10b_pinned o l) by assumption.
      pose proof (prepaid_price_bound o (S l)) as Hprepaid. lra.
  - (* 4 + 0 + 10 *) rewrite (prepaid_without_dip o (S l) Hdips). lra.
Qed.

(** Both claims hold at every level, by induction from the top. *)
Theorem priced_from_bound o l : (o < orders rival)%nat -> is_level l ->
  within_20 o l /\ within_16 o l.
Proof.
  intros Ho. revert l. apply downward_induction.
  - unfold within_20, within_16. rewrite priced_from_top.
    assert (Htop : is_level L) by (split; [apply instance_valid | lia]).
    pose proof (step_9_counters o L Htop) as Hcounted. pose proof (counted_nonneg o L) as Hnonneg.
    assert (Hprice : order_price o L <= 3) by apply price_range. split; [|intros _ _]; nra.
  - intros l Hl [Habove_20 Habove_16]. split; [now apply within_20_step | now apply within_16_step].
Qed.

(** Step 11, `sharper/prices`: 4 K + 4 G_priced <= G + 20 I. *)
Theorem step_11_prices :
  4 * priced_counted + 4 * priced_prepaid_above <= prepaid_above + 20 * over_orders individual_star.
Proof.
  unfold priced_counted, priced_prepaid_above, prepaid_above, over_orders.
  rewrite <- !sum_scale, <- !sum_plus. apply sum_mono. intros o Ho _.
  destruct (priced_from_bound o _ Ho (order_is_level o Ho)) as [Hbound _].
  unfold within_20, priced_from in Hbound. unfold individual_star. lra.
Qed.
End Prices.
