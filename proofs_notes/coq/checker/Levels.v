(** * The reduction from a cost to levels, over the rationals

    Each definition is the twin of one in reductions/Definitions.v.  With them the checker works
    out the levels that a record must state. *)
From JRP Require Export checker.Tables.

(** A line is a pair (sigma, delta). *)
Notation lineQ := (Q * Q)%type.

(** ** Tests that agree on each line agree on lists of lines *)

Section Tests.
Variables (testQ : lineQ -> bool) (test : line -> bool).
Hypothesis Hagree : forall a, testQ a = test (real_line a).

(** The two tests keep the same lines. *)
Lemma filter_real lines : map real_line (filter testQ lines) = filter test (map real_line lines).
Proof.
  induction lines as [|a others IH]; simpl; [reflexivity|].
  rewrite <- Hagree, <- IH. now destruct (testQ a).
Qed.

(** Some line passes the one test just if some line passes the other. *)
Lemma existsb_real lines : existsb testQ lines = existsb test (map real_line lines).
Proof. induction lines as [|a others IH]; simpl; [reflexivity|]. now rewrite Hagree, IH. Qed.

(** All lines pass the one test just if all pass the other. *)
Lemma forallb_real lines : forallb testQ lines = forallb test (map real_line lines).
Proof. induction lines as [|a others IH]; simpl; [reflexivity|]. now rewrite Hagree, IH. Qed.
End Tests.

(** ** The reduction *)

(** The test whether lines are valid levels already. *)
Fixpoint well_spacedQ (lines : list lineQ) : bool :=
  match lines with
  | low :: (high :: _) as rest =>
    leqQ (doubleQ (fst low)) (fst high) && leqQ (doubleQ (snd high)) (snd low) && well_spacedQ rest
  | _ => true
  end.
Definition are_levelsQ (lightest : Q) (lines : list lineQ) : bool :=
  forallb (fun a => lessQ 0 (fst a) && leqQ (mulQ (snd a) (minQ 1 lightest)) (fst a)) lines
  && well_spacedQ lines.

(** The twins call the same lines valid levels. *)
Lemma are_levels_real lightest lines :
  are_levelsQ lightest lines = are_levels (Q2R lightest) (map real_line lines).
Proof.
  unfold are_levelsQ, are_levels. f_equal.
  - apply forallb_real. intros a. now to_real.
  - induction lines as [|low [|high rest] IH]; [reflexivity | reflexivity |].
    cbn [well_spacedQ well_spaced map] in *. rewrite IH. now to_real.
Qed.

(** Step 1 raises a line. *)
Definition raiseQ (lightest : Q) (a : lineQ) : lineQ :=
  (maxQ (fst a) (mulQ (snd a) lightest), snd a).

(** The twins raise each line alike. *)
Lemma raise_real lightest lines :
  map real_line (map (raiseQ lightest) lines) = map (raise (Q2R lightest)) (map real_line lines).
Proof. rewrite !map_map. apply map_ext. intros a. unfold real_line, raise. simpl. now to_real. Qed.

(** Step 2 takes the line of least intercept, and among those the line of least gradient. *)
Definition least_gradientQ (bound : Q) (lines : list lineQ) : Q :=
  leastQ (map snd (filter (fun a => leqQ (fst a) bound) lines)).
Definition lowestQ (lines : list lineQ) : lineQ :=
  let bottom := leastQ (map fst lines) in (bottom, least_gradientQ bottom lines).

(** The twins find the same gradient. *)
Lemma least_gradient_real bound lines :
  Q2R (least_gradientQ bound lines) = least_gradient_up_to (Q2R bound) (map real_line lines).
Proof.
  unfold least_gradientQ, least_gradient_up_to.
  rewrite <- (filter_real (fun a => leqQ (fst a) bound)) by (intros a; apply leq_real).
  now rewrite least_real, !map_map.
Qed.

