(** * The run that a record states, its upgrades and its kinds

    The twins of the definitions in Statement.v that look at several services. *)
From JRP Require Export checker.States.
From JRP Require Import reductions.Lines.

Section Upgrades.
Context {D : record}.

(** ** The stated run *)

(** Service [k] of the record.  An upgrade was triggered by the level below its own. *)
Definition svcQ k : serviceQ := let s := nth_service k in {|
  timeQ := stated_time s;
  triggerQ := match stated_kind s with Upgrade => stated_level s - 1 | _ => stated_level s end;
  pointerQ := stated_pointer s; levelQ := stated_level s; tauQ := stated_tau s |}.

(** The record's services over the reals.  The checker will show that this list is the run. *)
Definition stated_run : list service := map (fun k => real_service (svcQ k)) (seq 0 service_count).

(** The list has as many services as the record. *)
Lemma stated_length : length stated_run = service_count.
Proof. unfold stated_run. now rewrite map_length, seq_length. Qed.

(** Its service [k] is service [k] of the record. *)
Lemma svc_real k : (k < service_count)%nat -> svc stated_run k = real_service (svcQ k).
Proof.
  intros Hk. unfold svc.
  rewrite (nth_indep _ _ (real_service (svcQ 0))) by now rewrite stated_length.
  unfold stated_run. now rewrite (map_nth (fun k => real_service (svcQ k))), seq_nth.
Qed.

(** ** Pointers *)

(** Whether service [k] is primary, and whether it points to service [j]. *)
Definition primaryQ k : bool := match pointerQ (svcQ k) with None => true | _ => false end.
Definition points_toQ k j : bool :=
  match pointerQ (svcQ k) with None => false | Some p => p =? j end.

(** The same services are primary in the stated run. *)
Lemma primary_real k : (k < service_count)%nat -> primaryQ k = primary stated_run k.
Proof. intros Hk. unfold primary. now rewrite svc_real. Qed.

(** For each service, the list of those that point to it.  It is worked out once. *)
Definition pointers_to : nat -> list nat :=
  stored service_count (fun j => members service_count (fun p => points_toQ p j)).

(** Whether one of the first [count] services points to [j].  [links] will be [pointers_to]. *)
Definition linkedQ (links : nat -> list nat) count j : bool :=
  existsb (fun p => p <? count) (links j).

(** The same services are pointed to in the stated run. *)
Lemma linked_real count j : (count <= service_count)%nat -> (j < service_count)%nat ->
  linkedQ pointers_to count j = any count (fun p => points_to stated_run p j).
Proof.
  intros Hcount Hj. unfold linkedQ, pointers_to. rewrite stored_value, search_members by exact Hj.
  apply eq_true_iff_eq. rewrite !any_true. unfold points_to. split; intros (p & Hp & Hpoints).
  - as_prop in Hpoints. exists p. now rewrite svc_real.
  - exists p. rewrite svc_real in Hpoints by lia. as_prop. now split; [lia|].
Qed.

(** ** Witnesses (Definition 5), and the upgrade (Step 2) *)

(** The first arrival among some requests, and the test whether it is no later than [t]. *)
Definition first_arrival (some : list nat) : option Q :=
  match some with [] => None | _ => Some (leastQ (map arrivalQ some)) end.
Definition arrived_by (first : option Q) (t : Q) : bool :=
  match first with None => false | Some a => leqQ a t end.

(** The first of them has arrived just if one of them has. *)
Lemma arrived_by_real some t :
  arrived_by (first_arrival some) t = existsb (fun q => leq (arrival q) (Q2R t)) some.
Proof.
  destruct some as [|q0 others]; [reflexivity|]. cbn [first_arrival arrived_by].
  apply eq_true_iff_eq. rewrite leq_real, least_real, map_map, leq_true, existsb_exists.
  change (fun q => Q2R (arrivalQ q)) with arrival. split.
  - intros Hfirst. assert (Hsome : map arrival (q0 :: others) <> []) by easy.
    apply least_in, in_map_iff in Hsome as (q & Hleast & Hq).
    exists q. now rewrite leq_true, Hleast.
  - intros (q & Hq & Harrived % leq_true).
    eapply Rle_trans; [apply least_le, in_map, Hq | exact Harrived].
Qed.

(** What the witnesses of service [k] have invested.  [sq] is the state before that service, and
    [amounts] holds the investments of the earlier services. *)
Definition witnessedQ links (sq : stateQ) (amounts : nat -> Q) k : Q :=
  let s := svcQ k in
  let first := first_arrival (members request_count (activeQ sq (triggerQ s) (timeQ s))) in
  let witnessQ j :=
    negb (primaryQ j) && (levelQ (svcQ j) =? triggerQ (svcQ j)) && linkedQ links (S k) j
    && (levelQ (svcQ j) =? triggerQ s) && arrived_by first (timeQ (svcQ j)) in
  sumQ k witnessQ amounts.

(** Whether service [k] must be an upgrade. *)
Definition upgradesQ links sq amounts k : bool := let l := triggerQ (svcQ k) in
  negb (primaryQ k) && (l <? length stated_levels)
  && leqQ (sigmaQ (S l)) (witnessedQ links sq amounts k).

(** [sq] and [amounts] hold what the first [k] services of the stated run lead to. *)
Definition up_to_date k (sq : stateQ) (amounts : nat -> Q) : Prop :=
  represents sq (before stated_run k) /\
  forall j, (j < k)%nat -> Q2R (amounts j) = investment stated_run j.

(** The twins have the same witnesses, and these have invested the same amount. *)
Lemma witnessed_real sq amounts k : (k < service_count)%nat -> up_to_date k sq amounts ->
  Q2R (witnessedQ pointers_to sq amounts k) = sum k (witness stated_run k) (investment stated_run).
Proof.
  intros Hk [Hstate Hamounts]. unfold witnessedQ. rewrite sum_real. apply sum_eq. intros j Hj.
  rewrite Hamounts, primary_real, linked_real, arrived_by_real by lia.
  rewrite (members_ext _ _ _ (active_real _ _ Hstate _ _)), search_members.
  unfold witness, normal_at. now rewrite !svc_real by lia.
Qed.

(** So the twins make the same upgrades. *)
Lemma upgrades_real sq amounts k : (k < service_count)%nat -> up_to_date k sq amounts ->
  upgradesQ pointers_to sq amounts k = upgrades stated_run k.
Proof.
  intros Hk Hup_to_date. unfold upgradesQ, upgrades.
  now rewrite leq_real, witnessed_real, primary_real, svc_real.
Qed.

(** ** Kinds (Definition 4) *)

(** The test that the stated kind is the final one. *)
Definition kind_ok links k : bool :=
  let upgraded := negb (levelQ (svcQ k) =? triggerQ (svcQ k)) in
  match stated_kind (nth_service k) with
  | Primary => primaryQ k
  | Upgrade => negb (primaryQ k) && upgraded
  | Normal => negb (primaryQ k) && negb upgraded && linkedQ links service_count k
  | Tail => negb (primaryQ k) && negb upgraded && negb (linkedQ links service_count k)
  end.

(** A service that is prescribed and passes this test has the stated kind. *)
Lemma kind_sound k : (k < service_count)%nat -> prescribed stated_run k ->
  kind_ok pointers_to k = true -> stated_kind (nth_service k) = kind_of stated_run k.
Proof.
  intros Hk Hprescribed. pose proof (rule_level _ _ Hprescribed) as Hlevel.
  rewrite svc_real in Hlevel by exact Hk. cbn [level trigger real_service] in Hlevel.
  assert (Hupgraded : negb (levelQ (svcQ k) =? triggerQ (svcQ k)) = upgrades stated_run k).
  { destruct (upgrades stated_run k); as_prop; lia. }
  unfold kind_ok, kind_of. rewrite Hupgraded, stated_length, primary_real, linked_real by lia.
  destruct (any service_count _), (primary stated_run k), (upgrades stated_run k);
    now destruct (stated_kind (nth_service k)).
Qed.
End Upgrades.
