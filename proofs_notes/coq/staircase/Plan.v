(** * The plan of the staircase

    Source: "The plan" in proofs_notes/lower-bound.md.  The plan lists the services that the
    algorithm is to make, one in each slot.  A round has four services of each level below the
    height, and then two of the height.  The last round has two more of the height, and then one
    of the level above.  This file is about whole numbers only. *)
From Coq Require Import Arith Lia.
(** With this library, the arithmetic tactic [lia] also knows division by a constant. *)
From Coq Require Export ZifyNat.

(** The height is the m of the notes.  Rounds count from 0, so their R is [last_round + 1]. *)
Class shape := { height : nat; last_round : nat; height_at_least_two : 2 <= height }.

Section Plan.
Context {size : shape}.
Let Hheight := height_at_least_two.

(** ** Slots and rounds *)

(** The number of services in each round but the last. *)
Definition round_length : nat := 4 * height - 2.

(** The slot with which round [r] starts. *)
Definition first_slot (r : nat) : nat := r * round_length.

(** The slot of the very last service. *)
Definition last_slot : nat := first_slot last_round + 4 * height.

(** The round that slot [j] belongs to. *)
Definition round (j : nat) : nat := Nat.min (j / round_length) last_round.

(** The number of slots of its round that come before slot [j]. *)
Definition place (j : nat) : nat := j - first_slot (round j).

(** Round [r] has started by slot [j] just if [j] is in that round or in a later one. *)
Lemma round_started r j : r <= last_round -> (first_slot r <= j <-> r <= round j).
Proof.
  intros Hr. unfold first_slot, round.
  assert (Hlength : round_length <> 0) by (unfold round_length; lia).
  pose proof (Nat.div_mod j round_length Hlength) as Hdivision.
  pose proof (Nat.mod_upper_bound j round_length Hlength) as Hremainder.
  revert Hdivision Hremainder.
  generalize (j / round_length) (j mod round_length). nia.
Qed.

