(** * The numbers of the bucket rule

    Facts about the ripe heights p_l, the capacities c_l and the shares, which need no run. *)
From JRP Require facts.Levels.
From JRP Require Export bucket.Finite.

Section Heights.
Context {X : instance} (Hvalid : valid X).

(** ** Levels *)

(** Every sigma_l is positive. *)
Lemma level_sigma_positive l : is_level l -> 0 < sigma l.
Proof. now apply facts.Levels.sigma_positive. Qed.

(** No delta_l is negative. *)
Lemma level_delta_nonneg l : is_level l -> 0 <= delta l.
Proof. now apply facts.Levels.delta_nonneg. Qed.

(** A higher level has at least twice the [sigma] and at most half the [delta]. *)
Lemma higher_level l m : (1 <= l < m)%nat -> (m <= L)%nat ->
  2 * sigma l <= sigma m /\ 2 * delta m <= delta l.
Proof.
  intros [Hlow Hless]. induction Hless as [|m Hless IH]; intros Hhigh.
  - split; apply Hvalid; lia.
  - specialize (IH ltac:(lia)).
    pose proof (sigma_doubles X Hvalid m ltac:(lia)) as Hdoubles.
    pose proof (delta_halves X Hvalid m ltac:(lia)) as Hhalves.
    assert (Hsigma : 0 < sigma m) by (apply level_sigma_positive; split; lia).
    assert (Hdelta : 0 <= delta m) by (apply level_delta_nonneg; split; lia). lra.
Qed.

(** No p_l is negative. *)
Lemma ripe_height_nonneg l : is_level l -> 0 <= ripe_height l.
Proof. intros Hl%level_delta_nonneg. unfold ripe_height. lra. Qed.

(** The mass p_l w at which a lot of item [i] is ripe. *)
Lemma ripe_mass_nonneg l i : is_level l -> (i < items)%nat -> 0 <= ripe_height l * weight i.
Proof.
  intros Hl Hi. apply Rmult_le_pos; [now apply ripe_height_nonneg|]. now apply Rlt_le, Hvalid.
Qed.

(** That mass at least halves from a level to a higher one. *)
Lemma ripe_mass_halves l m i : (1 <= l < m)%nat -> (m <= L)%nat -> (i < items)%nat ->
  2 * (ripe_height m * weight i) <= ripe_height l * weight i.
Proof.
  intros Hless Hhigh Hi. destruct (higher_level l m Hless Hhigh) as [_ Hhalves].
  pose proof (weight_positive X Hvalid i Hi) as Hweight. unfold ripe_height. nra.
Qed.

(** So it never rises with the level. *)
Lemma ripe_mass_falls l m i : (1 <= l <= m)%nat -> (m <= L)%nat -> (i < items)%nat ->
  ripe_height m * weight i <= ripe_height l * weight i.
Proof.
  intros Hle Hhigh Hi. destruct (Nat.eq_dec l m) as [-> | Hother]; [lra|].
  pose proof (ripe_mass_halves l m i ltac:(lia) Hhigh Hi) as Hhalves.
  pose proof (ripe_mass_nonneg m i ltac:(split; lia) Hi) as Hnonneg. lra.
Qed.

(** The capacity c_l is at least (4/9) sigma_l. *)
Lemma capacity_large l : is_level l -> 4 / 9 * sigma l <= capacity l.
Proof.
  intros Hl. pose proof (level_sigma_positive l Hl) as Hsigma. destruct Hl as [Hlow Hhigh].
  unfold capacity. destruct (Nat.eqb_spec l 1) as [_ | Hother]; [lra|].
  destruct (higher_level (l - 1) l) as [Hdoubles _]; [lia | lia | lra].
Qed.

(** So every capacity is positive. *)
Lemma capacity_positive l : is_level l -> 0 < capacity l.
Proof.
  intros Hl. pose proof (capacity_large l Hl) as Hlarge.
  pose proof (level_sigma_positive l Hl) as Hsigma. lra.
Qed.

(** c_1 + ... + c_m = (8/9) sigma_m. *)
Lemma sum_of_capacities m : (1 <= m)%nat -> sum m all (fun l => capacity (S l)) = 8 / 9 * sigma m.
Proof.
  intros Hm. induction Hm as [|m Hm IH]; [unfold capacity; simpl; lra|].
  rewrite sum_all_next, IH. unfold capacity. replace (S m - 1)%nat with m by lia.
  destruct (Nat.eqb_spec (S m) 1); [lia | lra].
Qed.

(** ** Shares *)

(** No share is negative. *)
Lemma share_nonneg l w x : 0 <= share l w x.
Proof. apply Rmax_l. Qed.

(** A share grows with the mass. *)
Lemma share_monotone l w x y : x <= y -> share l w x <= share l w y.
Proof. intros Hle. unfold share. destruct (l =? 1); minmax. Qed.

(** A batch of height at most p_l has no share of level [l]. *)
Lemma share_zero l w x : x <= ripe_height l * w -> share l w x = 0.
Proof. intros Hlow. unfold share. destruct (l =? 1); minmax. Qed.

(** A batch of height at least p_(l-1) has a share of at least p_l w. *)
Lemma share_large l i x : (2 <= l <= L)%nat -> (i < items)%nat ->
  ripe_height (l - 1) * weight i <= x -> ripe_height l * weight i <= share l (weight i) x.
Proof.
  intros Hl Hi Hhigh. pose proof (ripe_mass_halves (l - 1) l i ltac:(lia) ltac:(lia) Hi) as Hhalves.
  unfold share. destruct (Nat.eqb_spec l 1); [lia | minmax].
Qed.

(** A share of a continuous mass is continuous. *)
Lemma share_continuous l w f : continuity f -> continuity (fun u => share l w (f u)).
Proof.
  intros Hf. apply excess_continuous. destruct (l =? 1); [exact Hf | now apply capped_continuous].
Qed.

(** The shares of the levels 1 to [m] make up the mass above the height p_m. *)
Lemma sum_of_shares m i x : is_level m -> (i < items)%nat ->
  sum m all (fun l => share (S l) (weight i) x) = Rmax 0 (x - ripe_height m * weight i).
Proof.
  intros [Hlow Hhigh] Hi. induction Hlow as [|m Hlow IH]; [unfold share; simpl; lra|].
  rewrite sum_all_next, IH by lia. unfold share. replace (S m - 1)%nat with m by lia.
  pose proof (ripe_mass_falls m (S m) i ltac:(lia) Hhigh Hi) as Hfalls.
  destruct (Nat.eqb_spec (S m) 1); [lia | minmax].
Qed.

(** ** Delays and weights *)

(** No delay is negative. *)
Lemma delay_is_nonneg q u : (q < requests)%nat -> 0 <= delay q u.
Proof. now apply facts.Levels.delay_nonneg. Qed.

(** No set of items has a negative weight. *)
Lemma weights_nonneg p : 0 <= sum items p weight.
Proof. apply sum_nonneg. intros i Hi _. now apply Rlt_le, Hvalid. Qed.

(** A set of requests weighs no more than a set of items that holds all its items. *)
Lemma weight_of_within A p : (forall q, (q < requests)%nat -> A q = true -> p (item q) = true) ->
  weight_of A <= sum items p weight.
Proof.
  intros Hwithin. apply sum_subset; [intros i Hi _; now apply Rlt_le, Hvalid|].
  intros i Hi (q & Hq & Hmember)%any_true. as_prop in Hmember.
  destruct Hmember as [Hmember <-]. auto.
Qed.
End Heights.
