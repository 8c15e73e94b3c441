(** * Levels, weights and delays

    What follows from the validity of an instance alone. *)
From JRP Require Export library.Continuity Terms.

Section Levels.
Context {X : instance} {Hvalid : valid X}.

(** ** Levels *)

(** Every level has a positive shared cost. *)
Lemma sigma_positive l : is_level l -> 0 < sigma l.
Proof.
  intros [Hlow Hhigh]. induction Hlow as [|l Hlow IH]; [apply Hvalid|].
  assert (Hdouble : 2 * sigma l <= sigma (S l)) by (apply Hvalid; lia).
  assert (Hpositive : 0 < sigma l) by (apply IH; lia). lra.
Qed.

(** The form in which most proofs use the growth of [sigma]. *)
Lemma sigma_step l : (1 <= l < L)%nat -> 0 < sigma l /\ 2 * sigma l <= sigma (S l).
Proof. intros Hl. split; [apply sigma_positive; red; lia | now apply Hvalid]. Qed.

(** A higher level has no lower shared cost. *)
Lemma sigma_monotone l m : (1 <= l <= m)%nat -> (m <= L)%nat -> sigma l <= sigma m.
Proof.
  intros [Hl Hle]. induction Hle as [|m Hle IH]; intros Hm; [lra|].
  destruct (sigma_step m) as [Hpositive Hdouble]; [lia|].
  assert (Hbelow : sigma l <= sigma m) by (apply IH; lia). lra.
Qed.

(** Induction from the top level downwards. *)
Lemma downward_induction (P : nat -> Prop) :
  P L -> (forall l, (1 <= l < L)%nat -> P (S l) -> P l) -> forall l, is_level l -> P l.
Proof.
  intros Htop Hstep l. remember (L - l)%nat as gap eqn:Hgap. revert l Hgap. unfold is_level.
  induction gap as [|gap IH]; intros l Hgap Hl.
  - now replace l with L by lia.
  - apply Hstep; [lia|]. apply IH; lia.
Qed.

(** No level has a negative cost for weight. *)
Lemma delta_nonneg l : is_level l -> 0 <= delta l.
Proof.
  revert l. apply downward_induction; [apply Hvalid|]. intros l Hl Hnext.
  pose proof (delta_halves X Hvalid l Hl) as Hhalf. lra.
Qed.

(** Amounts of at most [c * sigma (l + 1)] at the levels [l < m] form a geometric series. *)
Lemma sum_below_level m c f : is_level m -> 0 <= c -> f 0%nat <= 0 ->
  (forall l, (1 <= l < m)%nat -> f l <= c * sigma (S l)) -> sum m all f <= 2 * c * sigma m.
Proof.
  intros [Hlow Hhigh] Hc Hzero. induction Hlow as [|m Hlow IH]; intros Hterms.
  - simpl. pose proof (sigma_first X Hvalid) as Hpositive. nra.
  - rewrite sum_all_next. destruct (sigma_step m) as [_ Hdouble]; [lia|].
    assert (Hrest : sum m all f <= 2 * c * sigma m).
    { apply IH; [lia|]. intros l Hl. apply Hterms. lia. }
    assert (Hlast : f m <= c * sigma (S m)) by (apply Hterms; lia). nra.
Qed.

(** So do amounts of at most [w * delta l] at the levels [l >= m]. *)
Lemma sum_from_level m w f : is_level m -> 0 <= w ->
  (forall l, is_level l -> f l <= delta l * w) ->
  sum (S L) (fun l => m <=? l) f <= 2 * (delta m * w).
Proof.
  intros Hm Hw Hterms. revert m Hm. apply downward_induction.
  - rewrite sum_from, sum_empty by (try intros l Hl Habove; try as_prop in Habove; lia).
    assert (Htop : f L <= delta L * w) by (apply Hterms; split; [apply Hvalid | lia]).
    pose proof (delta_last X Hvalid) as Hdelta. nra.
  - intros l Hl IH. rewrite sum_from by lia.
    assert (Hfirst : f l <= delta l * w) by (apply Hterms; red; lia).
    pose proof (delta_halves X Hvalid l Hl) as Hhalf. nra.
Qed.

(** ** Weights *)

