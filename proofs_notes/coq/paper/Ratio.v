(** * Theorem 3, by the paper's route and in sigmas *)
From JRP Require Export paper.Primary paper.Normal.

Section Ratio.
Context {X : instance} {partial : partial_run} {offline : comparison}.

(** The paper's route: Lemmas 12, 16, 18, 19 and 25. *)
Lemma ratio_492 : ALG run <= 492 * cost rival.
Proof.
  generalize lemma_12 lemma_16 lemma_18 lemma_19 lemma_25. unfold charged.
  rewrite sum_by_kind. lra.
Qed.

(** The same lemmas in sigmas: p + u + t + n <= 2 p + 3 n <= 14 OPT. *)
Lemma sigmas_le_cost : sigmas all <= 14 * cost rival.
Proof.
  generalize tails_in_sigmas upgrades_in_sigmas primaries_in_sigmas normals_in_sigmas parts_nonneg.
  unfold sigmas. rewrite sum_by_kind, cost_of_rival. lra.
Qed.

(** A service costs at most 4 times its [sigma], and 4 * 14 = 56. *)
Lemma ratio_56 : ALG run <= 56 * cost rival.
Proof.
  assert (Hsavings : 0 <= sum services all saving).
  { apply sum_nonneg. intros k Hk _. now apply saving_nonneg. }
  generalize cost_in_sigmas own_investments_nonneg sigmas_le_cost. lra.
Qed.
End Ratio.

(** A bound for all partial runs is a bound for whole runs. *)
Lemma competitive_from_partial_runs c :
  (forall (X : instance) (partial : partial_run) (offline : comparison),
     ALG run <= c * cost rival) -> competitive c.
Proof.
  intros Hbound X whole z Hvalid [Hprescribed _] Hfeasible.
  exact (Hbound X (Build_partial_run X whole Hvalid Hprescribed) (Build_comparison X z Hfeasible)).
Qed.

(** Theorem 3. *)
Theorem theorem_3 : competitive 492.
Proof. exact (competitive_from_partial_runs _ (@ratio_492)). Qed.

(** The same lemmas give 56. *)
Theorem competitive_56 : competitive 56.
Proof. exact (competitive_from_partial_runs _ (@ratio_56)). Qed.
