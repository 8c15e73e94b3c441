(** * What is machine-checked

    This page states every result, and each proof is a reference to the file that holds it.  A
    plain word in a statement is defined in one of the files that are imported here.  The other
    files are only required, so each of their names shows its folder and file. *)
From Coq Require Import Reals List.
From JRP Require Import Statement Terms reductions.Definitions.
From JRP Require runs.Existence sharper.Ratio staircase.LowerBound reductions.Theorems.
From JRP Require bucket.Existence bucket.Uniqueness bucket.Guard checker.Checker.

(** ** The algorithm is well defined, and its competitive ratio is exactly 47/2

    These four theorems need only Statement.v.  The two bounds are this project's own. *)

Theorem existence : runs_exist.
Proof. exact runs.Existence.existence. Qed.

Theorem uniqueness : runs_are_unique.
Proof. exact runs.Uniqueness.uniqueness. Qed.

Theorem upper_bound : competitive (47/2).
Proof. exact sharper.Ratio.upper_bound. Qed.

Theorem lower_bound : forall c, c < 47/2 -> not_competitive c.
Proof. exact staircase.LowerBound.lower_bound. Qed.

(** ** The paper's Theorem 3, proved by the paper's route *)

Theorem theorem_3 : competitive 492.
Proof. exact paper.Ratio.theorem_3. Qed.

(** ** The paper's Theorems 1 and 2, with this project's reduction and constants

    Their further terms are defined in reductions/Definitions.v. *)

(** The reduction turns a cost that is the least of finitely many lines into valid levels, which
    are no more than the lines.  From the lightest weight on, their distortion is at most 2. *)
Theorem theorem_1_reduction : forall X lightest lines,
  valid_requests X lightest -> proper lines ->
  let levels := levels_for lightest lines in
  valid (with_levels X levels) /\ (length levels <= length lines)%nat /\
  forall x, lightest <= x -> least_of lines x <= least_of levels x <= 2 * least_of lines x.
Proof. exact reductions.Distortion.reduction_sound. Qed.

(** Theorem 2.  With any weights, the run on those levels is 47-competitive under the cost itself.
    The levels are valid, so [existence] and [uniqueness] apply to that run. *)
Theorem theorem_2 : forall X lightest lines, valid_requests X lightest -> proper lines ->
  let reduced := with_levels X (levels_for lightest lines) in
  forall run z, @is_run reduced run -> @serves_all X z ->
  @ALG_under reduced (least_of lines) run <= 47 * @cost_under X (least_of lines) z.
Proof. exact reductions.Theorems.ratio_for_lines. Qed.

(** Theorem 1.  With unit weights the ratio is the same, and [k] requests take at most [7 k / 3]
    services. *)
Theorem theorem_1 : forall (X : instance) lines run z,
  valid_requests X 1 -> (forall i, (i < items)%nat -> weight i = 1) -> proper lines ->
  let reduced := with_levels X (levels_for 1 lines) in
  @is_run reduced run -> @serves_all X z ->
  @ALG_under reduced (least_of lines) run <= 47 * @cost_under X (least_of lines) z /\
  INR (length run) <= 7/3 * INR (@requests X).
Proof. exact reductions.Theorems.unit_weights. Qed.

(** The number of services with any weights, empty services included. *)
Theorem number_of_services : forall (X : instance) run, valid X -> is_run run ->
  INR (length run)
  <= INR requests + 4/3 * (delta 1 / sigma 1) * sum requests all (fun q => weight (item q)).
Proof. exact reductions.Theorems.number_of_services. Qed.

(** ** The paper's statements 6 to 25

    They use the words of Terms.v, which also holds Definition 11.  Each holds on every valid
    instance, for the whole run and for every initial part of it.  A bound by OPT is stated for
    every feasible schedule. *)
Section Statements.
Context {X : instance} {partial : partial_run}.

(** The run goes on until every request is served, and a request's delay is paid by then. *)
Theorem observation_6 :
  (unbounded X -> exists rest, is_run (run ++ rest)) /\
  (forall k q, (k < services)%nat -> serves_at k q = true -> time_at k <= paid (state_at (S k)) q).
Proof. exact (conj runs.Existence.run_completes paper.Structure.served_is_paid). Qed.

(** A pointer passes over lower levels only. *)
Theorem lemma_7 : forall k j m, (k < services)%nat -> (m < services)%nat ->
  pointer_at k = Some j -> time_at j < time_at m < time_at k -> (level_at m < level_at j)%nat.
Proof. exact paper.Structure.lemma_7. Qed.

(** A service has a triggering request, and those that have a pointer have the same one. *)
Theorem observation_8 : forall k, (k < services)%nat ->
  (exists q, triggering_at k q) /\
  (forall q q' j j', triggering_at k q -> triggering_at k q' ->
     pointer_of (state_at k) q = Some j -> pointer_of (state_at k) q' = Some j' -> j = j').
Proof. exact paper.Structure.observation_8. Qed.

(** No two services point to the same one.  A service has only one pointer by its definition. *)
Theorem lemma_9 : forall k k' j, (k < services)%nat -> (k' < services)%nat ->
  pointer_at k = Some j -> pointer_at k' = Some j -> k = k'.
Proof. exact paper.Structure.lemma_9. Qed.

(** A service that is still a tail after Step 1 of a later service of its level stays a tail. *)
Theorem lemma_10 : forall j k, (j < k < services)%nat -> level_at j = level_at k ->
  head j = false -> normal_at run k j = false -> tail j = true.
Proof. exact paper.Structure.lemma_10. Qed.

(** ALG is at most twice the charged cost of all services. *)
Theorem lemma_12 : ALG run <= 2 * charged all.
Proof. exact paper.Costs.lemma_12. Qed.

(** A service's triggering delay is at most its sigma, and its charged cost three times that. *)
Theorem observation_13 : forall k, (k < services)%nat -> triggering_delay k <= sigma_at k.
Proof. exact paper.Costs.observation_13. Qed.

Theorem lemma_14 : forall k, (k < services)%nat -> charged_cost k <= 3 * sigma_at k.
Proof. exact paper.Costs.lemma_14. Qed.

(** A normal service invests exactly its sigma. *)
Theorem lemma_15 : forall k, normal k = true -> investment run k = sigma_at k.
Proof. exact paper.Costs.lemma_15. Qed.

(** T <= 3 (P + U). *)
Theorem lemma_16 : charged tail <= 3 * (charged (primary run) + charged (upgrades run)).
Proof. exact paper.Charging.lemma_16. Qed.

(** No service is a witness of two upgrades. *)
Theorem lemma_17 : forall j k k', (j < k < services)%nat -> (j < k' < services)%nat ->
  upgrades run k = true -> upgrades run k' = true ->
  witness run k j = true -> witness run k' j = true -> k = k'.
Proof. exact paper.Charging.lemma_17. Qed.

(** U <= 3 N. *)
Theorem lemma_18 : charged (upgrades run) <= 3 * charged normal.
Proof. exact paper.Charging.lemma_18. Qed.

(** P <= 3 OPT. *)
Theorem lemma_19 : forall z, feasible z -> charged (primary run) <= 3 * cost z.
Proof. exact (fun z Hz => @paper.Primary.lemma_19 _ _ (Schedules.Build_comparison X z Hz)). Qed.

(** A normal service is charged at most 3 times its investment. *)
Theorem lemma_20 : forall k, (k < services)%nat -> normal k = true ->
  charged_cost k <= 3 * investment run k.
Proof. exact paper.Intervals.lemma_20. Qed.

(** A normal service's interval holds no other service of its level or above. *)
Theorem lemma_21 : forall j k, (j < services)%nat -> (k < services)%nat -> normal j = true ->
  (level_at j <= level_at k)%nat -> during j (time_at k) -> k = j.
Proof. exact paper.Intervals.lemma_21. Qed.

(** The normal intervals of one request are disjoint. *)
Theorem lemma_22 : forall j k q u, (j < services)%nat -> (k < services)%nat ->
  normal j = true -> normal k = true -> eligible_at j q = true -> eligible_at k q = true ->
  during j u -> during k u -> j = k.
Proof. exact paper.Intervals.lemma_22. Qed.

(** The normal intervals of one level are disjoint. *)
Theorem lemma_23 : forall j k u, (j < services)%nat -> (k < services)%nat ->
  normal j = true -> normal k = true -> level_at j = level_at k ->
  during j u -> during k u -> j = k.
Proof. exact paper.Intervals.lemma_23. Qed.

(** The normal services invest at most 6 OPT. *)
Theorem lemma_24 : forall z, feasible z -> sum services normal (investment run) <= 6 * cost z.
Proof. exact (fun z Hz => @paper.Normal.lemma_24 _ _ (Schedules.Build_comparison X z Hz)). Qed.

(** N <= 18 OPT. *)
Theorem lemma_25 : forall z, feasible z -> charged normal <= 18 * cost z.
Proof. exact (fun z Hz => @paper.Normal.lemma_25 _ _ (Schedules.Build_comparison X z Hz)). Qed.
End Statements.

(** ** The bucket rule and its guard

    These two algorithms are this project's own, and are described in ../bucket-rule.md.  The
    statements are defined in bucket/Rule.v, which needs only Statement.v. *)

(** The bucket rule has exactly one run. *)
Theorem bucket_existence : bucket.Rule.bucket_runs_exist.
Proof. exact bucket.Existence.bucket_existence. Qed.

Theorem bucket_uniqueness : bucket.Rule.bucket_runs_are_unique.
Proof. exact bucket.Uniqueness.bucket_uniqueness. Qed.

(** It makes at most one service for each request, and costs at most 12.15 times the optimum. *)
Theorem bucket_ratio : bucket.Rule.bucket_rule_guarantees 12.15.
Proof. exact bucket.Guarantees.bucket_rule_theorem. Qed.

Theorem bucket_ratio_concave : bucket.Rule.bucket_rule_guarantees_concave 12.15.
Proof. exact bucket.Guarantees.bucket_rule_theorem_concave. Qed.

(** Any heuristic under the guard costs at most K + 13.15 times the optimum. *)
Theorem guard_ratio : bucket.Rule.guard_guarantees 12.15.
Proof. exact bucket.Guard.guard_theorem. Qed.

(** ** The checker of records

    The words are defined in checker/Records.v. *)

(** A record that the checker accepts has the levels of the reduction, and its services are those
    of the algorithm's run on a valid instance. *)
Theorem checker_sound : forall D : checker.Records.record,
  @checker.Checker.judge D = checker.Checker.Accepted -> checker.Records.is_right D.
Proof. exact checker.Checker.judge_sound. Qed.
