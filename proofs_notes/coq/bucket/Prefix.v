(** * Step 5 takes the longest prefix that is light enough

    Rule.v says which lots are taken without sorting them.  This file shows that the taken lots
    are a prefix of the sorted list, that their weight W has delta_l W <= sigma_l, and that the
    next lot would break this bound. *)
From JRP Require Export bucket.Batches.

Section Prefix.
Context {X : instance} {Part : initial_part}.
Let Hvalid := instance_valid.
Variable k : nat.
Hypothesis Hk : (k < N)%nat.

(** ** The order of the lots *)

(** The lot of item [i] stands no later in the list than that of item [i']. *)
Definition precedes i i' : Prop := sorted_up_to k (state_at k) (history k) i' i = true.

(** The lots are sorted by ripening time, and then by their lowest request number. *)
Lemma precedes_iff i i' : precedes i i' <->
  ripening_at k i < ripening_at k i' \/
  ripening_at k i = ripening_at k i' /\
  (lowest requests (lot_at k i) <= lowest requests (lot_at k i'))%nat.
Proof. unfold precedes, sorted_up_to. destruct Req_EM_T; as_prop; intuition lra. Qed.

(** Any two lots can be compared. *)
Lemma precedes_total i i' : precedes i i' \/ precedes i' i.
Proof.
  rewrite !precedes_iff.
  pose proof (Rtotal_order (ripening_at k i) (ripening_at k i')) as Htimes.
  pose proof (Nat.le_ge_cases (lowest requests (lot_at k i)) (lowest requests (lot_at k i')))
    as Hnumbers. intuition.
Qed.

(** The order is transitive. *)
Lemma precedes_transitive a b c : precedes a b -> precedes b c -> precedes a c.
Proof.
  rewrite !precedes_iff. intros [Hab | [Hab Hfirst]] [Hbc | [Hbc Hsecond]]; try (left; lra).
  right. split; [lra | lia].
Qed.

(** Two lots never tie, because their lowest requests differ. *)
Lemma precedes_antisymmetric i i' : unripe_at k i = true -> unripe_at k i' = true ->
  precedes i i' -> precedes i' i -> i = i'.
Proof.
  intros [[_ Hlot]%lowest_of_any _]%andb_true_iff [[_ Hlot']%lowest_of_any _]%andb_true_iff.
  rewrite !precedes_iff. intros [Hless | [Hsame Hle]] [Hmore | [Hsame' Hge]]; try lra.
  rewrite (Nat.le_antisymm _ _ Hle Hge) in Hlot. rewrite lot_iff in Hlot, Hlot' by lia. lia.
Qed.

(** ** The taken lots *)

(** The weight W. *)
Definition taken_weight : R := sum items (taken_at k) weight.

(** A set of items that holds the taken ones costs at least as much. *)
Lemma taken_weight_within p : (forall i, (i < items)%nat -> taken_at k i = true -> p i = true) ->
  delta (level_at k) * taken_weight <= delta (level_at k) * sum items p weight.
Proof.
  intros Hwithin. apply Rmult_le_compat_l; [now apply level_delta_nonneg, level_at_is_level|].
  apply sum_subset; [intros i Hi _; now apply Rlt_le, Hvalid | exact Hwithin].
Qed.

(** The taken lots are a prefix of the list. *)
Lemma taken_is_prefix i i' :
  unripe_at k i = true -> precedes i i' -> taken_at k i' = true -> taken_at k i = true.
Proof.
  unfold taken. as_prop. intros Hunripe Hprecedes [_ Hlight]. split; [exact Hunripe|].
  eapply Rle_trans; [|exact Hlight].
  apply Rmult_le_compat_l; [now apply level_delta_nonneg, level_at_is_level|].
  apply sum_subset; [intros a Ha _; now apply Rlt_le, Hvalid|]. intros a _. as_prop.
  intros [Ha Hbefore]. split; [exact Ha | now apply (precedes_transitive a i i')].
Qed.

(** The prefix is light enough. *)
Lemma taken_weight_is_light : delta (level_at k) * taken_weight <= sigma (level_at k).
Proof.
  destruct (any items (taken_at k)) eqn:Hsome.
  - destruct (first_member items (taken_at k) (fun i i' => precedes i' i))
      as (last & _ & Htaken & Hlast); eauto using precedes_total, precedes_transitive.
    apply andb_true_iff in Htaken as [_ Hlight%leq_true]. eapply Rle_trans; [|exact Hlight].
    apply taken_weight_within. intros i Hi Htaken. as_prop.
    split; [now apply taken_is_unripe | now apply Hlast].
  - rewrite any_false in Hsome. unfold taken_weight. rewrite sum_empty.
    + pose proof (level_sigma_positive Hvalid _ (level_at_is_level k Hk)) as Hsigma. lra.
    + intros i Hi. now rewrite Hsome.
Qed.

(** A taken lot ripens no later than a lot that is left. *)
Lemma taken_ripens_first i q : (q < requests)%nat -> left_at k q -> taken_at k i = true ->
  ripening_at k i <= ripening_at k (item q).
Proof.
  intros Hq [Hunripe Huntaken]%(left_lot k q Hq) Htaken.
  destruct (precedes_total i (item q)) as [Hbefore%precedes_iff | Hafter]; [lra|].
  now rewrite (taken_is_prefix (item q) i) in Huntaken.
Qed.

(** The prefix is the longest: the first lot that is left, V, would make it too heavy. *)
Lemma first_lot_left q : (q < requests)%nat -> left_at k q ->
  exists v, (v < requests)%nat /\ left_at k v /\ ripening_at k (item v) <= ripening_at k (item q) /\
            sigma (level_at k) < delta (level_at k) * (taken_weight + weight (item v)).
Proof.
  intros Hq [Hunripe Huntaken]%(left_lot k q Hq). pose proof (item_known X Hvalid q Hq) as Hitem.
  destruct (first_member items (fun i => unripe_at k i && negb (taken_at k i)) precedes)
    as (i & Hi & Hleft & Hfirst); eauto using precedes_total, precedes_transitive.
  { apply (any_intro _ _ (item q) Hitem). now as_prop. }
  as_prop in Hleft. destruct Hleft as [Hiunripe Hiuntaken].
  destruct (proj1 (unripe_iff k i) Hiunripe) as [(v & Hv & Hlot) Hnot_ripe].
  assert (item v = i) as <- by (apply lot_iff in Hlot; [easy | lia]).
  exists v. split; [exact Hv|]. split; [|split].
  - split; [exact Hlot|]. unfold ordered. now rewrite Hnot_ripe, Hiuntaken, andb_false_r.
  - assert (Hbefore : precedes (item v) (item q)) by (apply Hfirst; now as_prop).
    apply precedes_iff in Hbefore. lra.
  - pose proof Hiuntaken as Hheavy. unfold taken in Hheavy. rewrite Hiunripe in Hheavy.
    apply leq_false in Hheavy. eapply Rlt_le_trans; [exact Hheavy|].
    apply Rmult_le_compat_l; [now apply level_delta_nonneg, level_at_is_level|].
    unfold prefix_weight. rewrite (sum_split _ _ (taken_at k)), <- (sum_single items weight _ Hi).
    apply Rplus_le_compat; apply sum_subset; try (intros a Ha _; now apply Rlt_le, Hvalid).
    + intros a _. now as_prop.
    + intros a Ha. as_prop. intros [[Haunripe Hbefore] Hauntaken].
      apply precedes_antisymmetric; auto. apply Hfirst; now as_prop.
Qed.
End Prefix.
