(** * Working out the reduction on given numbers

    Coq cannot compute with real numbers, so the tactic [evaluate_levels] decides each comparison
    by a proof.  tests/proofs_notes/test_reductions.py uses it to have Coq confirm that
    [levels_for] gives the same levels as the Python function of that name.  No theorem needs
    this file. *)
From JRP Require Export library.Booleans reductions.Definitions.
Export ListNotations.

(** The two branches of [levels_for]: lines that are levels already, ... *)
Lemma levels_kept lightest lines :
  are_levels lightest lines = true -> levels_for lightest lines = lines.
Proof. intros Htest. unfold levels_for. now rewrite Htest. Qed.

(** ... and all others. *)
Lemma levels_built lightest lines raised first later :
  are_levels lightest lines = false -> map (raise lightest) lines = raised ->
  lowest raised = first -> levels_after (length lines - 1) raised first = later ->
  levels_for lightest lines = first :: later.
Proof. intros Htest <- <- <-. unfold levels_for. now rewrite Htest. Qed.

(** The two branches of [levels_after]: no line is flatter, ... *)
Lemma levels_end steps raised current :
  flatter current raised = [] -> levels_after steps raised current = [].
Proof. intros Hnone. destruct steps; simpl; now rewrite ?Hnone. Qed.

(** ... or some are. *)
Lemma levels_go_on steps raised current a others next later :
  flatter current raised = a :: others -> next_level current (a :: others) = next ->
  levels_after steps raised next = later -> levels_after (S steps) raised current = next :: later.
Proof. intros Hsome <- <-. simpl. now rewrite Hsome. Qed.

(** Decide one comparison of numbers in the goal. *)
Ltac decide_comparison :=
  match goal with
  | |- context [Rmin ?x ?y] => (rewrite (Rmin_left x y) by lra) || (rewrite (Rmin_right x y) by lra)
  | |- context [Rmax ?x ?y] => (rewrite (Rmax_left x y) by lra) || (rewrite (Rmax_right x y) by lra)
  | |- context [leq ?x ?y] =>
    (rewrite (proj2 (leq_true x y)) by lra) || (rewrite (proj2 (leq_false x y)) by lra)
  end.

(** Prove an equation whose left side is one step of the reduction, on given numbers. *)
Ltac evaluate_step :=
  unfold are_levels, flatter, next_level, lowest, least_gradient_up_to, least, raise, less;
  simpl; repeat (decide_comparison; simpl); (reflexivity || (f_equal; lra)).

(** Prove [levels_for lightest lines = levels], for given numbers. *)
Ltac evaluate_levels := solve
  [ apply levels_kept; evaluate_step
  | eapply levels_built; [evaluate_step | evaluate_step | evaluate_step |];
    repeat (eapply levels_go_on; [evaluate_step | evaluate_step |]);
    apply levels_end; evaluate_step ].

(** The first line is raised, the second is lifted to twice that, and the third is not flat
    enough to be a level.  The last is taken as it is. *)
Example four_lines :
  levels_for 1 [Line 0 4; Line 5 1; Line 9 (3/4); Line 30 0] = [Line 4 4; Line 8 1; Line 30 0].
Proof. evaluate_levels. Qed.
