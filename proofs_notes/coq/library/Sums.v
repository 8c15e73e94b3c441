(** * Finite sums

    Facts about [sum n p f], the sum of [f k] over the [k < n] in the set [p]. *)
From JRP Require Export library.Booleans.

(** ** Comparing sums term by term *)

(** The most general comparison: a term outside its set counts as 0. *)
Lemma sum_le n (p p' : nat -> bool) f g :
  (forall k, (k < n)%nat -> (if p k then f k else 0) <= (if p' k then g k else 0)) ->
  sum n p f <= sum n p' g.
Proof.
  induction n as [|n IH]; simpl; intros Hterms; [lra|].
  apply Rplus_le_compat; auto.
Qed.

(** The same for equality. *)
Lemma sum_eq n (p p' : nat -> bool) f g :
  (forall k, (k < n)%nat -> (if p k then f k else 0) = (if p' k then g k else 0)) ->
  sum n p f = sum n p' g.
Proof.
  induction n as [|n IH]; simpl; intros Hterms; [reflexivity|].
  rewrite IH, Hterms; auto.
Qed.

(** Two sums over the same set. *)
Lemma sum_mono n p f g :
  (forall k, (k < n)%nat -> p k = true -> f k <= g k) -> sum n p f <= sum n p g.
Proof. intros Hterms. apply sum_le. intros k Hk. destruct (p k) eqn:Hp; [auto | lra]. Qed.

(** The same for equality. *)
Lemma sum_ext n p f g :
  (forall k, (k < n)%nat -> p k = true -> f k = g k) -> sum n p f = sum n p g.
Proof. intros Hterms. apply sum_eq. intros k Hk. destruct (p k) eqn:Hp; auto. Qed.

(** A sum of terms that are not negative grows with its set. *)
Lemma sum_subset n (p p' : nat -> bool) f :
  (forall k, (k < n)%nat -> p' k = true -> 0 <= f k) ->
  (forall k, (k < n)%nat -> p k = true -> p' k = true) -> sum n p f <= sum n p' f.
Proof.
  intros Hnonneg Hsubset. apply sum_le. intros k Hk. destruct (p k) eqn:Hp.
  - rewrite Hsubset by assumption. lra.
  - destruct (p' k) eqn:Hp'; [auto | lra].
Qed.

(** Such a sum is at most the sums over two sets that cover its set. *)
Lemma sum_union n (p p1 p2 : nat -> bool) f : (forall k, (k < n)%nat -> 0 <= f k) ->
  (forall k, (k < n)%nat -> p k = true -> p1 k = true \/ p2 k = true) ->
  sum n p f <= sum n p1 f + sum n p2 f.
Proof.
  induction n as [|n IH]; simpl; intros Hnonneg Hunion; [lra|].
  assert (Hbefore : sum n p f <= sum n p1 f + sum n p2 f) by auto.
  specialize (Hnonneg n (le_n _)). specialize (Hunion n (le_n _)).
  destruct (p n); [destruct (Hunion eq_refl) as [-> | ->]|]; destruct (p1 n), (p2 n); lra.
Qed.

(** If one sum is less than another, so is one of its terms. *)
Lemma sum_lt_term n (p p' : nat -> bool) f g : sum n p f < sum n p' g ->
  exists k, (k < n)%nat /\ (if p k then f k else 0) < (if p' k then g k else 0).
Proof.
  induction n as [|n IH]; simpl; intros Hless; [lra|].
  destruct (Rlt_le_dec (sum n p f) (sum n p' g)) as [Hearlier | Hlast].
  - destruct (IH Hearlier) as (k & Hk & Hterm). exists k. auto.
  - exists n. split; [lia | lra].
Qed.

(** ** Sums with no term, or with one *)

(** All terms are 0. *)
Lemma sum_zero n p f : (forall k, (k < n)%nat -> p k = true -> f k = 0) -> sum n p f = 0.
Proof.
  induction n as [|n IH]; simpl; intros Hzero; [reflexivity|].
  rewrite IH by auto. destruct (p n) eqn:Hp; [rewrite Hzero by auto|]; lra.
Qed.

(** The set is empty. *)
Lemma sum_empty n p f : (forall k, (k < n)%nat -> p k = true -> False) -> sum n p f = 0.
Proof. intros Hempty. apply sum_zero. intros k Hk Hp. destruct (Hempty k Hk Hp). Qed.

(** No term is negative. *)
Lemma sum_nonneg n p f : (forall k, (k < n)%nat -> p k = true -> 0 <= f k) -> 0 <= sum n p f.
Proof.
  intros Hnonneg. rewrite <- (sum_zero n p (fun _ => 0)) by reflexivity. now apply sum_mono.
Qed.

(** The set has no member but [j]. *)
Lemma sum_one n p f j : (j < n)%nat -> (forall k, (k < n)%nat -> p k = true -> k = j) ->
  sum n p f = if p j then f j else 0.
Proof.
  induction n as [|n IH]; simpl; intros Hj Honly; [lia|].
  destruct (Nat.eq_dec j n) as [-> | Hother].
  - rewrite sum_empty; [lra|]. intros k Hk Hp. apply Honly in Hp; lia.
  - rewrite IH by (auto; lia). destruct (p n) eqn:Hp; [|lra]. apply Honly in Hp; lia.
Qed.

(** The set is exactly [j]. *)
Lemma sum_single n f j : (j < n)%nat -> sum n (fun k => k =? j) f = f j.
Proof.
  intros Hj. rewrite (sum_one n _ f j Hj), Nat.eqb_refl; [reflexivity|].
  intros k _. apply Nat.eqb_eq.
Qed.

(** A sum of terms that are not negative is at least each of them. *)
Lemma sum_term n p f j : (forall k, (k < n)%nat -> p k = true -> 0 <= f k) ->
  (j < n)%nat -> p j = true -> f j <= sum n p f.
Proof.
  intros Hnonneg Hj Hp. rewrite <- (sum_single n f j Hj). apply sum_subset; [exact Hnonneg|].
  intros k _ Hsame. apply Nat.eqb_eq in Hsame. now subst k.
Qed.

(** To bound a sum, look at its last term and the terms before it. *)
Lemma sum_last n p f c : 0 <= c ->
  (forall k, (k < n)%nat -> p k = true -> sum k p f + f k <= c) -> sum n p f <= c.
Proof.
  induction n as [|n IH]; simpl; intros Hc Hlast; [exact Hc|].
  destruct (p n) eqn:Hp; [auto|]. rewrite Rplus_0_r. auto.
Qed.

(** The same, with the last term that is not 0. *)
Lemma sum_last_nonzero n p f c : 0 <= c ->
  (forall k, (k < n)%nat -> p k = true -> f k = 0 \/ sum k p f + f k <= c) -> sum n p f <= c.
Proof.
  induction n as [|n IH]; simpl; intros Hc Hlast; [exact Hc|].
  assert (Hbefore : sum n p f <= c) by auto. destruct (p n) eqn:Hp; [|lra].
  destruct (Hlast n (le_n _) Hp) as [Hzero | Hbound]; lra.
Qed.

(** The same for a strict bound. *)
Lemma sum_last_lt n p f c : 0 < c ->
  (forall k, (k < n)%nat -> p k = true -> sum k p f + f k < c) -> sum n p f < c.
Proof.
  induction n as [|n IH]; simpl; intros Hc Hlast; [exact Hc|].
  destruct (p n) eqn:Hp; [auto|]. rewrite Rplus_0_r. auto.
Qed.

(** A set with at most one member. *)
Lemma sum_at_most_one n p f c : 0 <= c ->
  (forall j k, (j < k < n)%nat -> p j = true -> p k = true -> False) ->
  (forall k, (k < n)%nat -> p k = true -> f k <= c) -> sum n p f <= c.
Proof.
  intros Hc Hunique Hterm. apply sum_last; [exact Hc|]. intros k Hk Hp.
  rewrite sum_empty, Rplus_0_l; [auto|]. intros j Hj Hpj. apply (Hunique j k); auto.
Qed.

(** ** Algebra *)

(** A sum of sums. *)
Lemma sum_plus n p f g : sum n p (fun k => f k + g k) = sum n p f + sum n p g.
Proof. induction n as [|n IH]; simpl; [|destruct (p n)]; lra. Qed.

(** A sum of differences. *)
Lemma sum_minus n p f g : sum n p (fun k => f k - g k) = sum n p f - sum n p g.
Proof. induction n as [|n IH]; simpl; [|destruct (p n)]; lra. Qed.

(** A common factor. *)
Lemma sum_scale n p c f : sum n p (fun k => c * f k) = c * sum n p f.
Proof. induction n as [|n IH]; simpl; [|rewrite IH; destruct (p n)]; lra. Qed.

(** A sum of [n] equal terms.  [INR n] is [n] as a real number. *)
Lemma sum_constant n c : sum n all (fun _ => c) = INR n * c.
Proof. induction n as [|n IH]; [simpl; lra|]. rewrite S_INR. simpl. lra. Qed.

(** ** Changing the set *)

(** The set may move into the terms. *)
Lemma sum_if n p f : sum n p f = sum n all (fun k => if p k then f k else 0).
Proof. now apply sum_eq. Qed.

(** One more term of a sum over all numbers. *)
Lemma sum_all_next n f : sum (S n) all f = sum n all f + f n.
Proof. reflexivity. Qed.

(** A sum splits into the terms inside a set [r] and those outside. *)
Lemma sum_split n p r f :
  sum n p f = sum n (fun k => p k && r k) f + sum n (fun k => p k && negb (r k)) f.
Proof. induction n as [|n IH]; simpl; [|destruct (p n), (r n); simpl]; lra. Qed.

(** A sum over the [j < k], as a sum over a longer range. *)
Lemma sum_extend k n p f : (k <= n)%nat -> sum k p f = sum n (fun j => (j <? k) && p j) f.
Proof.
  intros Hle. induction Hle as [|n Hle IH]; simpl.
  - apply sum_eq. intros j Hj. apply Nat.ltb_lt in Hj. now rewrite Hj.
  - destruct (Nat.ltb_spec n k); [lia | simpl; lra].
Qed.

(** The first term of a sum over the [j] with [l <= j < n]. *)
Lemma sum_from n l f : (l < n)%nat ->
  sum n (fun j => l <=? j) f = f l + sum n (fun j => S l <=? j) f.
Proof.
  intros Hl. rewrite <- (sum_single n f l Hl), (sum_split n _ (fun j => j =? l)).
  f_equal; apply sum_eq; intros j _.
  - destruct (Nat.leb_spec l j), (Nat.eqb_spec j l); auto; lia.
  - destruct (Nat.leb_spec l j), (Nat.leb_spec (S l) j), (Nat.eqb_spec j l); auto; lia.
Qed.

(** ** Double sums *)

(** Exchanging two sums whose sets do not depend on each other. *)
Lemma sum_swap n m p p' (f : nat -> nat -> R) :
  sum n p (fun a => sum m p' (f a)) = sum m p' (fun b => sum n p (fun a => f a b)).
Proof.
  induction n as [|n IH]; simpl.
  - now rewrite sum_zero.
  - rewrite sum_plus, IH. f_equal. destruct (p n); [reflexivity|]. now rewrite sum_zero.
Qed.

(** Exchanging two sums over the pairs [(a, b)] that a relation [r] holds for. *)
Lemma sum_swap_related n m p (r : nat -> nat -> bool) f :
  sum n p (fun a => sum m (r a) (f a))
  = sum m all (fun b => sum n (fun a => p a && r a b) (fun a => f a b)).
Proof.
  induction n as [|n IH]; simpl.
  - now rewrite sum_zero.
  - rewrite sum_plus, IH. f_equal. destruct (p n); [apply sum_if|]. now rewrite sum_zero.
Qed.

(** A sum, grouped by the value of [g]. *)
Lemma sum_group n m p f g : (forall k, (k < n)%nat -> p k = true -> (g k < m)%nat) ->
  sum m all (fun i => sum n (fun k => p k && (g k =? i)) f) = sum n p f.
Proof.
  intros Hrange. rewrite sum_swap_related. apply sum_eq. intros k Hk. simpl.
  destruct (p k) eqn:Hp; simpl; [|now apply sum_empty].
  rewrite (sum_one _ _ _ (g k)), Nat.eqb_refl; auto.
  intros i _ Hsame. symmetry. now apply Nat.eqb_eq.
Qed.

(** A charging argument.  Each [a] in [p] charges the [b] with [r a b], and these lie in [p'].
    If no [b] is charged twice, the charges add up to no more than what [p'] holds. *)
Lemma sum_charge n m p p' (r : nat -> nat -> bool) f :
  (forall b, (b < m)%nat -> p' b = true -> 0 <= f b) ->
  (forall a b, (a < n)%nat -> (b < m)%nat -> p a = true -> r a b = true -> p' b = true) ->
  (forall a a' b, (a < a' < n)%nat -> (b < m)%nat ->
     p a = true -> p a' = true -> r a b = true -> r a' b = true -> False) ->
  sum n p (fun a => sum m (r a) f) <= sum m p' f.
Proof.
  intros Hnonneg Hinside Honce. rewrite sum_swap_related. apply sum_le. intros b Hb. simpl.
  apply sum_at_most_one.
  - destruct (p' b) eqn:Hp'; [auto | lra].
  - intros a a' Horder Hfirst Hsecond. as_prop in Hfirst. as_prop in Hsecond.
    now apply (Honce a a' b).
  - intros a Ha Hcharges. as_prop in Hcharges. rewrite (Hinside a b) by easy. lra.
Qed.

(** A covering argument.  If each [b] in [p'] is charged by some [a] in [p], the charges add up
    to at least what [p'] holds. *)
Lemma sum_cover n m p p' (r : nat -> nat -> bool) f :
  (forall a b, (a < n)%nat -> (b < m)%nat -> r a b = true -> 0 <= f b) ->
  (forall b, (b < m)%nat -> p' b = true -> exists a, (a < n)%nat /\ p a = true /\ r a b = true) ->
  sum m p' f <= sum n p (fun a => sum m (r a) f).
Proof.
  intros Hnonneg Hcovered. rewrite sum_swap_related. apply sum_le. intros b Hb. simpl.
  assert (Hterms : forall a, (a < n)%nat -> p a && r a b = true -> 0 <= f b).
  { intros a Ha Hcharges. as_prop in Hcharges. now apply (Hnonneg a). }
  destruct (p' b) eqn:Hp'; [|now apply sum_nonneg].
  destruct (Hcovered b Hb Hp') as (a & Ha & Hp & Hr).
  apply (sum_term n _ (fun _ => f b) a Hterms Ha). now rewrite Hp, Hr.
Qed.
