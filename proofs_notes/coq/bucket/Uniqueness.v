(** * The bucket rule has at most one run

    Whether a service follows the rule depends only on the services before it, and these
    determine it. *)
From Coq Require Import FunctionalExtensionality.
From JRP Require Export bucket.Finite.

Section Past.
Context {X : instance}.
Variables (one other : nat -> bucket_service).

(** The same past gives the same state. *)
Lemma same_state k : (forall j, (j < k)%nat -> one j = other j) ->
  state_before one k = state_before other k.
Proof. induction k as [|k IH]; intros Hsame; simpl; [reflexivity|]. rewrite IH, Hsame; auto. Qed.

(** It calls for the next service at the same times. *)
Lemma same_calls k : (forall j, (j < k)%nat -> one j = other j) ->
  forall u, service_is_called one k u <-> service_is_called other k u.
Proof.
  intros Hsame u. unfold service_is_called. rewrite same_state by exact Hsame.
  apply and_iff_compat_r. split; intros Hlater j Hj; [rewrite <- Hsame | rewrite Hsame]; auto.
Qed.

(** So a service follows the rule whatever comes after it. *)
Lemma same_rule k : (forall j, (j <= k)%nat -> one j = other j) ->
  follows_rule one k -> follows_rule other k.
Proof.
  intros Hsame [Htime Hfires Hhighest Hripening].
  assert (Hpast : forall j, (j < k)%nat -> one j = other j) by auto with arith.
  split; rewrite <- ?(same_state k Hpast), <- (Hsame k (le_n k)); auto.
  apply (earliest_ext _ _ _ (same_calls k Hpast) Htime).
Qed.

(** After the same past, the rule makes the same service. *)
Lemma same_service k : (forall j, (j < k)%nat -> one j = other j) ->
  follows_rule one k -> follows_rule other k -> one k = other k.
Proof.
  intros Hpast [Htime Hfires Hhighest Hripening] [Htime' Hfires' Hhighest' Hripening'].
  apply (earliest_ext _ _ _ (same_calls k Hpast)) in Htime. rewrite (same_state k Hpast) in *.
  destruct (one k) as [t l ripening], (other k) as [t' l' ripening']. simpl in *.
  assert (t' = t) as -> by now apply (earliest_unique (service_is_called other k)).
  assert (l' = l) as -> by (apply Nat.le_antisymm; auto).
  f_equal. apply functional_extensionality. intros i.
  specialize (Hripening i). specialize (Hripening' i).
  change (unripe k ?st {| ripening_time := ripening' |} i)
    with (unripe k st (Build_bucket_service t l ripening) i) in Hripening'.
  destruct (unripe _ _ _ i); [exact (earliest_unique _ _ _ Hripening Hripening') | congruence].
Qed.
End Past.

(** Two runs agree service by service, and neither can stop before the other. *)
Theorem bucket_uniqueness : bucket_runs_are_unique.
Proof.
  intros X run run' [Hfollows Hends] [Hfollows' Hends'].
  assert (Hsame : forall k, (k < services run)%nat -> (k < services run')%nat ->
                            service_at run k = service_at run' k).
  { induction k as [k IH] using lt_wf_ind. intros Hk Hk'. apply same_service; auto.
    intros j Hj. apply IH; lia. }
  destruct (Nat.lt_total (services run) (services run')) as [Hfewer | [Hequal | Hmore]].
  - destruct (Hfollows' _ Hfewer) as [[Hcalled _] _ _ _].
    apply (same_calls (service_at run)) in Hcalled; [now apply Hends in Hcalled|].
    intros j Hj. apply Hsame; lia.
  - split; [exact Hequal|]. intros k Hk. apply Hsame; lia.
  - destruct (Hfollows _ Hmore) as [[Hcalled _] _ _ _].
    apply (same_calls _ (service_at run')) in Hcalled; [now apply Hends' in Hcalled|].
    intros j Hj. apply Hsame; lia.
Qed.
