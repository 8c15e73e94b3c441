(** * General facts about finite sets

    Nothing here is about the bucket rule.  These facts add to those of the folder library. *)
From Coq Require Import Classical.
From JRP Require Export library.Continuity bucket.Rule.

(** ** The lowest member of a set *)

(** [lowest n p] is at most [n]. *)
Lemma lowest_le n p : (lowest n p <= n)%nat.
Proof.
  revert p. induction n as [|n IH]; intros p; simpl; [lia|].
  destruct (p O); [lia | apply le_n_S, IH].
Qed.

(** If it is less than [n], it is in the set. *)
Lemma lowest_is_member n p : (lowest n p < n)%nat -> p (lowest n p) = true.
Proof.
  revert p. induction n as [|n IH]; intros p; simpl; [lia|].
  destruct (p O) eqn:Hfirst; [easy|]. intros Hless. apply (IH (fun k => p (S k))). lia.
Qed.

(** No member of the set is lower. *)
Lemma lowest_is_least n p k : p k = true -> (lowest n p <= k)%nat.
Proof.
  revert p k. induction n as [|n IH]; intros p k Hk; simpl; [lia|].
  destruct (p O) eqn:Hfirst; [lia|]. destruct k as [|k]; [congruence|]. now apply le_n_S, IH.
Qed.

(** A set that is not empty has its lowest member. *)
Lemma lowest_of_any n p : any n p = true -> (lowest n p < n)%nat /\ p (lowest n p) = true.
Proof.
  intros (k & Hk & Hmember)%any_true. apply (lowest_is_least n) in Hmember.
  split; [|apply lowest_is_member]; lia.
Qed.

(** ** Extremes and bounds *)

(** A finite set that is not empty has a first member in any total order. *)
Lemma first_member n p (le : nat -> nat -> Prop) :
  (forall a b, le a b \/ le b a) -> (forall a b c, le a b -> le b c -> le a c) ->
  any n p = true ->
  exists a, (a < n)%nat /\ p a = true /\ forall b, (b < n)%nat -> p b = true -> le a b.
Proof.
  intros Htotal Htransitive. assert (Hreflexive : forall a, le a a) by firstorder.
  induction n as [|n IH]; simpl; [easy|]. destruct (any n p) eqn:Hsome; simpl.
  - intros _. destruct (IH eq_refl) as (a & Ha & Hmember & Hfirst).
    assert (Hcases : (p n = true -> le a n) \/ (p n = true /\ le n a)).
    { destruct (p n), (Htotal a n); auto; now left. }
    destruct Hcases as [Hstays | [Hnew Hsooner]]; [exists a | exists n]; repeat split; auto;
      intros b [Hb | ->]%le_S_n%Nat.lt_eq_cases Hp; eauto.
  - intros Hmember. exists n. repeat split; auto. rewrite any_false in Hsome.
    intros b [Hb | ->]%le_S_n%Nat.lt_eq_cases Hp; [|auto]. now rewrite Hsome in Hp.
Qed.

(** A bounded set of numbers that is not empty has a greatest member. *)
Lemma greatest_member (p : nat -> Prop) n : (exists k, p k) -> (forall k, p k -> (k <= n)%nat) ->
  exists k, p k /\ forall j, p j -> (j <= k)%nat.
Proof.
  intros [k Hk]. induction n as [|n IH]; intros Hbound.
  - exists k. split; [exact Hk|]. intros j Hj%Hbound. lia.
  - destruct (classic (p (S n))) as [Htop | Hnot_top]; [eauto|]. apply IH. intros j Hj.
    pose proof (Hbound j Hj) as Hle. assert (j <> S n) by congruence. lia.
Qed.

(** Finitely many numbers lie strictly between two bounds. *)
Lemma finite_bounds n (f : nat -> R) : exists low high, forall k, (k < n)%nat -> low < f k < high.
Proof.
  induction n as [|n (low & high & IH)]; [exists 0, 0; lia|].
  exists (Rmin low (f n - 1)), (Rmax high (f n + 1)). intros k Hk.
  destruct (Nat.eq_dec k n) as [-> | Hother]; [minmax|].
  specialize (IH k ltac:(lia)). minmax.
Qed.

(** Finitely many times that are before [t] are all before some time before [t]. *)
Lemma time_between n (f : nat -> R) t :
  exists u, u < t /\ forall k, (k < n)%nat -> f k < t -> f k < u.
Proof.
  induction n as [|n (u & Hu & IH)]; [exists (t - 1); split; [lra | lia]|].
  exists (if Rlt_dec (f n) t then Rmax u ((f n + t) / 2) else u).
  split; [destruct Rlt_dec; minmax|]. intros k Hk Hbefore.
  destruct (Nat.eq_dec k n) as [-> | Hother].
  - destruct Rlt_dec; minmax.
  - specialize (IH k ltac:(lia) Hbefore). destruct Rlt_dec; minmax.
Qed.

(** The multiples of a positive number exceed every bound. *)
Lemma multiples_are_unbounded step bound : 0 < step -> exists n, bound < INR n * step.
Proof.
  intros Hstep. set (x := bound / step). assert (Hx : x * step = bound) by (unfold x; field; lra).
  exists (Z.abs_nat (up x)). rewrite INR_IZR_INZ, Zabs2Nat.id_abs, abs_IZR.
  destruct (archimed x) as [Habove _]. pose proof (Rle_abs (IZR (up x))) as Habsolute. nra.
Qed.

(** A sum of terms that are not negative is at least any two of them. *)
Lemma sum_two_terms n p f a b : (forall k, (k < n)%nat -> 0 <= f k) -> (a < b < n)%nat ->
  p a = true -> p b = true -> f a + f b <= sum n p f.
Proof.
  intros Hnonneg Hless Ha Hb. rewrite (sum_split n p (fun k => k =? a)).
  apply Rplus_le_compat; apply sum_term; auto; as_prop; intuition lia.
Qed.

(** ** More closed sets of times *)

(** A finite union of closed sets is closed. *)
Lemma closed_exists n (A : nat -> R -> Prop) :
  (forall k, (k < n)%nat -> closed (A k)) -> closed (fun u => exists k, (k < n)%nat /\ A k u).
Proof.
  induction n as [|n IH]; intros Hclosed.
  - intros t _. exists 1. split; [lra|]. intros u _ (k & Hk & _). lia.
  - apply (closed_ext (fun u => (exists k, (k < n)%nat /\ A k u) \/ A n u)).
    { apply closed_or; auto. }
    intros u. split.
    + intros [(k & Hk & Hmember) | Hmember]; eauto.
    + intros (k & [Hk | ->]%le_S_n%Nat.lt_eq_cases & Hmember); eauto.
Qed.

(** A set with at most one member. *)
Lemma closed_single (A : R -> Prop) : (forall u v, A u -> A v -> u = v) -> closed A.
Proof.
  intros Hsingle t Houtside.
  destruct (classic (exists v, A v /\ t < v)) as [(v & Hv & Hlater) | Hnone].
  - exists (v - t). split; [lra|]. intros u Hu Hmember. specialize (Hsingle u v Hmember Hv). lra.
  - exists 1. split; [lra|]. intros u [[Hlater | <-] _] Hmember; eauto.
Qed.

(** Equal sets have the same earliest member. *)
Lemma earliest_ext (A A' : R -> Prop) t : (forall u, A u <-> A' u) -> earliest A t -> earliest A' t.
Proof. unfold earliest. firstorder. Qed.
