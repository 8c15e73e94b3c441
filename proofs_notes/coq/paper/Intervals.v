(** * The intervals of normal services: statements 20 to 23 *)
From JRP Require Export paper.Costs.

Section Intervals.
Context {X : instance} {partial : partial_run}.

(** Lemma 20.  A normal service is charged at most 3 times its investment. *)
Theorem lemma_20 k : (k < services)%nat -> normal k = true ->
  charged_cost k <= 3 * investment run k.
Proof. intros Hk Hnormal. rewrite (lemma_15 k Hnormal). now apply lemma_14. Qed.

(** Lemma 21.  A normal interval holds no other service of its level or above. *)
Theorem lemma_21 j k : (j < services)%nat -> (k < services)%nat -> normal j = true ->
  (level_at j <= level_at k)%nat -> during j (time_at k) -> k = j.
Proof.
  intros Hj Hk Hlinked % normal_linked Hhigh [Hstart Hend].
  destruct (lt_eq_lt_dec k j) as [[Hearlier | Hsame] | Hlater]; [|exact Hsame|].
  - pose proof (time_increases k j (conj Hearlier Hj)) as Htime. lra.
  - pose proof (linked_ends_before j k Hlinked (conj Hlater Hk) Hhigh) as Htime. lra.
Qed.

(** A normal interval does not meet that of a later service of its level or above. *)
Lemma intervals_apart j k u : (j < k < services)%nat -> normal j = true ->
  (level_at j <= level_at k)%nat -> during j u -> during k u -> False.
Proof.
  intros Horder Hlinked % normal_linked Hhigh [_ Hend] [Hstart _].
  pose proof (linked_ends_before j k Hlinked Horder Hhigh) as Hgap. lra.
Qed.

(** The later of two services for which a request is eligible has no lower level. *)
Lemma eligible_twice j k q : (j < k)%nat -> eligible_at j q = true -> eligible_at k q = true ->
  (level_at j <= level_at k)%nat.
Proof.
  intros Horder (_ & Harrived & _) % active_iff Heligible.
  exact (nothing_above_since_arrival j k _ _ q Horder Heligible Harrived).
Qed.

(** Lemma 22.  The normal intervals of one request are disjoint. *)
Theorem lemma_22 j k q u : (j < services)%nat -> (k < services)%nat ->
  normal j = true -> normal k = true -> eligible_at j q = true -> eligible_at k q = true ->
  during j u -> during k u -> j = k.
Proof.
  intros Hj Hk Hnormal_j Hnormal_k Heligible_j Heligible_k Hduring_j Hduring_k.
  destruct (lt_eq_lt_dec j k) as [[Hless | Hsame] | Hmore]; [|exact Hsame|].
  - destruct (intervals_apart j k u); auto. now apply (eligible_twice j k q).
  - destruct (intervals_apart k j u); auto. now apply (eligible_twice k j q).
Qed.

(** Lemma 23.  The normal intervals of one level are disjoint. *)
Theorem lemma_23 j k u : (j < services)%nat -> (k < services)%nat ->
  normal j = true -> normal k = true -> level_at j = level_at k ->
  during j u -> during k u -> j = k.
Proof.
  intros Hj Hk Hnormal_j Hnormal_k Hlevel Hduring_j Hduring_k.
  destruct (lt_eq_lt_dec j k) as [[Hless | Hsame] | Hmore]; [|exact Hsame|].
  - destruct (intervals_apart j k u); auto. lia.
  - destruct (intervals_apart k j u); auto. lia.
Qed.
End Intervals.
