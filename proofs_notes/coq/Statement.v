(** * The problem, the algorithm and the claims

    This file defines the weighted cardinality joint replenishment problem with delay, the
    algorithm of Chen, Khatkar and Umboh (ICALP 2022) with the tie rules T1 to T5 of
    ../proofs.md, and what is claimed about them.  It holds no proof.  It is the file to compare
    with the paper.

    Requests [q], items [i], services [j], [k] and orders [o] are numbered from 0, and levels [l]
    from 1.  A set of them is a function to [bool].  [R] is the real numbers, [S k] is [k + 1],
    [=?], [<=?] and [<?] compare natural numbers, and [negb] is "not". *)
From Coq Require Import Reals List.
Open Scope bool_scope.
Open Scope R_scope.

(** ** Notation *)

(** [sum n p f] adds [f k] over the [k < n] that are in the set [p]. *)
Fixpoint sum (n : nat) (p : nat -> bool) (f : nat -> R) : R :=
  match n with O => 0 | S k => sum k p f + (if p k then f k else 0) end.

(** [any n p] says whether some [k < n] is in the set [p]. *)
Fixpoint any (n : nat) (p : nat -> bool) : bool :=
  match n with O => false | S k => any k p || p k end.

(** The set of all numbers, and the test [x <= y]. *)
Definition all (_ : nat) : bool := true.
Definition leq (x y : R) : bool := if Rle_dec x y then true else false.

(** [t] is the earliest time at which [P] holds. *)
Definition earliest (P : R -> Prop) (t : R) : Prop := P t /\ forall u, u < t -> ~ P u.

(** ** Instances *)

Class instance := {
  L : nat;                (* the number of levels *)
  sigma : nat -> R;       (* the shared cost of an order at each level *)
  delta : nat -> R;       (* the cost of a unit of weight at each level *)
  items : nat;            (* the number of item types *)
  weight : nat -> R;      (* the weight of each item type *)
  requests : nat;         (* the number of requests *)
  item : nat -> nat;      (* the item type of each request *)
  arrival : nat -> R;     (* the arrival time of each request *)
  delay : nat -> R -> R   (* [delay q t] is what request [q] costs if it is served at time [t] *)
}.

(** The levels are 1 to [L]. *)
Definition is_level {X : instance} (l : nat) : Prop := (1 <= l <= L)%nat.

(** What the theorems assume of an instance. *)
Record valid (X : instance) : Prop := {
  some_level : (1 <= L)%nat;
  sigma_first : 0 < sigma 1;
  sigma_doubles : forall l, (1 <= l < L)%nat -> 2 * sigma l <= sigma (S l);
  delta_halves : forall l, (1 <= l < L)%nat -> 2 * delta (S l) <= delta l;
  delta_last : 0 <= delta L;
  weight_positive : forall i, (i < items)%nat -> 0 < weight i;
  item_known : forall q, (q < requests)%nat -> (item q < items)%nat;
  delay_zero : forall q t, (q < requests)%nat -> t <= arrival q -> delay q t = 0;
  delay_monotone : forall q t u, (q < requests)%nat -> t <= u -> delay q t <= delay q u;
  delay_continuous : forall q, (q < requests)%nat -> continuity (delay q)
}.

(** Every delay grows without bound.  Only the existence of a run needs this. *)
Definition unbounded (X : instance) : Prop :=
  forall q x, (q < requests)%nat -> exists t, x <= delay q t.

(** ** Services, schedules and states *)

(** A service is one action of the algorithm. *)
Record service := {
  time : R;               (* when it happens *)
  trigger : nat;          (* the level that triggered it *)
  pointer : option nat;   (* the service that it points to, or [None] for NULL *)
  level : nat;            (* its level after Step 2 *)
  tau : R                 (* where the clock of its investment stops *)
}.

(** A schedule is an offline solution.  We call its services orders. *)
Record schedule := {
  orders : nat;               (* the number of orders *)
  order_time : nat -> R;      (* the time of each order *)
  order_level : nat -> nat;   (* the level at which each order is priced *)
  order_of : nat -> nat       (* the order that serves each request *)
}.

