(** * The tests on a record's instance and levels

    If they pass, the instance is valid and its delays are unbounded. *)
From JRP Require Export checker.Delays checker.Levels.
From JRP Require Import reductions.Distortion.

Section Instances.
Context {D : record}.

(** The twins of the instance's parts. *)
Definition sigmaQ l : Q := fst (nth (l - 1) stated_levels (0, 0)%Q).
Definition deltaQ l : Q := snd (nth (l - 1) stated_levels (0, 0)%Q).
Definition itemQ q : nat := stated_item (nth_request q).
Definition arrivalQ q : Q := stated_arrival (nth_request q).
Definition delayQ q (t : Q) : reading :=
  penaltyQ (stretches (nth_request q)) (final_slope (nth_request q)) (arrivalQ q) t.
Definition lightestQ : Q := leastQ (map nth_weight (seq 0 item_count)).

(** The weight of the lightest item is the same over the reals. *)
Lemma lightest_real : Q2R lightestQ = least (map weight (seq 0 items)).
Proof. unfold lightestQ. now rewrite least_real, map_map. Qed.

(** ** The tests *)

(** The cost has a line, and its lines are not negative and not 0.  Every weight is positive.
    Every request has an item, and a delay of the allowed form. *)
Definition line_ok (a : lineQ) : bool :=
  leqQ 0 (fst a) && leqQ 0 (snd a) && lessQ 0 (addQ (fst a) (snd a)).
Definition cost_ok : bool := negb (length cost_lines =? 0) && forallb line_ok cost_lines.
Definition weights_ok : bool := lessQ 0 lightestQ.
Definition request_ok q : bool :=
  (itemQ q <? item_count) && stretches_ok (stretches (nth_request q)) (final_slope (nth_request q)).
Definition requests_ok : bool := every request_count request_ok.

(** The stated levels are those of the reduction. *)
Definition due_levels : list lineQ := levels_forQ lightestQ cost_lines.
Definition levels_ok : bool := same_lines stated_levels due_levels.

(** ** What they show *)

(** The cost is one that Theorem 1 allows. *)
Lemma cost_sound : cost_ok = true -> proper (map real_line cost_lines).
Proof.
  unfold cost_ok. as_prop. intros [Hsome Hlines]. split; [now destruct cost_lines|].
  intros a (b & <- & Hb) % in_map_iff. rewrite forallb_forall in Hlines.
  apply Hlines in Hb. unfold line_ok in Hb. to_real in Hb. as_prop in Hb.
  unfold value_at. simpl. lra.
Qed.

(** The stated levels are those of the reduction over the reals. *)
Lemma levels_sound : levels_ok = true -> map real_line stated_levels
  = levels_for (least (map weight (seq 0 items))) (map real_line cost_lines).
Proof. intros Hsame % same_lines_sound. now rewrite <- lightest_real, <- levels_for_real. Qed.

Hypothesis Hrequests : requests_ok = true.

(** The first part of the test on a request is about its item. *)
Lemma item_in_range q : (q < request_count)%nat -> (itemQ q < item_count)%nat.
Proof. intros Hq % (every_true _ _ Hrequests). unfold request_ok in Hq. now as_prop in Hq. Qed.

(** The second part is about its delay. *)
Lemma delay_allowed q : (q < request_count)%nat ->
  stretches_ok (stretches (nth_request q)) (final_slope (nth_request q)) = true.
Proof. intros Hq % (every_true _ _ Hrequests). unfold request_ok in Hq. now as_prop in Hq. Qed.

(** [delayQ] is a reading of the real delay. *)
Lemma delay_real q t : (q < request_count)%nat -> reads (delayQ q t) (delay q) t.
Proof. intros Hq. now apply penalty_real, delay_allowed. Qed.

(** The delays are unbounded. *)
Lemma delays_unbounded : unbounded (instance_of D).
Proof.
  intros q x Hq. destruct (penalty_unbounded _ x _ (delay_allowed q Hq)) as [wait Hwait].
  exists (wait + arrival q). simpl. eapply Rle_trans; [exact Hwait|]. right. f_equal. lra.
Qed.

(** The items and requests are as Theorem 2 assumes. *)
Lemma requests_sound :
  weights_ok = true -> valid_requests (instance_of D) (least (map weight (seq 0 items))).
Proof.
  unfold weights_ok. to_real. as_prop. rewrite lightest_real. intros Hpositive. split.
  - exact Hpositive.
  - intros i Hi. apply least_le, in_map, in_seq. lia.
  - exact item_in_range.
  - intros q t Hq Hearly. simpl in *. apply penalty_zero; [now apply delay_allowed | lra].
  - intros q t u Hq Horder. apply penalty_monotone; [now apply delay_allowed | lra].
  - intros q _. apply (penalty_continuous _ _ (fun t => t - _)), (continuity_minus id).
    + apply derivable_continuous, derivable_id.
    + now apply continuity_const.
Qed.

(** So the instance is valid, since the reduction gives valid levels. *)
Lemma instance_sound :
  cost_ok = true -> weights_ok = true -> levels_ok = true -> valid (instance_of D).
Proof.
  intros Hcost % cost_sound Hweights % requests_sound Hlevels % levels_sound.
  destruct (reduction_valid _ _ _ Hweights Hcost) as [Hvalid _]. rewrite <- Hlevels in Hvalid.
  assert (Hnth : forall n, nth n (map real_line stated_levels) (Line 0 0)
                           = real_line (nth n stated_levels (0, 0)%Q)).
  { intros n. rewrite <- zero_real. apply (map_nth real_line _ (0, 0)%Q). }
  destruct Hvalid as [Hsome Hfirst Hdoubles Hhalves Hlast Hweight Hitem Hzero Hmonotone Hcont].
  cbn [L sigma delta with_levels] in Hsome, Hfirst, Hdoubles, Hhalves, Hlast.
  rewrite map_length in *. rewrite Hnth in Hfirst, Hlast. split; try assumption.
  - intros l Hl % Hdoubles. now rewrite !Hnth in Hl.
  - intros l Hl % Hhalves. now rewrite !Hnth in Hl.
Qed.
End Instances.
