(** * The schedule that the run is compared with

    Its cost is D + S + I: its delay, its shared costs and its individual costs. *)
From JRP Require Export facts.Levels.

(** A section that assumes [{offline : comparison}] speaks of an arbitrary feasible schedule,
    called [rival]. *)
Class comparison {X : instance} := { rival : schedule; rival_feasible : feasible rival }.

(** The time t* and the level l* of order [o]. *)
Notation time_star o := (order_time rival o).
Notation level_star o := (order_level rival o).

Section Schedules.
Context {X : instance} {Hvalid : valid X} {offline : comparison}.

(** Order [o] holds request [q].  An order that holds none is free, and plays no part. *)
Definition holds o q : bool := order_of rival q =? o.
Definition used o : bool := any requests (holds o).

(** The weight w* of an order, and its three costs. *)
Definition weight_star o : R := weight_of (holds o).
Definition delay_star o : R := sum requests (holds o) (fun q => delay q (time_star o)).
Definition shared_star o : R := sigma (level_star o).
Definition individual_star o : R := delta (level_star o) * weight_star o.

(** [over_orders f] adds [f o] over the orders that are used. *)
Definition over_orders (f : nat -> R) : R := sum (orders rival) used f.

(** Every order has one of the levels 1 to [L]. *)
Lemma order_is_level o : (o < orders rival)%nat -> is_level (level_star o).
Proof. apply rival_feasible. Qed.

(** An order holds only requests that have arrived. *)
Lemma held_has_arrived o q : (q < requests)%nat -> holds o q = true -> arrival q <= time_star o.
Proof. intros Hq <- % Nat.eqb_eq. now apply rival_feasible. Qed.

(** An order that is not used holds no request. *)
Lemma unused_holds_nothing o q : used o = false -> (q < requests)%nat -> holds o q = true -> False.
Proof. intros Hunused Hq Hholds. now rewrite (proj1 (any_false _ _) Hunused q Hq) in Hholds. Qed.

(** A sum over requests, taken order by order. *)
Lemma sum_by_order A f :
  sum requests A f = over_orders (fun o => sum requests (fun q => A q && holds o q) f).
Proof.
  rewrite <- (sum_group _ (orders rival) A f (order_of rival))
    by (intros q Hq _; now apply rival_feasible).
  apply sum_eq. intros o _. cbn [all]. destruct (used o) eqn:Hused; [reflexivity|].
  apply sum_empty. intros q Hq [_ Hholds] % andb_true_iff. now apply (unused_holds_nothing o q).
Qed.

(** The delay D, taken request by request. *)
Lemma delay_by_request : over_orders delay_star
  = sum requests all (fun q => delay q (time_star (order_of rival q))).
Proof.
  rewrite sum_by_order. apply sum_ext. intros o _ _. apply sum_ext. now intros q _ -> % Nat.eqb_eq.
Qed.

(** The cost is D + S + I. *)
Lemma cost_of_rival :
  cost rival = over_orders delay_star + over_orders shared_star + over_orders individual_star.
Proof.
  unfold over_orders. rewrite <- !sum_plus. apply sum_eq. intros o _. cbn [all].
  change (order_cost _ _ _)
    with ((if used o then shared_star o else 0) + individual_star o + delay_star o).
  destruct (used o) eqn:Hused; [lra|]. unfold individual_star, weight_star, weight_of, delay_star.
  rewrite !sum_empty; [lra | |].
  - intros q. now apply unused_holds_nothing.
  - intros i _ (q & Hq & [Hholds _] % andb_true_iff) % any_true.
    now apply (unused_holds_nothing o q).
Qed.

(** None of D, S and I is negative. *)
Lemma parts_nonneg :
  0 <= over_orders delay_star /\ 0 <= over_orders shared_star /\ 0 <= over_orders individual_star.
Proof.
  repeat split; apply sum_nonneg; intros o Ho _.
  - apply sum_nonneg. intros q Hq _. now apply delay_nonneg.
  - left. now apply sigma_positive, order_is_level.
  - now apply individual_cost_nonneg, order_is_level.
Qed.
End Schedules.
