(** * The reduction gives valid levels of distortion at most 2

    Source: "From a concave cost to levels" in proofs_notes/reductions.md.  The Python package
    checks the same claim as [sharper/distortion]. *)
From JRP Require Export reductions.Lines.

Section Distortion.
Variables (lightest : R) (lines : list line).
Hypothesis Hlightest : 0 < lightest.
Hypothesis Hproper : proper lines.

(** The lines after step 1. *)
Notation raised := (map (raise lightest) lines).

(** ** What holds of every level *)

(** A level is a raised line, perhaps with a still larger intercept. *)
Definition is_lifted (level : line) : Prop :=
  exists a, In a raised /\ gradient a = gradient level /\ intercept a <= intercept level.

(** No line that is flatter than a level has a smaller intercept. *)
Definition is_undercut_by_none (level : line) : Prop :=
  forall a, In a (flatter level raised) -> intercept level <= intercept a.

(** A lifted line has the signs of a level, and its intercept pays for the lightest item. *)
Lemma lifted_signs level : is_lifted level ->
  0 < intercept level /\ 0 <= gradient level /\ gradient level * lightest <= intercept level.
Proof.
  intros (a & Ha & <- & Hlifted). apply in_map_iff in Ha as (b & <- & Hb).
  destruct (proj2 Hproper b Hb) as (Hintercept & Hgradient & Hpositive).
  unfold value_at in Hpositive. simpl in *.
  pose proof (Rmax_l (intercept b) (gradient b * lightest)) as Hleft.
  pose proof (Rmax_r (intercept b) (gradient b * lightest)) as Hright.
  repeat split; nra.
Qed.

(** A lifted line lies on or above the cost. *)
Lemma lifted_above_cost level x : is_lifted level -> least_of lines x <= value_at x level.
Proof.
  intros (a & Ha & Hgradient & Hlifted). apply in_map_iff in Ha as (b & <- & Hb).
  apply Rle_trans with (value_at x b); [now apply least_of_le|].
  unfold value_at. rewrite <- Hgradient. simpl in *. minmax.
Qed.

(** The first level has both properties. *)
Lemma first_level_sound : is_lifted (lowest raised) /\ is_undercut_by_none (lowest raised).
Proof.
  split.
  - exists (lowest raised). repeat split; [|lra]. apply lowest_in.
    intros Hempty. apply map_eq_nil in Hempty. now apply Hproper.
  - intros a Ha. apply in_flatter in Ha. now apply lowest_le.
Qed.

(** ** One step *)

(** What step 3 ensures about the [next] level after the [current] one. *)
Record good_step (current next : line) : Prop := {
  step_source : exists a, In a (flatter current raised) /\
    gradient a = gradient next /\ intercept a <= intercept next;
  step_doubles : 2 * intercept current <= intercept next;
  step_modest : forall a, In a (flatter current raised) -> intercept next <= 2 * intercept a;
  step_flattest : forall a, In a (flatter current raised) ->
    gradient a < gradient next -> intercept next <= intercept a }.

(** Step 3 ensures it, in both of its cases. *)
Lemma next_level_good current : is_lifted current -> is_undercut_by_none current ->
  flatter current raised <> [] -> good_step current (next_level current (flatter current raised)).
Proof.
  intros Hlifted Hundercut Hsome. destruct (lifted_signs current Hlifted) as [Hpositive _].
  unfold next_level. destruct (existsb _ _) eqn:Hcheap.
  - apply existsb_exists in Hcheap as (b & Hb & Hbound). apply leq_true in Hbound.
    split; cbn [intercept gradient].
    + destruct (least_gradient_spec _ _ b Hb Hbound) as (_ & a & Ha). now exists a.
    + lra.
    + intros a Ha. apply Hundercut in Ha. lra.
    + intros a Ha Hflatter. apply Rnot_lt_le. intros Hcheap.
      destruct (least_gradient_spec _ _ a Ha (Rlt_le _ _ Hcheap)) as [Hleast _]. lra.
  - pose proof (lowest_in _ Hsome) as Hmember. split.
    + eexists. split; [exact Hmember | split; [reflexivity | lra]].
    + apply Rnot_lt_le. intros Hlow. apply not_true_iff_false in Hcheap. apply Hcheap.
      apply existsb_exists. eexists. split; [exact Hmember | now apply leq_true, Rlt_le].
    + intros a Ha. pose proof (lowest_le _ a Ha) as Hlowest. apply Hundercut in Ha. lra.
    + intros a Ha _. now apply lowest_le.
