(** * A ratio under levels gives a ratio under any cost that the levels approximate

    Source: "Theorems 1 and 2" in proofs_notes/reductions.md. *)
From JRP Require Export facts.States reductions.Lines.

(** For finitely many orders, a level that suits each can be chosen all at once. *)
Lemma choose_levels n (suits : nat -> nat -> Prop) :
  (forall o, exists l, suits o l) -> exists choice, forall o, (o < n)%nat -> suits o (choice o).
Proof.
  intros Hsome. induction n as [|n [choice IH]]; [now exists (fun _ => 0%nat)|].
  destruct (Hsome n) as [l Hl]. exists (fun o => if o =? n then l else choice o). intros o Ho.
  destruct (Nat.eqb_spec o n) as [-> | Hother]; [exact Hl | apply IH; lia].
Qed.

Section Transfer.
Context {X : instance} {Hvalid : valid X}.
Variables (f : R -> R) (distortion : R).

(** On the weight of every order, no level is below [f], and some level is within [distortion]. *)
Hypothesis Hdistortion : 1 <= distortion.
Hypothesis Habove : forall A l, any requests A = true -> is_level l ->
  f (weight_of A) <= sigma l + delta l * weight_of A.
Hypothesis Hwithin : forall A, any requests A = true ->
  exists l, is_level l /\ sigma l + delta l * weight_of A <= distortion * f (weight_of A).

(** An empty order weighs nothing. *)
Lemma weight_of_empty A : any requests A = false -> weight_of A = 0.
Proof.
  intros Hempty. apply sum_empty. intros i _ Hrequested.
  apply any_true in Hrequested as (q & Hq & Hmember).
  now rewrite (proj1 (any_false _ _) Hempty q Hq) in Hmember.
Qed.

(** An order costs no more under [f] than at any level. *)
Lemma order_cost_above l t A : is_level l -> order_cost_under f t A <= order_cost l t A.
Proof.
  intros Hl. apply Rplus_le_compat_r. destruct (any requests A) eqn:Hany; [now apply Habove|].
  rewrite weight_of_empty by assumption. lra.
Qed.

(** At some level it costs at most [distortion] times as much as under [f]. *)
Lemma order_cost_within t A :
  exists l, is_level l /\ order_cost l t A <= distortion * order_cost_under f t A.
Proof.
  assert (Hdelay : 0 <= sum requests A (fun q => delay q t)).
  { apply sum_nonneg. intros q Hq _. now apply delay_nonneg. }
  unfold order_cost, order_cost_under. destruct (any requests A) eqn:Hany.
  - destruct (Hwithin A Hany) as (l & Hl & Hprice). exists l. split; [exact Hl | nra].
  - exists 1%nat. split; [split; [lia | apply Hvalid]|]. rewrite weight_of_empty by assumption. nra.
Qed.

(** So a schedule can be given levels at which it costs at most [distortion] times as much. *)
Lemma schedule_with_levels z : serves_all z ->
  exists z', feasible z' /\ cost z' <= distortion * cost_under f z.
Proof.
  intros Hserves. destruct (choose_levels (orders z) _
    (fun o => order_cost_within (order_time z o) (fun q => order_of z q =? o))) as [lv Hlv].
  exists (Build_schedule (orders z) (order_time z) lv (order_of z)). split.
  - split; [apply Hlv | exact Hserves].
  - unfold cost_under. rewrite <- sum_scale. apply sum_mono. intros o Ho _. now apply Hlv.
Qed.

(** The ratio under [f] is at most the ratio under the levels, times the distortion. *)
Theorem ratio_under_distortion c run z : 0 <= c -> competitive c -> is_run run -> serves_all z ->
  ALG_under f run <= c * distortion * cost_under f z.
Proof.
  intros Hc Hcompetitive Hrun Hserves.
  destruct (schedule_with_levels z Hserves) as (z' & Hfeasible & Hcost).
  specialize (Hcompetitive X run z' Hvalid Hrun Hfeasible).
  enough (Hcheaper : ALG_under f run <= ALG run) by nra.
  apply sum_mono. intros k Hk _. apply order_cost_above.
  exact (@level_is_level X (Build_partial_run X run Hvalid (proj1 Hrun)) k Hk).
Qed.
End Transfer.
