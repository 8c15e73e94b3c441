(** * What a state remembers

    Each part of the state before service [k] is described in terms of the earlier services.
    These facts only unfold [after_service]: they hold whether or not the services follow the
    rule.  The later files use them in place of the definition. *)
From JRP Require Export bucket.Heights.

(** The first [N] services of a run.  Every lemma is about such an initial part, so that it also
    serves to show that a run exists.  Coq supplies the initial part by itself. *)
Class initial_part {X : instance} := {
  history : nat -> bucket_service;
  N : nat;
  instance_valid : valid X;
  services_follow_rule : forall k, (k < N)%nat -> follows_rule history k }.

(** Short forms for service [k] and the state before it.  They belong to this folder alone. *)
Notation state_at k := (state_before history k).
Notation time_at k := (service_time (history k)).
Notation level_at k := (service_level (history k)).
Notation ripening_at k := (ripening_time (history k)).
Notation lot_at k := (in_lot k (state_at k) (history k)).
Notation lot_mass_at k := (lot_mass k (state_at k) (history k)).
Notation ripe_at k := (ripe k (state_at k) (history k)).
Notation unripe_at k := (unripe k (state_at k) (history k)).
Notation taken_at k := (taken k (state_at k) (history k)).
Notation ordered_at k := (ordered k (state_at k) (history k)).
(** The service that serves request [q], or [N] if none of the first [N] does. *)
Notation turn_of := (turn (state_at N)).

Section States.
Context {X : instance} {Part : initial_part}.

(** No service strictly between the services [j] and [k] has level [l] or more. *)
Definition quiet l j k : Prop := forall b, (j < b < k)%nat -> (level_at b < l)%nat.

(** ** Turns *)

(** No turn lies beyond the coming service. *)
Lemma turn_le k q : (turn (state_at k) q <= k)%nat.
Proof. induction k as [|k IH]; simpl; [lia|]. destruct (_ && _); lia. Qed.

(** An earlier state knows a request's turn as far as it has come. *)
Lemma earlier_turn k k' q : (k <= k')%nat ->
  turn (state_at k) q = Nat.min k (turn (state_at k') q).
Proof.
  intros Hle. induction Hle as [|k' Hle IH]; [pose proof (turn_le k q); lia|].
  simpl. destruct (_ && _) eqn:Hwaits; [|exact IH]. as_prop in Hwaits. lia.
Qed.

(** The lot of item [i] at service [k]. *)
Lemma lot_iff k i q : (k <= N)%nat ->
  lot_at k i q = true <-> (k <= turn_of q)%nat /\ item q = i /\ arrival q <= time_at k.
Proof.
  intros Hk. unfold in_lot, in_batch. as_prop. rewrite (earlier_turn k N q Hk). intuition lia.
Qed.

(** A request's turn is the service that orders it. *)
Lemma ordered_iff k q : (k < N)%nat -> ordered_at k q = true <-> turn_of q = k.
Proof.
  intros Hk. pose proof (earlier_turn (S k) N q Hk) as Hnext.
  cbn [state_before turn after_service] in Hnext. destruct (ordered_at k q) eqn:Hordered.
  - rewrite andb_false_r in Hnext. unfold ordered, in_lot, in_batch in Hordered.
    as_prop in Hordered. intuition lia.
  - rewrite andb_true_r in Hnext. destruct (Nat.eqb_spec (turn (state_at k) q) k); intuition lia.
Qed.

(** Service [k] serves the ripe and the taken lots. *)
Lemma turn_iff k q : (k < N)%nat -> turn_of q = k <->
  lot_at k (item q) q = true /\ (ripe_at k (item q) = true \/ taken_at k (item q) = true).
Proof. intros Hk. rewrite <- (ordered_iff k q Hk). unfold ordered. now as_prop. Qed.

(** ** Endings *)

(** A ghost has the level of the service that took it. *)
Lemma ghost_level_eq j k : (j < k)%nat -> ghost_level (state_at k) j = level_at j.
Proof.
  induction k as [|k IH]; intros Hj; [lia|]. simpl.
  destruct (Nat.eqb_spec j k) as [-> | Hother]; [reflexivity | apply IH; lia].
Qed.

(** When batch (j, i) ends if no later service ends it. *)
Definition expiry j i : R := if taken_at j i then ripening_at j i else time_at j.

(** A served batch ends at its expiry, or at the next service of its level or more. *)
Lemma ending_iff j k i u : (j < k)%nat -> u <= ending (state_at k) j i <->
  u <= expiry j i /\ forall b, (j < b < k)%nat -> (level_at j <= level_at b)%nat -> u <= time_at b.
Proof.
  intros Hj. induction Hj as [|k Hj IH]; cbn [state_before ending after_service].
  - rewrite Nat.eqb_refl. fold (expiry j i). split; [split; [easy | lia] | easy].
  - destruct (Nat.eqb_spec j k); [lia|]. rewrite ghost_level_eq by lia. split.
    + intros Hu. assert (Hold : u <= ending (state_at k) j i) by (destruct (_ <=? _); minmax).
      apply IH in Hold as [Hexpiry Hearlier]. split; [exact Hexpiry|]. intros b Hb Hlevel.
      destruct (Nat.eq_dec b k) as [-> | Hother]; [|apply Hearlier; lia].
      rewrite leb_correct in Hu by exact Hlevel. minmax.
    + intros [Hexpiry Hall]. assert (Hold : u <= ending (state_at k) j i).
      { apply IH. split; [exact Hexpiry|]. intros b Hb. apply Hall. lia. }
      destruct (Nat.leb_spec (level_at j) (level_at k)); [|exact Hold].
      apply Rmin_glb; [apply Hall; lia | exact Hold].
Qed.

(** ** Alarms *)

(** Request [q] is in a lot that service [j] leaves waiting, and so gives an alarm. *)
Definition left_at j q : Prop := lot_at j (item q) q = true /\ ordered_at j q = false.

(** An alarm comes from the last service of its level or more. *)
Lemma alarm_origin k l q u : alarm (state_at k) l q = Some u -> exists j,
  (j < k)%nat /\ level_at j = l /\ quiet l j k /\ left_at j q /\ ripening_at j (item q) = u.
Proof.
  induction k as [|k IH]; simpl; [easy|]. destruct (_ && _) eqn:Hset.
  - intros [= Hu]. as_prop in Hset. exists k. unfold quiet, left_at. intuition lia.
  - destruct (Nat.leb_spec l (level_at k)) as [_ | Hlower]; [easy|].
    intros (j & Hj & Hlevel & Hquiet & Hleft)%IH. exists j. repeat split; try easy; try apply Hleft.
    + lia.
    + intros b Hb. destruct (Nat.eq_dec b k) as [-> | Hother]; [exact Hlower | apply Hquiet; lia].
Qed.

(** An alarm stays until the next service of its level or more. *)
Lemma alarm_stays j k q : (j < k)%nat -> left_at j q -> quiet (level_at j) j k ->
  alarm (state_at k) (level_at j) q = Some (ripening_at j (item q)).
Proof.
  intros Hj [Hlot Hwaits]. induction Hj as [|k Hj IH]; intros Hquiet; simpl.
  - now rewrite Nat.eqb_refl, Hlot, Hwaits.
  - pose proof (Hquiet k ltac:(lia)) as Hlower.
    destruct (Nat.eqb_spec (level_at j) (level_at k)); [lia|].
    rewrite leb_correct_conv by exact Hlower. apply IH. intros b Hb. apply Hquiet. lia.
Qed.
End States.