Qed.

(** So the next level has both properties again, and less than half the gradient. *)
Lemma good_step_sound current next : good_step current next ->
  is_lifted next /\ is_undercut_by_none next /\ 2 * gradient next < gradient current.
Proof.
  intros Hstep. destruct (step_source _ _ Hstep) as (a & Ha & Hgradient & Hintercept).
  apply in_flatter in Ha as [Ha Hflatter].
  assert (Hlifted : is_lifted next) by now exists a.
  destruct (lifted_signs next Hlifted) as (_ & Hnonneg & _).
  split; [exact Hlifted | split; [|lra]]. intros b Hb. apply in_flatter in Hb as [Hb Hhalf].
  apply (step_flattest _ _ Hstep); [apply in_flatter; split; [exact Hb|]|]; lra.
Qed.

(** The line that gave a level is not flatter than it, so each step leaves fewer candidates. *)
Lemma fewer_candidates current next : good_step current next ->
  (length (flatter next raised) < length (flatter current raised))%nat.
Proof.
  intros Hstep. destruct (good_step_sound _ _ Hstep) as (Hlifted & _ & Hhalf).
  destruct (lifted_signs next Hlifted) as (_ & Hnonneg & _).
  destruct (step_source _ _ Hstep) as (a & Ha & Hgradient & _). apply filter_In in Ha as [Ha Htest].
  apply filter_shorter with (a := a); [|exact Ha | |exact Htest].
  - intros b. rewrite !less_true. lra.
  - apply not_true_iff_false. rewrite less_true. lra.
Qed.

(** ** All steps *)

(** The levels from a sound one on are lifted and well spaced, and each takes a step. *)
Lemma levels_after_sound steps current : is_lifted current -> is_undercut_by_none current ->
  let later := levels_after steps raised current in
  Forall is_lifted later /\ well_spaced (current :: later) = true /\ (length later <= steps)%nat.
Proof.
  revert current. induction steps as [|steps IH]; intros current Hlifted Hundercut; [now simpl|].
  pose proof (next_level_good current Hlifted Hundercut) as Hstep. cbn [levels_after].
  destruct (flatter current raised) as [|first rest]; [simpl; auto with arith|].
  specialize (Hstep ltac:(discriminate)). set (next := next_level current _) in *.
  destruct (good_step_sound _ _ Hstep) as (Hlifted' & Hundercut' & Hhalf).
  destruct (IH next Hlifted' Hundercut') as (Hall & Hspaced & Hlength).
  repeat split; [now constructor | | simpl; lia].
  apply andb_true_iff. split; [|exact Hspaced]. as_prop. split; [apply Hstep | lra].
Qed.

(** A line that is flatter than a level is within a factor 2 of some later level. *)
Lemma flatter_line_covered steps current a : is_lifted current -> is_undercut_by_none current ->
  (length (flatter current raised) <= steps)%nat -> In a (flatter current raised) ->
  exists level, In level (levels_after steps raised current) /\
    intercept level <= 2 * intercept a /\ gradient level <= 2 * gradient a.
