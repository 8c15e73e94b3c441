(** * Three more facts about finite sums, for the staircase *)
From JRP Require Export library.Sums.

(** A constant, summed over the [k] with [a <= k < n]. *)
Lemma sum_constant_from n a c : sum n (fun k => a <=? k) (fun _ => c) = INR (n - a) * c.
Proof.
  induction n as [|n IH]; [simpl; lra|]. cbn [sum]. rewrite IH. destruct (Nat.leb_spec a n).
  - replace (S n - a)%nat with (S (n - a)) by lia. rewrite S_INR. lra.
  - replace (S n - a)%nat with (n - a)%nat by lia. lra.
Qed.

(** The first [a] terms of a sum, and the next [b]. *)
Lemma sum_in_two_stretches a b f :
  sum (a + b) all f = sum a all f + sum b all (fun k => f (a + k)%nat).
Proof.
  induction b as [|b IH].
  - rewrite Nat.add_0_r. simpl. lra.
  - rewrite Nat.add_succ_r, !sum_all_next, IH. lra.
Qed.

(** A sum over the values that [g] takes counts each value at most as often as [g] takes it. *)
Lemma sum_over_values n m (g : nat -> nat) f : (forall i, 0 <= f i) ->
  sum m (fun i => any n (fun a => i =? g a)) f <= sum n all (fun a => f (g a)).
Proof.
  intros Hnonneg. apply Rle_trans with (sum n all (fun a => sum m (fun i => i =? g a) f)).
  - apply sum_cover; [auto|]. intros i _ Hvalue. apply any_true in Hvalue as (a & Ha & Hsame).
    now exists a.
  - apply sum_mono. intros a _ _. apply sum_at_most_one; [auto | |].
    + intros i i' Horder Hfirst Hsecond. apply Nat.eqb_eq in Hfirst, Hsecond. lia.
    + intros i _ Hsame. apply Nat.eqb_eq in Hsame as ->. lra.
Qed.
