(** * The algorithm is not c-competitive for any c below 47/2

    Source: the Theorem of proofs_notes/lower-bound.md.  The files of this folder, in order:

    - Plan.v, Levels.v, Requests.v, Delays.v and Instance.v build the staircase and its plan.
    - Invariant.v describes the algorithm's state at the start of a slot.
    - Trigger.v, Investment.v, Update.v and Upgrades.v take the algorithm through one slot.
    - Run.v concludes that the plan is the run.
    - OnlineCost.v and OfflineCost.v bound the two costs, with the sums of Counting.v.
    - This file takes a staircase that is large enough. *)
From JRP Require Import staircase.Run staircase.OnlineCost staircase.OfflineCost.

(** A staircase refutes each ratio that is below the quotient of its two bounds. *)
Lemma staircase_refutes {size : shape} c :
  Rmax 0 c * (2 * 2 ^ height * (INR last_round + 2)) < INR last_round * round_cost ->
  not_competitive c.
Proof.
  intros Hgap. exists staircase, plan, on_arrival.
  split; [exact staircase_valid|]. split; [exact staircase_unbounded|].
  split; [exact staircase_delta_below_sigma|]. split; [exact plan_is_run|].
  split; [exact on_arrival_feasible|]. intros lv _.
  pose proof (online_cost lv) as Honline. pose proof offline_cost as Hoffline.
  pose proof (Rmax_l 0 c) as Hnonneg. pose proof (Rmax_r 0 c) as Hraised. nra.
Qed.

(** A power of 2 outgrows its exponent and the square of its exponent. *)
Lemma power_outgrows m : INR m + 1 <= 2 ^ m /\ INR m * INR m + 1 <= 2 * 2 ^ m.
Proof.
  induction m as [|m IH]; [simpl; lra|]. rewrite S_INR. pose proof (pos_INR m) as Hm. simpl. lra.
Qed.

(** Height [m] and [m + 1] rounds are enough if [m (47/2 - c) >= 100]. *)
Lemma large_staircase_suffices c m : 0 <= c < 47 / 2 -> 100 <= INR m * (47 / 2 - c) ->
  c * (2 * 2 ^ m * (INR m + 2)) < INR m * (47 * 2 ^ m - 20 * INR m - 51).
Proof.
  intros Hc Hlarge. destruct (power_outgrows m) as [Hlinear Hsquare].
  pose proof (pos_INR m) as Hm.
  assert (Hgain : 100 * 2 ^ m <= INR m * (47 / 2 - c) * 2 ^ m) by nra.
  assert (Hfirst_round : c * 2 ^ m <= 47 / 2 * 2 ^ m) by nra.
  lra.
Qed.

(** Some whole multiple of a positive gap reaches 100. *)
Lemma large_multiple gap : 0 < gap -> exists m, 100 <= INR m * gap.
Proof.
  intros Hgap. destruct (archimed (100 / gap)) as [Habove _].
  exists (Z.abs_nat (up (100 / gap))). rewrite INR_IZR_INZ, Zabs2Nat.id_abs, abs_IZR.
  pose proof (Rle_abs (IZR (up (100 / gap)))) as Habs.
  assert (Hcancel : 100 / gap * gap = 100) by (field; lra). nra.
Qed.

(** The lower bound.  For a negative [c], take the staircase that refutes the ratio 0. *)
Theorem lower_bound : forall c, c < 47 / 2 -> not_competitive c.
Proof.
  intros c Hc. assert (Hraised : 0 <= Rmax 0 c < 47 / 2) by minmax.
  destruct (large_multiple (47 / 2 - Rmax 0 c)) as [m Hlarge]; [lra|].
  assert (Hm : (2 <= m)%nat) by (apply (INR_lt 1); simpl; nra).
  apply (@staircase_refutes {| height := m; last_round := m; height_at_least_two := Hm |}).
  apply large_staircase_suffices; simpl; lra.
Qed.
