(** * What a record says

    A record is an instance and a list of services, written in rational numbers.  This file says
    which [instance] a record stands for, and what it means that the record is right.  With
    Statement.v and reductions/Definitions.v, it is all that a reader of the checker's theorem
    must trust.  It holds no proof.  [Q] is the rationals, and [Q2R] makes one a real number. *)
From Coq Require Import QArith Reals List.
From JRP Require Export Statement reductions.Definitions.
Import ListNotations.

(** ** The data.  Items, requests and services are numbered from 0. *)

(** A delay rises along its [stretches], each a length and a slope, and then at [final_slope]. *)
Record stated_request := {
  stated_item : nat; stated_arrival : Q; stretches : list (Q * Q); final_slope : Q }.

(** A service has one of the kinds of Definition 4.  It lists what it serves in increasing order. *)
Inductive kind := Primary | Upgrade | Normal | Tail.
Record stated_service := {
  stated_time : Q; stated_level : nat; stated_kind : kind; stated_pointer : option nat;
  stated_tau : Q; stated_served : list nat }.

(** The cost is the least of the [cost_lines].  A line or a level is a pair (sigma, delta). *)
Class record := {
  cost_lines : list (Q * Q);
  stated_levels : list (Q * Q);
  item_count : nat;      nth_weight : nat -> Q;
  request_count : nat;   nth_request : nat -> stated_request;
  service_count : nat;   nth_service : nat -> stated_service
}.

(** ** The instance of a record *)

(** What it costs to [wait].  A negative wait costs 0. *)
Fixpoint penalty (stretches : list (Q * Q)) (final_slope : Q) (wait : R) : R :=
  match stretches with
  | [] => Q2R final_slope * Rmax 0 wait
  | (span, slope) :: later =>
    Q2R slope * Rmin (Rmax 0 wait) (Q2R span) + penalty later final_slope (wait - Q2R span)
  end.

(** A pair (sigma, delta) as a line over the reals. *)
Definition real_line (a : Q * Q) : line := Line (Q2R (fst a)) (Q2R (snd a)).

(** The instance has the record's levels, items and requests. *)
#[export] Instance instance_of (D : record) : instance := {|
  L := length stated_levels;
  sigma l := Q2R (fst (nth (l - 1) stated_levels (0, 0)%Q));
  delta l := Q2R (snd (nth (l - 1) stated_levels (0, 0)%Q));
  items := item_count;
  weight i := Q2R (nth_weight i);
  requests := request_count;
  item q := stated_item (nth_request q);
  arrival q := Q2R (stated_arrival (nth_request q));
  delay q t := let r := nth_request q in
    penalty (stretches r) (final_slope r) (t - Q2R (stated_arrival r)) |}.

(** ** When a record is right *)

(** Definition 4: the kind that service [k] has at the end of the run. *)
Definition kind_of {X : instance} (run : list service) (k : nat) : kind :=
  if primary run k then Primary else if upgrades run k then Upgrade
  else if any (length run) (fun p => points_to run p k) then Normal else Tail.

(** The entry [s] describes service [k] of the run.  [seq 0 n] is the list 0, ..., n - 1. *)
Definition describes {X : instance} (s : stated_service) (run : list service) (k : nat) : Prop :=
  Q2R (stated_time s) = time (svc run k) /\ stated_level s = level (svc run k) /\
  Q2R (stated_tau s) = tau (svc run k) /\ stated_pointer s = pointer (svc run k) /\
  stated_kind s = kind_of run k /\
  stated_served s = filter (serves (before run k) (svc run k)) (seq 0 requests).

(** The levels are those that the reduction of Theorem 1 makes from the cost, the instance is
    valid, and the services are those of the algorithm's run. *)
Definition is_right (D : record) : Prop :=
  let lightest := least (map weight (seq 0 items)) in
  map real_line stated_levels = levels_for lightest (map real_line cost_lines) /\
  valid (instance_of D) /\ unbounded (instance_of D) /\
  exists run, is_run run /\ length run = service_count /\
    forall k, (k < service_count)%nat -> describes (nth_service k) run k.
