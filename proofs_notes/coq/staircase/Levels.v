(** * The levels of the staircase, and the weights of its items

    Source: "Levels" in proofs_notes/lower-bound.md. *)
From JRP Require Export library.Sums staircase.Plan.

(** The shared cost of level [l], which is the notes' sigma_l. *)
Definition shared (l : nat) : R := 2 * 2 ^ l - 1.

(** It grows by a little more than a factor of 2, so an upgrade needs three witnesses. *)
Lemma shared_next l : shared (S l) = 2 * shared l + 1.
Proof. unfold shared. simpl. lra. Qed.

(** A higher level has no smaller shared cost. *)
Lemma shared_monotone l l' : (l <= l')%nat -> shared l <= shared l'.
Proof. intros Hle. unfold shared. apply (Rle_pow 2) in Hle; lra. Qed.

(** Level 1 has the shared cost 3. *)
Lemma shared_at_least_three l : (1 <= l)%nat -> 3 <= shared l.
Proof. intros Hl. apply shared_monotone in Hl. unfold shared in *. lra. Qed.

(** No shared cost is below 1. *)
Lemma shared_at_least_one l : 1 <= shared l.
Proof. pose proof (shared_monotone 0 l (Nat.le_0_l l)) as Hle. unfold shared in *. lra. Qed.

(** The individual cost of a level [l] below the height. *)
Definition low_slope (l : nat) : R := 4 / 4 ^ l.

(** It is positive. *)
Lemma low_slope_positive l : 0 < low_slope l.
Proof. apply Rdiv_lt_0_compat; [|apply pow_lt]; lra. Qed.

(** It falls by a factor of 4 from level to level. *)
Lemma low_slope_next l : low_slope l = 4 * low_slope (S l).
Proof. unfold low_slope. simpl. field. apply pow_nonzero. lra. Qed.

Section Levels.
Context {size : shape}.
Let Hheight := height_at_least_two.

(** The weight W of the items that are requested with a round: five for each lower level. *)
Definition round_weight : R := 5 * sum (height - 1) all (fun l => shared (S l) / low_slope (S l)).

(** The individual cost of level [l], which is the notes' delta_l. *)
Definition slope (l : nat) : R :=
  if l <? height then low_slope l else if l =? height then / round_weight else 0.

(** The weight w_l of the items that belong to level [l]. *)
Definition tier_weight (l : nat) : R := shared l / slope l.

(** W is so large that the height is at most half as steep as the level below it. *)
Lemma round_weight_large : 2 <= low_slope (height - 1) * round_weight.
Proof.
  set (below := (height - 1)%nat).
  assert (Hterm : 5 * (shared below / low_slope below) <= round_weight).
  { apply Rmult_le_compat_l; [lra|]. replace below with (S (height - 2)) by lia.
    apply (sum_term _ _ (fun l => shared (S l) / low_slope (S l))); [|lia|reflexivity].
    intros l _ _. apply Rlt_le, Rdiv_lt_0_compat; [|apply low_slope_positive].
    pose proof (shared_at_least_one (S l)) as Hshared. lra. }
  pose proof (low_slope_positive below) as Hslope.
  pose proof (shared_at_least_one below) as Hshared.
  assert (Hcancel : low_slope below * (shared below / low_slope below) = shared below).
  { field. lra. }
  nra.
Qed.

(** W is positive. *)
Lemma round_weight_positive : 0 < round_weight.
Proof.
  pose proof round_weight_large as Hlarge.
  pose proof (low_slope_positive (height - 1)) as Hslope. nra.
Qed.

(** The three cases of [slope]: below the height, ... *)
Lemma slope_below l : (l < height)%nat -> slope l = low_slope l.
Proof. intros Hl. unfold slope. now destruct (Nat.ltb_spec l height); [|lia]. Qed.

(** ... at the height, where the items of a round add just 1 to the price, ... *)
Lemma slope_at_height : slope height * round_weight = 1.
Proof.
  unfold slope. rewrite Nat.ltb_irrefl, Nat.eqb_refl.
  apply Rinv_l, Rgt_not_eq, round_weight_positive.
Qed.

(** ... and above it. *)
Lemma slope_above l : (height < l)%nat -> slope l = 0.
Proof.
  intros Hl. unfold slope.
  destruct (Nat.ltb_spec l height), (Nat.eqb_spec l height); (reflexivity || lia).
Qed.

(** Up to the height, the individual cost is positive. *)
Lemma slope_positive l : (l <= height)%nat -> 0 < slope l.
Proof.
  intros Hl. destruct (Nat.eq_dec l height) as [-> | Hother].
  - pose proof slope_at_height as Hone. pose proof round_weight_positive as Hweight. nra.
  - rewrite slope_below by lia. apply low_slope_positive.
Qed.

(** It is never negative. *)
Lemma slope_nonneg l : 0 <= slope l.
Proof.
  destruct (le_lt_dec l height) as [Hlow | Hhigh].
  - now apply Rlt_le, slope_positive.
  - rewrite slope_above by assumption. lra.
Qed.

(** It at least halves from level to level. *)
Lemma slope_halves l : 2 * slope (S l) <= slope l.
Proof.
  pose proof (low_slope_positive l) as Hpositive.
  destruct (lt_eq_lt_dec (S l) height) as [[Hbelow | Hat] | Habove].
  - rewrite !slope_below by lia. pose proof (low_slope_next l) as Hnext. lra.
  - rewrite Hat, (slope_below l) by lia. replace l with (height - 1)%nat by lia.
    pose proof slope_at_height as Hone. pose proof round_weight_large as Hlarge.
    pose proof round_weight_positive as Hweight. nra.
  - rewrite (slope_above (S l)) by assumption. pose proof (slope_nonneg l) as Hnonneg. lra.
Qed.

(** So every lower level is at least twice as steep. *)
Lemma slope_falls l l' : (l < l')%nat -> 2 * slope l' <= slope l.
Proof.
  intros Hless. induction Hless as [|l' _ IH]; [apply slope_halves|].
  pose proof (slope_halves l') as Hhalves. pose proof (slope_nonneg l') as Hnonneg. lra.
Qed.

(** The items have positive weights. *)
Lemma tier_weight_positive l : (l <= height)%nat -> 0 < tier_weight l.
Proof.
  intros Hl. apply Rdiv_lt_0_compat; [|now apply slope_positive].
  pose proof (shared_at_least_one l) as Hshared. lra.
Qed.

(** At its own level, the counter of an item is full at the shared cost. *)
Lemma counter_capacity l : (l <= height)%nat -> slope l * tier_weight l = shared l.
Proof. intros Hl. unfold tier_weight. field. now apply Rgt_not_eq, slope_positive. Qed.

(** "Orders" in the notes: at no level [l'] does an item of level [l] cost less than at [l]. *)
Lemma price_of_one_item l l' : (l <= height)%nat ->
  2 * shared l <= shared l' + slope l' * tier_weight l.
Proof.
  intros Hl. pose proof (counter_capacity l Hl) as Hcapacity.
  pose proof (tier_weight_positive l Hl) as Hweight.
  destruct (lt_eq_lt_dec l' l) as [[Hlower | ->] | Hhigher].
  - pose proof (slope_falls l' l Hlower) as Hsteep.
    pose proof (shared_at_least_one l') as Hshared. nra.
  - lra.
  - pose proof (shared_monotone (S l) l' Hhigher) as Hshared. rewrite shared_next in Hshared.
    pose proof (slope_nonneg l') as Hslope. nra.
Qed.
End Levels.
