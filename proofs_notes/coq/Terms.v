(** * The terms of the paper's lemmas

    The claims of Statement.v need nothing from this file.  It defines the further words that the
    paper's statements 6 to 25 use, and holds no proof. *)
From Coq Require Import Reals List.
From JRP Require Export Statement.

(** A partial run is a list of services that the algorithm makes on a valid instance: the whole
    run, or any initial part of it.  A section that begins with
    [Context {X : instance} {partial : partial_run}] speaks of an arbitrary one, called [run]. *)
Existing Class valid.
Class partial_run {X : instance} := {
  run : list service;
  instance_valid :> valid X;
  run_prescribed : forall k, (k < length run)%nat -> prescribed run k
}.

(** ** Abbreviations for the number of services, and for the parts of service [k] *)

Notation services := (length run).
Notation state_at k := (before run k).
Notation time_at k := (time (svc run k)).
Notation trigger_at k := (trigger (svc run k)).
Notation pointer_at k := (pointer (svc run k)).
Notation level_at k := (level (svc run k)).
Notation tau_at k := (tau (svc run k)).
Notation triggering_at k := (triggering (state_at k) (svc run k)).
Notation eligible_at k := (eligible (state_at k) (svc run k)).
Notation serves_at k := (serves (state_at k) (svc run k)).
Notation room_at k i := (room (state_at k) (svc run k) i).
Notation demand_at k i := (demand (state_at k) (svc run k) i (tau_at k)).
Notation full_at k i := (full (state_at k) (svc run k) i (tau_at k)).

Section Terms.
Context {X : instance} {partial : partial_run}.

(** The shared cost of the level of service [k], which is also its budget. *)
Definition sigma_at k : R := sigma (level_at k).

(** ** Definition 4: the kinds of service, at the end of [run] *)

(** A service is linked if another points to it, and a head if it is primary or an upgrade. *)
Definition linked j : bool := any services (fun k => points_to run k j).
Definition head j : bool := primary run j || upgrades run j.
Definition normal j : bool := negb (head j) && linked j.
Definition tail j : bool := negb (head j) && negb (linked j).

(** ** Definition 11: the costs of one service *)

(** An empty service has no shared cost.  The investment is defined in Statement.v. *)
Definition shared_cost k : R := if any requests (serves_at k) then sigma_at k else 0.
Definition triggering_delay k : R := load (state_at k) (level_at k) (time_at k).
Definition charged_cost k : R := shared_cost k + triggering_delay k + investment run k.

(** The charged cost of all services of one kind. *)
Definition charged (kind : nat -> bool) : R := sum services kind charged_cost.

(** The time [u] lies in the investment interval of service [k]. *)
Definition during k (u : R) : Prop := time_at k <= u <= tau_at k.
End Terms.