(** A slot is its round's first slot plus its place, and only the last round is long. *)
Lemma slot_in_round j :
  j = first_slot (round j) + place j /\ round j <= last_round /\
  (round j < last_round -> place j < 4 * height - 2).
Proof.
  assert (Hround : round j <= last_round) by apply Nat.le_min_r.
  pose proof (round_started (round j) j) as Hthis_round.
  pose proof (round_started (S (round j)) j) as Hnext_round.
  unfold place, first_slot, round_length in *. lia.
Qed.

(** An earlier slot is in the same round, or in an earlier round, which is not the last. *)
Lemma earlier_slot k j : k <= j ->
  (round k = round j /\ place j = place k + (j - k)) \/
  (round k < round j /\ place k < 4 * height - 2 /\ place j < j - k).
Proof.
  intros Hk_earlier.
  pose proof (slot_in_round k) as Hk_slot. pose proof (slot_in_round j) as Hj_slot.
  pose proof (round_started (round k) j) as Hk_round_by_j.
  pose proof (round_started (round j) k) as Hj_round_by_k.
  destruct (Nat.eq_dec (round k) (round j)) as [Hsame | Hother].
  - rewrite Hsame in Hk_slot. lia.
  - lia.
Qed.

(** The next slot goes on with the round, or starts the next round. *)
Lemma next_slot j :
  (round (S j) = round j /\ place (S j) = S (place j)) \/
  (round (S j) = S (round j) /\ place (S j) = 0 /\ place j = 4 * height - 3).
Proof.
  destruct (earlier_slot j (S j)) as [Hsame_round | Hnew_round]; [lia | lia | right].
  pose proof (slot_in_round j) as Hthis_slot. pose proof (slot_in_round (S j)) as Hfollowing_slot.
  unfold first_slot, round_length in *.
  assert (Hone_round_on : round (S j) = S (round j)) by nia.
  rewrite Hone_round_on in Hfollowing_slot. lia.
Qed.

(** The last slot is the only one at the place [4 * height]. *)
Lemma place_range j :
  (j < last_slot <-> place j < 4 * height) /\ (j = last_slot <-> place j = 4 * height).
Proof.
  pose proof (slot_in_round j) as Hj_slot.
  pose proof (round_started last_round j) as Hlast_round_started. unfold last_slot.
  destruct (Nat.eq_dec (round j) last_round) as [Hin_last | Hin_other].
  - rewrite Hin_last in Hj_slot. lia.
  - lia.
Qed.

(** The last slot is in the last round. *)
Lemma round_of_last_slot : round last_slot = last_round.
Proof.
  pose proof (slot_in_round last_slot) as Hslot. pose proof (place_range last_slot) as Hrange. lia.
Qed.

(** The slot [p] places after the start of round [r] has that round and that place. *)
Lemma round_and_place r p : r <= last_round -> p < round_length ->
  round (first_slot r + p) = r /\ place (first_slot r + p) = p.
Proof.
  intros Hr Hp.
  assert (Hin_round : round (first_slot r + p) = r).
  { unfold round, first_slot. rewrite Nat.div_add_l, Nat.div_small; lia. }
  unfold place. rewrite Hin_round. lia.
Qed.

(** Slot 0 is in round 0. *)
Lemma round_at_start : round 0 = 0.
Proof. apply (round_and_place 0 0); unfold round_length; lia. Qed.

(** ** The planned services *)

(** The level of the service in slot [j]. *)
Definition planned_level (j : nat) : nat := S (place j / 4).

(** It is triggered at the level of the round's previous service, or at 1 if there is none. *)
Definition planned_trigger (j : nat) : nat := S ((place j - 1) / 4).

(** It points to the round's previous service, if there is one. *)
Definition planned_pointer (j : nat) : option nat := if place j =? 0 then None else Some (j - 1).

(** Every service but the last has a level up to the height. *)
Lemma planned_level_range j : j < last_slot -> 1 <= planned_level j <= height.
Proof. pose proof (place_range j) as Hrange. unfold planned_level. lia. Qed.

(** The last service has the level above the height. *)
Lemma last_planned_level : planned_level last_slot = S height.
Proof. pose proof (place_range last_slot) as Hrange. unfold planned_level. lia. Qed.

(** No service is triggered above the height, or above its own level. *)
Lemma planned_trigger_range j : j <= last_slot ->
  1 <= planned_trigger j <= height /\ planned_trigger j <= planned_level j.
Proof. pose proof (place_range j) as Hrange. unfold planned_trigger, planned_level. lia. Qed.

(** Within a round, the next service points to this one and is triggered at its level.  A round
    ends at the height, and the next one starts with a primary service. *)
Lemma next_slot_planned j :
  (round (S j) = round j /\ planned_pointer (S j) = Some j /\
   planned_trigger (S j) = planned_level j) \/
  (round (S j) = S (round j) /\ planned_pointer (S j) = None /\
   planned_trigger (S j) = 1 /\ planned_level j = height).
Proof.
  unfold planned_pointer, planned_trigger, planned_level.
  destruct (next_slot j) as [[Hround ->] | (Hround & -> & Hplace)]; [left | right].
  - now rewrite !Nat.sub_1_r.
  - repeat split; lia.
Qed.

(** The number of services of level [l] before slot [j], for [l] up to the height. *)
Definition made (l j : nat) : nat :=
  (if l <? height then 4 * round j else 2 * round j) + Nat.min 4 (place j - 4 * (l - 1)).

(** [made] does count the services of level [l]. *)
Lemma made_next l j : 1 <= l <= height ->
  made l (S j) = if l =? planned_level j then S (made l j) else made l j.
Proof.
  intros Hl. pose proof (next_slot j) as Hstep. unfold made, planned_level.
  destruct (Nat.ltb_spec l height), (Nat.eqb_spec l (S (place j / 4))); lia.
Qed.

(** The count starts at 0. *)
Lemma made_at_start l : made l 0 = 0.
Proof. unfold made. rewrite round_at_start. now destruct (l <? height). Qed.
End Plan.
