(** * Adding up: the ratio is at most 47/2

    Source: ../../sharper-bound.md, "Adding up". *)
From JRP Require Export sharper.Services sharper.Bills sharper.Prices.

Section Ratio.
Context {X : instance} {partial : partial_run} {offline : comparison}.

(** ALG <= 20 D + 47/2 (S + I) is a linear combination of the steps. *)
Theorem sharper_bound : ALG run <= 20 * over_orders delay_star
  + 47 / 2 * (over_orders shared_star + over_orders individual_star).
Proof.
  assert (Hkinds : sigmas all
    = sigmas (primary run) + sigmas (upgrades run) + sigmas tail + sigmas normal)
    by apply sum_by_kind.
  generalize step_1_cost step_2_chains step_3_witnesses step_4_primaries step_6_shared
    step_7_exposed step_8_early step_10_totals step_11_prices.
  lra.
Qed.

(** The check `sharper/ratio`. *)
Corollary ratio_47_2 : ALG run <= 47 / 2 * cost rival.
Proof. rewrite cost_of_rival. generalize sharper_bound parts_nonneg. lra. Qed.
End Ratio.

(** The theorem, in the words of Statement.v. *)
Theorem upper_bound : competitive (47 / 2).
Proof. exact (competitive_from_partial_runs _ (@ratio_47_2)). Qed.