Proof.
  revert current. induction steps as [|steps IH]; intros current Hlifted Hundercut Hsteps Ha.
  { now destruct (flatter current raised). }
  assert (Hsome : flatter current raised <> []) by now destruct (flatter current raised).
  pose proof (next_level_good current Hlifted Hundercut Hsome) as Hstep.
  set (next := next_level current _) in *.
  replace (levels_after (S steps) raised current) with (next :: levels_after steps raised next)
    by (unfold next; simpl; now destruct (flatter current raised)).
  destruct (Rle_lt_dec (gradient next) (2 * gradient a)) as [Hnear | Hflatter].
  - exists next. split; [now left | split; [now apply Hstep | exact Hnear]].
  - destruct (good_step_sound _ _ Hstep) as (Hlifted' & Hundercut' & _).
    pose proof (fewer_candidates _ _ Hstep) as Hfewer. apply in_flatter in Ha as [Ha _].
    destruct (IH next) as (level & Hlevel & Hwithin); [easy | easy | lia | now apply in_flatter |].
    exists level. split; [now right | exact Hwithin].
Qed.

(** The levels that steps 2 and 3 build. *)
Notation built := (lowest raised :: levels_after (length lines - 1) raised (lowest raised)).

(** There are enough steps, since the first level is a line that is not flatter than itself. *)
Lemma enough_steps : (length (flatter (lowest raised) raised) <= length lines - 1)%nat.
Proof.
  destruct first_level_sound as [Hlifted _]. destruct (lifted_signs _ Hlifted) as (_ & Hnonneg & _).
  destruct Hlifted as (a & Ha & Hgradient & _).
  assert (Hall : length (filter (fun _ => true) raised) = length lines).
  { clear. induction lines; simpl; auto. }
  enough (Hless : (length (flatter (lowest raised) raised) < length lines)%nat) by lia.
  rewrite <- Hall. apply filter_shorter with (a := a); try easy.
  apply not_true_iff_false. rewrite less_true. lra.
Qed.

(** From the lightest weight on, some level is at most twice any given line of the cost. *)
Lemma line_covered a x : In a lines -> lightest <= x ->
  exists level, In level built /\ value_at x level <= 2 * value_at x a.
Proof.
  intros Ha Hx. destruct (proj2 Hproper a Ha) as (Hintercept & Hgradient & _).
  apply (in_map (raise lightest)) in Ha. destruct first_level_sound as [Hlifted Hundercut].
  destruct (lifted_signs _ Hlifted) as (_ & Hnonneg & Hpays).
  pose proof (lowest_le _ _ Ha) as Hlowest. change (intercept (raise lightest a))
    with (Rmax (intercept a) (gradient a * lightest)) in Hlowest. unfold value_at.
  destruct (Rle_lt_dec (gradient (lowest raised)) (2 * gradient a)) as [Hnear | Hflatter].
  - exists (lowest raised). split; [now left|]. revert Hlowest. apply Rmax_case; intros Hlowest.
    + nra.
    + assert (Hno_steeper : gradient (lowest raised) <= gradient a) by nra. nra.
  - assert (Hnot_raised : intercept (raise lightest a) = intercept a).
    { simpl. revert Hlowest. apply Rmax_case; [easy | nra]. }
    destruct (flatter_line_covered _ _ (raise lightest a) Hlifted Hundercut enough_steps)
      as (level & Hlevel & Hlow & Hflat); [now apply in_flatter|].
    exists level. split; [now right|]. rewrite Hnot_raised in Hlow. simpl in Hflat. nra.
Qed.

(** ** The claim *)

(** The levels pass the test [are_levels] and are no more than the lines. *)
Lemma levels_for_are_levels : let levels := levels_for lightest lines in
  are_levels lightest levels = true /\ (1 <= length levels <= length lines)%nat /\
  forall level, In level levels -> 0 <= gradient level.