(** No set of requests has a negative weight. *)
Lemma weight_of_nonneg A : 0 <= weight_of A.
Proof. apply sum_nonneg. intros i Hi _. left. now apply Hvalid. Qed.

(** The counter (l, i) is full at [delta l * weight i]. *)
Lemma capacity_nonneg l i : is_level l -> (i < items)%nat -> 0 <= delta l * weight i.
Proof. intros Hl Hi. apply Rmult_le_pos; [now apply delta_nonneg | left; now apply Hvalid]. Qed.

(** No set of requests has a negative individual cost. *)
Lemma individual_cost_nonneg l A : is_level l -> 0 <= delta l * weight_of A.
Proof. intros Hl. apply Rmult_le_pos; [now apply delta_nonneg | apply weight_of_nonneg]. Qed.

(** A sum over requests, taken item by item. *)
Lemma sum_by_item A f :
  sum requests A f = sum items all (fun i => sum requests (fun q => A q && (item q =? i)) f).
Proof. symmetry. apply sum_group. intros q Hq _. now apply Hvalid. Qed.

(** ** Delays *)

(** A delay does not fall with time. *)
Lemma delay_le q t u : (q < requests)%nat -> t <= u -> delay q t <= delay q u.
Proof. apply Hvalid. Qed.

(** So it is never negative. *)
Lemma delay_nonneg q t : (q < requests)%nat -> 0 <= delay q t.
Proof.
  intros Hq. rewrite <- (delay_zero X Hvalid q (Rmin t (arrival q)) Hq (Rmin_r _ _)).
  apply delay_le; [exact Hq | apply Rmin_l].
Qed.

(** The delay at the later of two times is the greater delay. *)
Lemma delay_max q t u : (q < requests)%nat -> delay q (Rmax t u) = Rmax (delay q t) (delay q u).
Proof.
  intros Hq. pose proof (delay_le q t u Hq) as Hforward.
  pose proof (delay_le q u t Hq) as Hbackward. minmax.
Qed.

(** No negative delay accrues. *)
Lemma accrued_nonneg q since u : 0 <= accrued q since u.
Proof. apply Rmax_l. Qed.

(** Nothing accrues before [since]. *)
Lemma accrued_zero q since u : (q < requests)%nat -> u <= since -> accrued q since u = 0.
Proof. intros Hq Hle. apply (delay_le q _ _ Hq) in Hle. unfold accrued. minmax. Qed.

(** More delay accrues in a longer stretch of time. *)
Lemma accrued_monotone q since since' u u' : (q < requests)%nat ->
  since' <= since -> u <= u' -> accrued q since u <= accrued q since' u'.
Proof.
  intros Hq Hstart Hend. apply (delay_le q _ _ Hq) in Hstart, Hend. unfold accrued. minmax.
Qed.

(** What accrues until [u] is part of the delay at [u]. *)
Lemma accrued_le_delay q since u : (q < requests)%nat -> accrued q since u <= delay q u.
Proof.
  intros Hq. pose proof (delay_nonneg q since Hq) as Hstart.
  pose proof (delay_nonneg q u Hq) as Hend. unfold accrued. minmax.
Qed.

(** Delay accrues continuously. *)
Lemma accrued_continuous q since : (q < requests)%nat -> continuity (accrued q since).
Proof. intros Hq. apply excess_continuous. now apply Hvalid. Qed.

(** ** Any service in any state *)

(** The test [active], as a proposition. *)
Lemma active_iff st l u q :
  active st l u q = true <-> served st q = false /\ arrival q <= u /\ (level_of st q <= l)%nat.
Proof. unfold active. as_prop. tauto. Qed.

(** An item's demand is not negative. *)
Lemma demand_nonneg st s i u : 0 <= demand st s i u.
Proof. apply sum_nonneg. intros q _ _. apply accrued_nonneg. Qed.

(** The demand grows continuously with the clock of Step 3. *)
Lemma demand_continuous st s i : continuity (demand st s i).
Proof.
  apply (sum_continuous _ _ (fun q u => accrued q _ u)). intros q. apply accrued_continuous.
Qed.

(** So does the investment. *)
Lemma invested_continuous st s : continuity (invested st s).
Proof.
  apply (sum_continuous _ _ (fun i u => Rmin _ _)). intros i _.
  apply capped_continuous, demand_continuous.
Qed.
End Levels.
