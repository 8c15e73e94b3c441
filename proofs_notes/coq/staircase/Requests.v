(** * The items and the requests of the staircase

    Source: "Items" and "Requests" in proofs_notes/lower-bound.md.  Item [(l, k)] is the own item
    of service number [k] of level [l].  Here [k] counts from 0, and in the notes from 1.
    A request is described by its [cohort], the round with which it arrives, and by the [tier]
    [l] and the [rank] [k] of its item.  This file gives the items and the requests numbers. *)
From Coq Require Import Arith Lia List.
From JRP Require Export staircase.Plan.

Section Requests.
Context {size : shape}.
Let Hheight := height_at_least_two.

(** ** Items *)

(** The number of the item [(l, k)]. *)
Definition item_number (l k : nat) : nat := (l - 1) + k * height.

(** The items' numbers are below this one.  An item that nobody requests plays no part. *)
Definition item_count : nat := (4 * last_round + 5) * height.

(** The level that item number [i] belongs to. *)
Definition item_tier (i : nat) : nat := S (i mod height).

(** It is at most the height. *)
Lemma item_tier_range i : item_tier i <= height.
Proof. apply Nat.mod_upper_bound. lia. Qed.

(** The number of an item tells its level. *)
Lemma item_tier_of_number l k : 1 <= l <= height -> item_tier (item_number l k) = l.
Proof. intros Hl. unfold item_tier, item_number. rewrite Nat.mod_add, Nat.mod_small; lia. Qed.

(** Different items have different numbers. *)
Lemma item_number_injective l k l' k' : 1 <= l <= height -> 1 <= l' <= height ->
  item_number l k = item_number l' k' -> l = l' /\ k = k'.
Proof.
  intros Hl Hl' Hsame. assert (Htier : l = l').
  { now rewrite <- (item_tier_of_number l k), Hsame, item_tier_of_number. }
  unfold item_number in Hsame. nia.
Qed.

(** ** Requests *)

(** Round [r] brings a request for the item [(l, k)]. *)
Definition is_requested (r l k : nat) : Prop :=
  (r <= last_round /\ 1 <= l < height /\ 4 * r <= k <= 4 * r + 4) \/
  (r = 0 /\ l = height /\ k <= 2 * last_round + 4).