Proof.
  assert (Hsome : (1 <= length lines)%nat) by (destruct Hproper, lines; [easy | simpl; lia]).
  unfold levels_for. destruct (are_levels lightest lines) eqn:Htest; cbv zeta.
  { repeat split; auto. now apply Hproper. }
  destruct first_level_sound as [Hlifted Hundercut].
  destruct (levels_after_sound (length lines - 1) _ Hlifted Hundercut) as (Hall & Hspaced & Hcount).
  pose proof (proj1 (Forall_forall _ _) (Forall_cons _ Hlifted Hall)) as Heach. split; [|split].
  - apply andb_true_iff. split; [|exact Hspaced]. apply forallb_forall. intros level Hlevel.
    destruct (lifted_signs level (Heach level Hlevel)) as (Hpositive & Hnonneg & Hpays).
    rewrite andb_true_iff, less_true, leq_true. pose proof (Rmin_r 1 lightest) as Hmin. nra.
  - cbn [length]. lia.
  - intros level Hlevel. now apply lifted_signs, Heach.
Qed.

(** The least of the levels is between the cost and twice the cost. *)
Theorem distortion_at_most_two x : lightest <= x ->
  least_of lines x <= least_of (levels_for lightest lines) x <= 2 * least_of lines x.
Proof.
  intros Hx. destruct (least_attained (value_at x) lines (proj1 Hproper)) as (a & Ha & Hcost).
  fold (least_of lines x) in Hcost. unfold levels_for. destruct (are_levels lightest lines).
  { destruct (proj2 Hproper a Ha) as (Hintercept & Hgradient & _). unfold value_at in Hcost. nra. }
  split.
  - destruct (least_attained (value_at x) built) as (level & Hlevel & Hleast); [discriminate|].
    unfold least_of at 2. rewrite <- Hleast. apply lifted_above_cost.
    destruct first_level_sound as [Hlifted Hundercut]. destruct Hlevel as [<- | Hlater]; [easy|].
    revert Hlater. now apply Forall_forall, levels_after_sound.
  - destruct (line_covered a x Ha Hx) as (level & Hlevel & Hwithin).
    apply (least_of_le _ x) in Hlevel. lra.
Qed.
End Distortion.

(** The instance with the levels of the reduction is valid, and has the paper's condition on the
    first level if no item weighs less than 1. *)
Theorem reduction_valid X lightest lines : valid_requests X lightest -> proper lines ->
  let reduced := with_levels X (levels_for lightest lines) in
  valid reduced /\ @delta reduced 1 * Rmin 1 lightest <= @sigma reduced 1.
Proof.
  intros Hrequests Hproper. pose proof (lightest_positive _ _ Hrequests) as Hlightest.
  destruct (levels_for_are_levels lightest lines Hlightest Hproper) as (Htest & Hcount & Hnonneg).
  set (levels := levels_for lightest lines) in *. apply andb_true_iff in Htest as [Heach Hspaced].
  rewrite forallb_forall in Heach. specialize (Heach _ (nth_In _ (Line 0 0) (proj1 Hcount))).
  rewrite andb_true_iff, less_true, leq_true in Heach.
  split; [|apply Heach]. split; simpl; try apply Hrequests.
  - apply Hcount.
  - apply Heach.
  - intros [|l] Hl; [lia|]. simpl. rewrite Nat.sub_0_r. now apply well_spaced_nth.
  - intros [|l] Hl; [lia|]. simpl. rewrite Nat.sub_0_r. now apply well_spaced_nth.
  - apply Hnonneg, nth_In. lia.
  - intros i Hi. apply (none_lighter _ _ Hrequests) in Hi. lra.
Qed.

(** The whole claim. *)
Theorem reduction_sound X lightest lines : valid_requests X lightest -> proper lines ->
  let levels := levels_for lightest lines in
  valid (with_levels X levels) /\ (length levels <= length lines)%nat /\
  forall x, lightest <= x -> least_of lines x <= least_of levels x <= 2 * least_of lines x.
Proof.
  intros Hrequests Hproper. pose proof (lightest_positive _ _ Hrequests) as Hlightest.
  split; [|split].
  - now apply reduction_valid.
  - now apply levels_for_are_levels.
  - now apply distortion_at_most_two.
Qed.