(** The state is what the algorithm remembers between services. *)
Record state := {
  served : nat -> bool;             (* the requests that have been served *)
  level_of : nat -> nat;            (* the level of each request *)
  pointer_of : nat -> option nat;   (* the pointer of each request *)
  paid : nat -> R;                  (* the time up to which each request's delay is paid *)
  counter : nat -> nat -> R         (* [counter l i] is the investment counter (l, i) *)
}.

Section Definitions.
Context {X : instance}.

(** ** Costs *)

(** The weight of the item types that a set [A] of requests asks for, each counted once. *)
Definition weight_of (A : nat -> bool) : R :=
  sum items (fun i => any requests (fun q => A q && (item q =? i))) weight.

(** The cost of serving the set [A] of requests at level [l] and time [t]: the shared cost, the
    individual costs and the delay.  An empty order is free. *)
Definition order_cost (l : nat) (t : R) (A : nat -> bool) : R :=
  (if any requests A then sigma l else 0) + delta l * weight_of A
  + sum requests A (fun q => delay q t).

(** Every order has a level, and every request has an order at or after its arrival. *)
Definition feasible (z : schedule) : Prop :=
  (forall o, (o < orders z)%nat -> is_level (order_level z o)) /\
  (forall q, (q < requests)%nat ->
     (order_of z q < orders z)%nat /\ arrival q <= order_time z (order_of z q)).

(** The cost of a schedule.  OPT is the least cost of a feasible one. *)
Definition cost (z : schedule) : R := sum (orders z) all (fun o =>
  order_cost (order_level z o) (order_time z o) (fun q => order_of z q =? o)).

(** ** Triggers, in the state [st] *)

(** The state before the first service. *)
Definition start : state := {|
  served _ := false; level_of _ := 1%nat; pointer_of _ := None; paid := arrival;
  counter _ _ := 0 |}.

(** The delay of [q] between the times [since] and [u], or 0 if [u] is the earlier one. *)
Definition accrued (q : nat) (since u : R) : R := Rmax 0 (delay q u - delay q since).

(** The residual of [q] at time [u] is its unpaid delay. *)
Definition residual st u q : R := accrued q (paid st q) u.

(** Request [q] is active at time [u] (T1), and of level at most [l]. *)
Definition active st l u q : bool :=
  negb (served st q) && leq (arrival q) u && (level_of st q <=? l).

(** Level [l] triggers when the residuals of those requests add up to [sigma l]. *)
Definition load st l u : R := sum requests (active st l u) (residual st u).
Definition triggers st l u : Prop := is_level l /\ sigma l <= load st l u.

(** ** One service [s], made in the state [st] *)
Section Service.
Variables (st : state) (s : service).

(** Step 1 looks at the triggering requests: those of the triggering level with a residual. *)
Definition triggering q : Prop :=
  (q < requests)%nat /\ active st (trigger s) (time s) q = true /\
  level_of st q = trigger s /\ 0 < residual st (time s) q.

(** Step 3.  The service pays the residuals of the eligible requests at [time s], and starts a
    clock.  When the clock is at [u], the [demand] of item [i] is its eligible requests' further
    unpaid delay.  The item has received its demand, but no more than the [room] in its counter. *)
Definition eligible q : bool := active st (level s) (time s) q.
Definition demand i u : R := sum requests (fun q => eligible q && (item q =? i))
  (fun q => accrued q (Rmax (paid st q) (time s)) u).
Definition room i : R := delta (level s) * weight i - counter st (level s) i.
Definition full i u : bool := leq (room i) (demand i u).
Definition invested u : R := sum items all (fun i => Rmin (demand i u) (room i)).

(** The clock stops when the budget is spent, or every eligible request's counter is full. *)
Definition clock_stops u : Prop := time s <= u /\
  (sigma (level s) <= invested u \/
   forall q, (q < requests)%nat -> eligible q = true -> full (item q) u = true).

(** Step 4.  The service serves the eligible requests whose counters are full at [tau s] (T4). *)
Definition serves q : bool := eligible q && full (item q) (tau s).

(** The state after the service, if its number is [k].  A paid-up time never moves back. *)
Definition update (k : nat) : state := {|
  served q := served st q || serves q;
  level_of q := if eligible q then level s else level_of st q;
  pointer_of q := if eligible q then Some k else pointer_of st q;
  paid q := if eligible q then Rmax (paid st q) (tau s) else paid st q;
  counter l i := if l =? level s
    then (if full i (tau s) then 0 else counter st l i + demand i (tau s))
    else counter st l i |}.
End Service.

(** ** Runs *)
Section Run.
Variable run : list service.

(** [svc k] is service number [k] of the list, and [before k] is the state before it. *)
Definition svc k : service := nth k run (Build_service 0 0 None 0 0).
Fixpoint before k : state :=
  match k with O => start | S j => update (before j) (svc j) j end.

(** Definition 4.  A service is primary if its pointer is NULL. *)
Definition primary k : bool := match pointer (svc k) with None => true | _ => false end.
Definition points_to k j : bool :=
  match pointer (svc k) with None => false | Some p => p =? j end.

(** Service [j] is normal after Step 1 of service [k]: it is neither primary nor an upgrade,
    and one of the services up to and including [k] points to it. *)
Definition normal_at k j : bool :=
  negb (primary j) && (level (svc j) =? trigger (svc j)) && any (S k) (fun p => points_to p j).

(** Definition 5.  A witness of service [k] is a normal service of [k]'s triggering level that
    is no earlier than the first arrival among the active requests up to that level (T5). *)
Definition witness k j : bool := let s := svc k in
  normal_at k j && (level (svc j) =? trigger s) &&
  any requests (fun q =>
    active (before k) (trigger s) (time s) q && leq (arrival q) (time (svc j))).

(** Step 2.  A service that is not primary upgrades if there is a next level, and its witnesses
    have invested that level's [sigma]. *)
Definition investment j : R := invested (before j) (svc j) (tau (svc j)).
Definition upgrades k : bool := let l := trigger (svc k) in
  negb (primary k) && (l <? L) && leq (sigma (S l)) (sum k (witness k) investment).

(** Service [k] is what the algorithm does in the state before it. *)
Record prescribed (k : nat) : Prop := {
  (* T2: it comes as soon as some level triggers. *)
  rule_time : earliest (fun u => exists l, triggers (before k) l u) (time (svc k));
  (* T3: its trigger is the highest level that triggers then. *)
  rule_trigger : triggers (before k) (trigger (svc k)) (time (svc k));
  rule_highest : forall l, triggers (before k) l (time (svc k)) -> (l <= trigger (svc k))%nat;
  (* Step 1: it takes a triggering request's pointer, and NULL only if they all have NULL. *)
  rule_pointer : match pointer (svc k) with
    | None => forall q, triggering (before k) (svc k) q -> pointer_of (before k) q = None
    | Some j => exists q, triggering (before k) (svc k) q /\ pointer_of (before k) q = Some j
    end;
  (* Step 2: an upgrade goes up by one level. *)
  rule_level : level (svc k) = if upgrades k then S (trigger (svc k)) else trigger (svc k);
  (* Step 3, T2: the clock stops as soon as it may. *)
  rule_tau : earliest (clock_stops (before k) (svc k)) (tau (svc k))
}.

(** The list is the algorithm's run: each service is prescribed, and no request is left. *)
Definition is_run : Prop :=
  (forall k, (k < length run)%nat -> prescribed k) /\
  (forall q, (q < requests)%nat -> served (before (length run)) q = true).

(** The run's cost if service [k] is priced at the level [lv k], and at its own level. *)
Definition cost_at (lv : nat -> nat) : R := sum (length run) all (fun k =>
  order_cost (lv k) (time (svc k)) (serves (before k) (svc k))).
Definition ALG : R := cost_at (fun k => level (svc k)).
End Run.
End Definitions.

(** ** The claims *)

(** On every instance, the run costs at most [c] times as much as any schedule. *)
Definition competitive (c : R) : Prop := forall (X : instance) run z,
  valid X -> is_run run -> feasible z -> ALG run <= c * cost z.

(** Every instance has exactly one run, so the claim above is not empty. *)
Definition runs_exist : Prop := forall X : instance,
  valid X -> unbounded X -> exists run, is_run run.
Definition runs_are_unique : Prop := forall (X : instance) run run',
  valid X -> is_run run -> is_run run' -> run = run'.

(** On some instance, the run costs more than [c] times as much as some schedule.  The instance
    also has the paper's [delta <= sigma], and the run is too expensive at whichever levels its
    orders are priced, so also at the cheapest ones. *)
Definition not_competitive (c : R) : Prop := exists (X : instance) run z,
  valid X /\ unbounded X /\ delta 1 <= sigma 1 /\ is_run run /\ feasible z /\
  forall lv, (forall k, is_level (lv k)) -> c * cost z < cost_at run lv.