(** The twins take the same line. *)
Lemma lowest_real lines : real_line (lowestQ lines) = lowest (map real_line lines).
Proof.
  unfold lowestQ, lowest, real_line at 1. cbn [fst snd].
  now rewrite least_gradient_real, least_real, !map_map.
Qed.

(** Step 3 goes from the [current] level to the next. *)
Definition flatterQ (current : lineQ) (raised : list lineQ) : list lineQ :=
  filter (fun a => lessQ (doubleQ (snd a)) (snd current)) raised.
Definition next_levelQ (current : lineQ) (candidates : list lineQ) : lineQ :=
  let doubled := doubleQ (fst current) in
  if existsb (fun a => leqQ (fst a) doubled) candidates
  then (doubled, least_gradientQ doubled candidates) else lowestQ candidates.
Fixpoint levels_afterQ (steps : nat) (raised : list lineQ) (current : lineQ) : list lineQ :=
  match steps, flatterQ current raised with
  | S fewer, (_ :: _) as candidates =>
    let next := next_levelQ current candidates in next :: levels_afterQ fewer raised next
  | _, _ => []
  end.

(** The twins find the same flatter lines. *)
Lemma flatter_real current raised :
  map real_line (flatterQ current raised) = flatter (real_line current) (map real_line raised).
Proof. apply filter_real. intros a. now to_real. Qed.

(** The twins choose the same next level. *)
Lemma next_level_real current candidates : real_line (next_levelQ current candidates)
  = next_level (real_line current) (map real_line candidates).
Proof.
  unfold next_levelQ, next_level.
  rewrite (existsb_real _ (fun a => leq (intercept a) (2 * intercept (real_line current))))
    by (intros a; now to_real).
  destruct (existsb _ _); [|apply lowest_real].
  unfold real_line at 1. cbn [fst snd]. rewrite least_gradient_real. now to_real.
Qed.

(** So they choose the same later levels. *)
Lemma levels_after_real raised steps : forall current,
  map real_line (levels_afterQ steps raised current)
  = levels_after steps (map real_line raised) (real_line current).
Proof.
  induction steps as [|fewer IH]; intros current; [reflexivity|].
  cbn [levels_afterQ levels_after]. rewrite <- flatter_real.
  destruct (flatterQ current raised) as [|a others]; [reflexivity|].
  cbn [map]. now rewrite IH, next_level_real.
Qed.

(** The whole reduction. *)
Definition levels_forQ (lightest : Q) (lines : list lineQ) : list lineQ :=
  if are_levelsQ lightest lines then lines else
  let raised := map (raiseQ lightest) lines in
  lowestQ raised :: levels_afterQ (length lines - 1) raised (lowestQ raised).

(** It gives the levels that Theorem 1 speaks of. *)
Lemma levels_for_real lightest lines :
  map real_line (levels_forQ lightest lines) = levels_for (Q2R lightest) (map real_line lines).
Proof.
  unfold levels_forQ, levels_for. rewrite are_levels_real.
  destruct (are_levels _ _); [reflexivity|].
  cbn [map]. now rewrite levels_after_real, lowest_real, raise_real, map_length.
Qed.

(** ** The test that two lists hold the same lines *)

(** The numbers need not be in lowest terms. *)
Fixpoint same_lines (lines others : list lineQ) : bool :=
  match lines, others with
  | [], [] => true
  | a :: lines, b :: others =>
    Qeq_bool (fst a) (fst b) && Qeq_bool (snd a) (snd b) && same_lines lines others
  | _, _ => false
  end.

(** Lists that pass the test are equal over the reals. *)
Lemma same_lines_sound lines : forall others,
  same_lines lines others = true -> map real_line lines = map real_line others.
Proof.
  induction lines as [|a lines IH]; intros [|b others]; simpl; try easy.
  as_prop. intros [[Hsigma % Qeq_bool_eq % Qeq_eqR Hdelta % Qeq_bool_eq % Qeq_eqR] Hrest % IH].
  rewrite Hrest. unfold real_line. now rewrite Hsigma, Hdelta.
Qed.
