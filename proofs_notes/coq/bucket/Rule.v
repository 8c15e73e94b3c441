(** * The bucket rule and its guard: the definitions and the claims

    This file and Statement.v are all that a reader must trust.  The rule is this project's own
    and is not in the paper.  Steps and symbols are those of proofs_notes/bucket-rule.md.
    Services [j], [k], items [i] and requests [q] count from 0, and levels [l] from 1. *)
From Coq Require Import Reals.
From JRP Require Import Statement.
Open Scope bool_scope.
Open Scope R_scope.

(** The lowest [k < n] with [p k], or [n] if there is none. *)
Fixpoint lowest (n : nat) (p : nat -> bool) : nat :=
  match n with O => O | S m => if p O then O else S (lowest m (fun k => p (S k))) end.

(** A service has a time and a level, and finds the ripening time of each item's lot. *)
Record bucket_service := { service_time : R; service_level : nat; ripening_time : nat -> R }.
(** A run has the services [service_at 0], ..., [service_at (services - 1)]. *)
Record bucket_run := { services : nat; service_at : nat -> bucket_service }.

(** The state before service [k].  A request's [turn] is the number of the service that served
    it, or [k] if none has.  The batch (j, i) consists of the requests of item [i] whose turn
    is [j].  So (k, i) is the item's lot, with the requests yet to arrive, whose delay is 0.
    A served batch is live up to its [ending], which is its expiry unless a service ended it
    sooner.  An alarm is kept by each request that was in the lot when the alarm was set. *)
Record bucket_state := {
  turn : nat -> nat;
  ghost_level : nat -> nat;             (* of the batches that service [j] served *)
  ending : nat -> nat -> R;             (* of the served batch (j, i) *)
  alarm : nat -> nat -> option R;       (* of level [l], kept by request [q] *)
  poured_when_emptied : nat -> R }.     (* what had entered bucket [l] when it was last emptied *)

Section Rule.
Context {X : instance}.

(** The numbers p_l and c_l, with p_0 = infinity and sigma_0 = 0, and a batch's share. *)
Definition ripe_height (l : nat) : R := delta l / 3.
Definition capacity (l : nat) : R := 8 / 9 * (sigma l - if l =? 1 then 0 else sigma (l - 1)).
Definition share (l : nat) (w mass : R) : R :=
  Rmax 0 ((if l =? 1 then mass else Rmin mass (ripe_height (l - 1) * w)) - ripe_height l * w).

Section BeforeService.
Variables (k : nat) (st : bucket_state).

(** ** Masses and buckets at a time [u].  The clock of a batch stops when the batch ends. *)
Definition in_batch j i q : bool := (turn st q =? j) && (item q =? i).
Definition clock j i u : R := if j <? k then Rmin u (ending st j i) else u.
Definition batch_mass j i u : R := sum requests (in_batch j i) (fun q => delay q (clock j i u)).
Definition poured l u : R :=
  sum (S k) all (fun j => sum items all (fun i => share l (weight i) (batch_mass j i u))).
Definition bucket l u : R := poured l u - poured_when_emptied st l.

(** ** Step 2.  A ghost is still live at its expiry, because step 6 comes last. *)
Definition live q u : Prop := (turn st q < k)%nat -> u <= ending st (turn st q) (item q).
Definition fires l u : Prop := is_level l /\
  (capacity l <= bucket l u \/ exists q, (q < requests)%nat /\ live q u /\ alarm st l q = Some u).

(** ** The service [s] *)
Variable s : bucket_service.
Local Notation t := (service_time s).
Local Notation l := (service_level s).
(** Step 1: a request that arrives at [t] is in the lot. *)
Definition in_lot i q : bool := in_batch k i q && leq (arrival q) t.
Definition lot_mass i u : R := sum requests (in_lot i) (fun q => delay q u).
(** Step 4.  Item [i] is [unripe] if it has a lot and that lot is not ripe. *)
Definition ripe i : bool := leq (ripe_height l * weight i) (lot_mass i t).
Definition unripe i : bool := any requests (in_lot i) && negb (ripe i).
(** Step 5.  A lot is taken if the prefix of the sorted list that ends with it is light enough. *)
Definition sorted_up_to i i' : bool :=
  if Req_EM_T (ripening_time s i') (ripening_time s i)
  then lowest requests (in_lot i') <=? lowest requests (in_lot i)
  else leq (ripening_time s i') (ripening_time s i).
Definition prefix_weight i : R := sum items (fun i' => unripe i' && sorted_up_to i i') weight.
Definition taken i : bool := unripe i && leq (delta l * prefix_weight i) (sigma l).
Definition ordered q : bool := in_lot (item q) q && (ripe (item q) || taken (item q)).
(** The state after steps 3 to 6. *)
Definition after_service : bucket_state := {|
  turn q := if (turn st q =? k) && negb (ordered q) then S k else turn st q;
  ghost_level j := if j =? k then l else ghost_level st j;
  ending j i :=
    if j =? k then (if taken i then ripening_time s i else t)
    else if ghost_level st j <=? l then Rmin t (ending st j i) else ending st j i;
  alarm m q :=
    if (m =? l) && in_lot (item q) q && negb (ordered q) then Some (ripening_time s (item q))
    else if m <=? l then None else alarm st m q;
  poured_when_emptied m := if m <=? l then poured m t else poured_when_emptied st m |}.
End BeforeService.

(** ** Runs *)
Section Run.
Variable history : nat -> bucket_service.
Fixpoint state_before (k : nat) : bucket_state :=
  match k with
  | O => {| turn _ := O; ghost_level _ := O; ending _ _ := 0; alarm _ _ := None;
            poured_when_emptied _ := 0 |}
  | S j => after_service j (state_before j) (history j)
  end.
(** Some level fires at the time [u], which is later than the first [k] services. *)
Definition service_is_called k u : Prop :=
  (forall j, (j < k)%nat -> service_time (history j) < u) /\ exists l, fires k (state_before k) l u.
(** Service [k] is what the rule does.  A ripening time that the rule does not need is 0. *)
Record follows_rule k : Prop := {
  time_is_earliest : earliest (service_is_called k) (service_time (history k));
  level_fires : fires k (state_before k) (service_level (history k)) (service_time (history k));
  level_is_highest : forall l,
    fires k (state_before k) l (service_time (history k)) -> (l <= service_level (history k))%nat;
  ripening_is_earliest : forall i, let st := state_before k in let s := history k in
    if unripe k st s i
    then earliest (fun u => ripe_height (service_level s) * weight i <= lot_mass k st s i u)
                  (ripening_time s i)
    else ripening_time s i = 0 }.
End Run.

(** Every service follows the rule, and nothing fires after the last. *)
Definition is_bucket_run (run : bucket_run) : Prop :=
  (forall k, (k < services run)%nat -> follows_rule (service_at run) k) /\
  (forall u, ~ service_is_called (service_at run) (services run) u).
Definition last_state run : bucket_state := state_before (service_at run) (services run).
Definition bucket_schedule run : schedule := {|
  orders := services run;
  order_time k := service_time (service_at run k);
  order_level k := service_level (service_at run k);
  order_of := turn (last_state run) |}.
(** The number b_q, and the mass B(t) that has been gained by the time [t]. *)
Definition certificate run q : R :=
  delay q (ending (last_state run) (turn (last_state run) q) (item q)).
Definition gained run t : R := sum requests all (fun q =>
  delay q (clock (services run) (last_state run) (turn (last_state run) q) (item q) t)).

(** What a schedule has paid up to and including [t]; for the rule this is R(t).
    A request whose order has the number [orders z] or more is never served. *)
Definition served_by z t q : bool :=
  (order_of z q <? orders z) && leq (order_time z (order_of z q)) t.
Definition delay_until z t : R := sum requests all (fun q =>
  delay q (if served_by z t q then order_time z (order_of z q) else t)).
Definition paid_until (price : nat -> (nat -> bool) -> R) z t : R :=
  sum (orders z) (fun o => leq (order_time z o) t)
    (fun o => price (order_level z o) (fun q => order_of z q =? o)) + delay_until z t.
Definition level_price l A : R := (if any requests A then sigma l else 0) + delta l * weight_of A.

(** ** Concave prices.  Here an order of weight [x] costs [f x], whatever its level. *)
Record levels_fit (f : R -> R) (D : R) : Prop := {
  f_nonnegative : 0 <= f 0;
  f_monotone : forall x y, 0 <= x <= y -> f x <= f y;
  f_concave : forall x y a, 0 <= x -> 0 <= y -> 0 <= a <= 1 ->
    a * f x + (1 - a) * f y <= f (a * x + (1 - a) * y);
  D_at_least_1 : 1 <= D;
  f_below_levels : forall A l, any requests A = true -> is_level l ->
    f (weight_of A) <= level_price l A;
  a_level_below_D_f : forall A, any requests A = true ->
    exists l, is_level l /\ level_price l A <= D * f (weight_of A) }.
Definition price (f : R -> R) A : R := if any requests A then f (weight_of A) else 0.
Definition spent f z t : R := paid_until (fun _ => price f) z t.
Definition total_cost f z : R :=
  sum (orders z) all (fun o => price f (fun q => order_of z q =? o))
  + sum requests all (fun q => delay q (order_time z (order_of z q))).
Definition never_early z : Prop := forall q, (q < requests)%nat ->
  (order_of z q < orders z)%nat -> arrival q <= order_time z (order_of z q).
Definition serves_all z : Prop := forall q, (q < requests)%nat -> (order_of z q < orders z)%nat.

(** ** The guard, given the schedule that the heuristic makes alone and the run of the rule *)
Section Guard.
Variables (f : R -> R) (K : R) (heuristic : schedule) (run : bucket_run).
(** P(t), and the test H(t) <= K LB(t). *)
Definition price_of_all t : R := price f (fun q => leq (arrival q) t).
Definition passes t : bool := leq (spent f heuristic t) (K * Rmax (gained run t) (price_of_all t)).
(** A test at [t] orders request [q], unless an earlier test has. *)
Definition covers t q : bool := served_by (if passes t then heuristic else bucket_schedule run) t q.
Definition orders_at z t : Prop := exists q,
  (q < requests)%nat /\ (order_of z q < orders z)%nat /\ order_time z (order_of z q) = t.

(** The tests are at the times [test 1], ..., [test tests], and [test 0] is the start. *)
Variables (tests : nat) (test : nat -> R).
Definition waits_after k q : bool := negb (any (S k) (fun j => covers (test j) q)).
Definition delay_since k u : R :=
  sum requests (waits_after k) (fun q => delay q u - delay q (test k)).
Definition test_is_called k u : Prop := test k < u /\
  (orders_at heuristic u \/ orders_at (bucket_schedule run) u \/
   0 < price_of_all u <= delay_since k u).
Record is_guard_run : Prop := {
  start_is_first : forall q, (q < requests)%nat -> test 0 < arrival q;
  test_is_earliest : forall k, (k < tests)%nat -> earliest (test_is_called k) (test (S k));
  no_further_test : forall u, ~ test_is_called tests u }.
Definition guard_schedule : schedule := {|
  orders := S tests; order_time := test; order_level _ := 1%nat;
  order_of q := lowest (S tests) (fun k => covers (test k) q) |}.
End Guard.
End Rule.

(** * The claims *)
Definition bucket_runs_exist : Prop := forall X : instance,
  valid X -> unbounded X -> exists run, is_bucket_run run.
Definition bucket_runs_are_unique : Prop := forall (X : instance) run run',
  is_bucket_run run -> is_bucket_run run' -> services run = services run' /\
  forall k, (k < services run)%nat -> service_at run k = service_at run' k.

(** Theorem 1, with the constant [c]. *)
Definition bucket_rule_guarantees (c : R) : Prop := forall (X : instance) run,
  valid X -> unbounded X -> is_bucket_run run ->
  let B := sum requests all (certificate run) in
  feasible (bucket_schedule run) /\ (services run <= requests)%nat /\
  (forall t, paid_until level_price (bucket_schedule run) t <= c * gained run t) /\
  cost (bucket_schedule run) <= c * B /\
  (forall z, feasible z -> B <= cost z).
(** Theorem 1 for a concave price. *)
Definition bucket_rule_guarantees_concave (c : R) : Prop := forall (X : instance) f D run z,
  valid X -> unbounded X -> levels_fit f D -> is_bucket_run run -> never_early z -> serves_all z ->
  total_cost f (bucket_schedule run) <= c * D * total_cost f z.

(** Theorem 2, where [c] is the constant of Theorem 1. *)
Definition guard_guarantees (c : R) : Prop := forall (X : instance) f D K heuristic run,
  valid X -> unbounded X -> levels_fit f D -> 0 < K -> never_early heuristic -> is_bucket_run run ->
  (exists tests test, is_guard_run f K heuristic run tests test) /\
  forall tests test, is_guard_run f K heuristic run tests test ->
    let guard := guard_schedule f K heuristic run tests test in
    never_early guard /\ serves_all guard /\
    (forall z, never_early z -> serves_all z ->
       total_cost f guard <= (K + c + 1) * D * total_cost f z) /\
    (serves_all heuristic -> total_cost f guard <= (2 + c / K) * total_cost f heuristic) /\
    ((forall k, (1 <= k <= tests)%nat -> passes f K heuristic run (test k) = true) ->
     serves_all heuristic /\ forall q, (q < requests)%nat ->
       test (order_of guard q) = order_time heuristic (order_of heuristic q)).