(** The same triples as a list.  A request's number is its position in this list. *)
Definition request_list : list (nat * nat * nat) :=
  flat_map (fun r => list_prod (map (pair r) (seq 1 (height - 1))) (seq (4 * r) 5))
    (seq 0 (S last_round))
  ++ map (pair (0, height)) (seq 0 (2 * last_round + 5)).

(** The list holds the right triples. *)
Lemma in_request_list r l k : In (r, l, k) request_list <-> is_requested r l k.
Proof.
  unfold request_list, is_requested. rewrite in_app_iff, in_flat_map, in_map_iff. split.
  - intros [(r' & Hr & Hin) | (k' & Hsame & Hk)].
    + apply in_prod_iff in Hin as [Hin Hk]. apply in_map_iff in Hin as (l' & Hsame & Hl).
      injection Hsame as -> ->. apply in_seq in Hr, Hl, Hk. lia.
    + injection Hsame as <- <- <-. apply in_seq in Hk. lia.
  - intros [Hlow | (-> & -> & Hk)].
    + left. exists r. split; [|apply in_prod; [apply in_map|]]; apply in_seq; lia.
    + right. exists k. split; [reflexivity | apply in_seq; lia].
Qed.

(** The number of requests, and the description and the item of request number [q]. *)
Definition request_count : nat := length request_list.
Definition cohort (q : nat) : nat := fst (fst (nth q request_list (0, 0, 0))).
Definition tier (q : nat) : nat := snd (fst (nth q request_list (0, 0, 0))).
Definition rank (q : nat) : nat := snd (nth q request_list (0, 0, 0)).
Definition requested_item (q : nat) : nat := item_number (tier q) (rank q).

(** Each request is one of those that [is_requested] describes. *)
Lemma request_described q : q < request_count -> is_requested (cohort q) (tier q) (rank q).
Proof.
  intros Hq. apply in_request_list. unfold cohort, tier, rank.
  rewrite <- !surjective_pairing. now apply nth_In.
Qed.

(** In particular its cohort is a round, and its tier a level up to the height. *)
Lemma request_range q : q < request_count -> cohort q <= last_round /\ 1 <= tier q <= height.
Proof. intros Hq. destruct (request_described q Hq) as [Hlow | Hhigh]; lia. Qed.

(** Its item is counted. *)
Lemma requested_item_known q : q < request_count -> requested_item q < item_count.
Proof.
  intros Hq. unfold requested_item, item_number, item_count.
  destruct (request_described q Hq) as [Hlow | Hhigh]; nia.
Qed.

(** The number of the request that round [r] brings for the item [(l, k)]. *)
Definition request_number (r l k : nat) : nat :=
  let fits q := ((cohort q =? r) && (tier q =? l) && (rank q =? k))%bool in
  match find fits (seq 0 request_count) with Some q => q | None => 0 end.

(** [describes q r l k] says that [q] is that request. *)
Definition describes (q r l k : nat) : Prop :=
  q < request_count /\ cohort q = r /\ tier q = l /\ rank q = k.

(** [request_number] finds the request. *)
Lemma request_number_describes r l k :
  is_requested r l k -> describes (request_number r l k) r l k.
Proof.
  intros Hrequested. unfold request_number, describes.
  destruct (find _ _) as [q|] eqn:Hsearch.
  - apply find_some in Hsearch as [Hq Hfits]. apply in_seq in Hq.
    rewrite !Bool.andb_true_iff, !Nat.eqb_eq in Hfits. lia.
  - apply in_request_list, (In_nth _ _ (0, 0, 0)) in Hrequested as (q & Hq & Hposition).
    apply (fun Hnone => find_none _ _ Hnone q) in Hsearch; [|apply in_seq; now split; [lia|]].
    unfold cohort, tier, rank in Hsearch. rewrite Hposition in Hsearch. simpl in Hsearch.
    now rewrite !Nat.eqb_refl in Hsearch.
Qed.

(** ** The three requests whose delays rise in slot [j] *)

(** The round that brings the requests for the own and the next item of slot [j]. *)
Definition slot_cohort (j : nat) : nat := if planned_level j <? height then round j else 0.

(** The number of earlier services of the level of slot [j]. *)
Definition slot_rank (j : nat) : nat := made (planned_level j) j.

(** The requests for the own item and the next item of slot [j], and the driver of its round. *)
Definition own (j : nat) : nat := request_number (slot_cohort j) (planned_level j) (slot_rank j).
Definition next (j : nat) : nat :=
  request_number (slot_cohort j) (planned_level j) (S (slot_rank j)).
Definition driver (j : nat) : nat := request_number (round j) (height - 1) (4 * round j + 4).

(** The own and the next item are requested, for every service but the last. *)
Lemma own_and_next_described j : j < last_slot ->
  describes (own j) (slot_cohort j) (planned_level j) (slot_rank j) /\
  describes (next j) (slot_cohort j) (planned_level j) (S (slot_rank j)).
Proof.
  intros Hj. pose proof (slot_in_round j) as Hslot. pose proof (place_range j) as Hplace.
  split; apply request_number_describes.
  all: unfold is_requested, slot_cohort, slot_rank, made, planned_level.
  all: destruct (Nat.ltb_spec (S (place j / 4)) height); lia.
Qed.

(** Each round has its driver. *)
Lemma driver_described j : describes (driver j) (round j) (height - 1) (4 * round j + 4).
Proof.
  pose proof (slot_in_round j) as Hslot. apply request_number_describes. left. lia.
Qed.

(** The requests for the own and the next item come with this round or before it. *)
Lemma slot_cohort_arrived j : slot_cohort j <= round j.
Proof. unfold slot_cohort. destruct (planned_level j <? height); lia. Qed.
End Requests.
