(** * The first member of a set of numbers *)
From JRP Require Export library.Sums.

(** Try the numbers from [k] on, but at most [steps] of them. *)
Fixpoint search (p : nat -> bool) (steps k : nat) : nat :=
  match steps with O => k | S steps => if p k then k else search p steps (S k) end.

(** The first number from [k] on that is in the set [p], or [n] if there is none below [n]. *)
Definition first (n : nat) (p : nat -> bool) (k : nat) : nat := search p (n - k) k.

(** The search stays in its range, stops early only at a member, and skips no member. *)
Lemma search_spec p steps k : let e := search p steps k in
  (k <= e <= k + steps)%nat /\ ((e < k + steps)%nat -> p e = true) /\
  forall m, (k <= m < e)%nat -> p m = false.
Proof.
  revert k. induction steps as [|steps IH]; intros k; simpl; [repeat split; lia|].
  destruct (p k) eqn:Hp; [repeat split; auto; lia|].
  destruct (IH (S k)) as (Hrange & Hmember & Hskipped). repeat split; try lia.
  - intros Hfound. apply Hmember. lia.
  - intros m Hm. destruct (Nat.eq_dec m k) as [-> | Hother]; [exact Hp | apply Hskipped; lia].
Qed.

(** The same for [first]. *)
Lemma first_spec n p k : (k <= n)%nat -> let e := first n p k in
  (k <= e <= n)%nat /\ ((e < n)%nat -> p e = true) /\ forall m, (k <= m < e)%nat -> p m = false.
Proof.
  intros Hk. pose proof (search_spec p (n - k) k) as Hspec.
  now replace (k + (n - k))%nat with n in Hspec by lia.
Qed.

(** A set with a member has a least one. *)
Lemma least_member (p : nat -> bool) k : p k = true ->
  exists j, (j <= k)%nat /\ p j = true /\ forall m, (m < j)%nat -> p m = false.
Proof.
  intros Hp. destruct (first_spec k p 0 ltac:(lia)) as (Hrange & Hmember & Hskipped).
  exists (first k p 0). repeat split; [lia | | intros m Hm; apply Hskipped; lia].
  destruct (Nat.eq_dec (first k p 0) k) as [-> | Hother]; [exact Hp | apply Hmember; lia].
Qed.

(** To bound a sum, look at its first term and the terms after it. *)
Lemma sum_first n p f c : 0 <= c ->
  (forall k, (k < n)%nat -> p k = true -> sum n (fun j => (k <=? j) && p j) f <= c) ->
  sum n p f <= c.
Proof.
  intros Hc Hfrom. destruct (any n p) eqn:Hany.
  - apply any_true in Hany as (k & Hk & (j & Hj & Hp & Hleast) % least_member).
    eapply Rle_trans; [right | apply (Hfrom j ltac:(lia) Hp)]. apply sum_eq. intros m _.
    destruct (Nat.leb_spec j m) as [_ | Hearlier]; [reflexivity | now rewrite Hleast].
  - rewrite sum_empty; [exact Hc|]. intros k Hk Hp. rewrite any_false in Hany.
    now rewrite Hany in Hp.
Qed.
