(** * Piecewise-linear delays

    A test on the stretches of a delay shows that the delay is one that the theorems allow.  Such
    a delay can be read at any rational time. *)
From JRP Require Export library.Continuity checker.Readings.

(** No length and no slope is negative, and the final slope is positive. *)
Fixpoint stretches_ok (stretches : list (Q * Q)) (final_slope : Q) : bool :=
  match stretches with
  | [] => lessQ 0 final_slope
  | (span, slope) :: later => leqQ 0 span && leqQ 0 slope && stretches_ok later final_slope
  end.

(** To prove [P] of all stretches that pass the test, add one stretch at a time at the front. *)
Lemma stretches_induction final (P : list (Q * Q) -> Prop) :
  (0 < Q2R final -> P []) ->
  (forall span slope later,
     0 <= Q2R span -> 0 <= Q2R slope -> P later -> P ((span, slope) :: later)) ->
  forall stretches, stretches_ok stretches final = true -> P stretches.
Proof.
  intros Hnone Hmore stretches.
  induction stretches as [|[span slope] later IH]; simpl; to_real; as_prop.
  - exact Hnone.
  - intros [[Hspan Hslope] Hlater]. auto.
Qed.

(** A delay is 0 until the arrival, ... *)
Lemma penalty_zero final : forall stretches, stretches_ok stretches final = true ->
  forall wait, wait <= 0 -> penalty stretches final wait = 0.
Proof.
  refine (stretches_induction _ _ _ _); simpl.
  - intros _ wait Hwait. rewrite Rmax_left; lra.
  - intros span slope later Hspan _ IH wait Hwait. rewrite IH, Rmax_left, Rmin_left; lra.
Qed.

(** ... never decreases, ... *)
Lemma penalty_monotone final : forall stretches, stretches_ok stretches final = true ->
  forall short long, short <= long -> penalty stretches final short <= penalty stretches final long.
Proof.
  refine (stretches_induction _ _ _ _); simpl.
  - intros Hfinal short long Horder. apply Rmult_le_compat_l; minmax.
  - intros span slope later _ Hslope IH short long Horder. apply Rplus_le_compat.
    + apply Rmult_le_compat_l; minmax.
    + apply IH. lra.
Qed.

(** ... grows without bound, ... *)
Lemma penalty_unbounded final x : forall stretches, stretches_ok stretches final = true ->
  exists wait, x <= penalty stretches final wait.
Proof.
  refine (stretches_induction _ _ _ _); simpl.
  - intros Hfinal. exists (x / Q2R final).
    replace x with (Q2R final * (x / Q2R final)) at 1 by (field; lra).
    apply Rmult_le_compat_l; minmax.
  - intros span slope later Hspan Hslope [wait Hlater]. exists (wait + Q2R span).
    replace (wait + Q2R span - Q2R span) with wait by lra.
    enough (0 <= Q2R slope * Rmin (Rmax 0 (wait + Q2R span)) (Q2R span)) by lra.
    apply Rmult_le_pos; minmax.
Qed.

(** ... and is continuous, as a function of any continuous [wait]. *)
Lemma penalty_continuous final stretches : forall wait, continuity wait ->
  continuity (fun u => penalty stretches final (wait u)).
Proof.
  assert (Hpositive_part : forall wait, continuity wait -> continuity (fun u => Rmax 0 (wait u))).
  { intros wait. apply (nonexpanding_continuous (Rmax 0)). intros x y.
    unfold Rabs. do 2 destruct (Rcase_abs _); minmax. }
  induction stretches as [|[span slope] later IH]; intros wait Hwait; simpl.
  - now apply (continuity_scal (fun u => Rmax 0 (wait u))), Hpositive_part.
  - apply (continuity_plus (fun u => _ * Rmin _ _)).
    + now apply (continuity_scal (fun u => Rmin _ _)), capped_continuous, Hpositive_part.
    + apply IH, (continuity_minus wait); [exact Hwait | now apply continuity_const].
Qed.

(** The reading at the time [t] of a delay whose stretches begin at [origin]. *)
Fixpoint penaltyQ (stretches : list (Q * Q)) (final_slope origin t : Q) : reading :=
  let wait := excess (Reading t true) origin in
  match stretches with
  | [] => scaled final_slope wait
  | (span, slope) :: later =>
    added (scaled slope (capped wait span)) (penaltyQ later final_slope (addQ origin span) t)
  end.

(** It is a reading of that delay. *)
Lemma penalty_real final t : forall stretches, stretches_ok stretches final = true ->
  forall origin,
  reads (penaltyQ stretches final origin t) (fun u => penalty stretches final (u - Q2R origin)) t.
Proof.
  assert (Hclock : reads (Reading t true) (fun u => u) t) by now split.
  refine (stretches_induction _ _ _ _); simpl.
  - intros Hfinal origin. apply reads_scaled; [lra|]. apply reads_excess, Hclock.
  - intros span slope later _ Hslope IH origin. apply (reads_added _ _ (fun u => _ * Rmin _ _)).
    + apply reads_scaled; [exact Hslope|]. apply reads_capped, reads_excess, Hclock.
    + eapply reads_ext; [apply IH|]. intros u. to_real. f_equal. lra.
Qed.
