(** * What a service invests in a set of requests

    Statement.v says what a service invests in each item.  The proofs against a schedule need to
    know what it invests in each request.  They only use that a request's share is at most its
    unpaid delay in the service's interval, and that the shares of an item's requests add up to
    the item's gain.  So we divide the gain in proportion to those delays. *)
From JRP Require Export facts.Counter.

Section Shares.
Context {X : instance} {partial : partial_run}.

(** The unpaid delay of request [q] in the interval of service [k]. *)
Definition ahead k q : R := accrued q (Rmax (paid (state_at k) q) (time_at k)) (tau_at k).

(** The fraction of item [i]'s demand that service [k] pays. *)
Definition fraction k i : R :=
  if leq (demand_at k i) (room_at k i) then 1 else room_at k i / demand_at k i.

(** What service [k] invests in request [q], if [q] is eligible. *)
Definition share k q : R := fraction k (item q) * ahead k q.

(** What service [k] invests in the set [A] of requests. *)
Definition invested_in (A : nat -> bool) k : R :=
  sum requests (fun q => eligible_at k q && A q) (share k).

(** ** Shares *)

(** The fraction lies between 0 and 1, and that part of the demand is the item's gain. *)
Lemma fraction_spec k i : (k < services)%nat -> (i < items)%nat ->
  0 <= fraction k i <= 1 /\ fraction k i * demand_at k i = gain i k.
Proof.
  intros Hk Hi. destruct (room_bounds k i Hk Hi) as [Hroom _]. unfold fraction, gain.
  destruct (leq_spec (demand_at k i) (room_at k i)) as [Hfits | Hoverflows]; [minmax|].
  assert (Hcancel : room_at k i / demand_at k i * demand_at k i = room_at k i) by (field; lra).
  rewrite Rmin_right by lra. repeat split; nra.
Qed.

(** A request's share is at most its unpaid delay in the interval. *)
Lemma share_bounds k q : (k < services)%nat -> (q < requests)%nat -> 0 <= share k q <= ahead k q.
Proof.
  intros Hk Hq. destruct (fraction_spec k (item q) Hk) as [Hfraction _];
    [now apply instance_valid|].
  assert (Hahead : 0 <= ahead k q) by apply accrued_nonneg. unfold share. nra.
Qed.

(** A request that is left has been paid for until [tau]. *)
Lemma share_of_left k q : full_at k (item q) = false -> share k q = ahead k q.
Proof.
  intros Hleft % leq_false. unfold share, fraction. rewrite (proj2 (leq_true _ _)); lra.
Qed.

(** ** One service *)

(** No investment is negative. *)
Lemma invested_in_nonneg A k : (k < services)%nat -> 0 <= invested_in A k.
Proof. intros Hk. apply sum_nonneg. intros q Hq _. now apply share_bounds. Qed.

(** A service invests no less in a larger set. *)
Lemma invested_in_subset (A B : nat -> bool) k : (k < services)%nat ->
  (forall q, A q = true -> B q = true) -> invested_in A k <= invested_in B k.
Proof.
  intros Hk Hsubset. apply sum_subset; intros q Hq; [intros _; now apply share_bounds|].
  as_prop. intros [Heligible Hmember]. auto.
Qed.

(** The investment in [A] splits into the parts inside and outside another set [B]. *)
Lemma invested_in_split A B k : invested_in A k
  = invested_in (fun q => A q && B q) k + invested_in (fun q => A q && negb (B q)) k.
Proof.
  unfold invested_in. rewrite (sum_split _ _ B).
  f_equal; apply sum_eq; intros q _; now rewrite andb_assoc.
Qed.

(** A service invests in a set only if some member is eligible. *)
Lemma invested_in_cases A k : invested_in A k = 0 \/
  exists q, (q < requests)%nat /\ eligible_at k q = true /\ A q = true.
Proof.
  destruct (any requests (fun q => eligible_at k q && A q)) eqn:Hany.
  - right. apply any_true in Hany as (q & Hq & Hmember). as_prop in Hmember. now exists q.
  - left. apply sum_empty. intros q Hq Hmember. rewrite any_false in Hany.
    now rewrite Hany in Hmember.
Qed.

(** An investment, taken item by item. *)
Lemma invested_in_by_item A k :
  invested_in A k = sum items all (fun i => invested_in (fun q => A q && (item q =? i)) k).
Proof.
  unfold invested_in. rewrite sum_by_item. apply sum_ext. intros i _ _.
  apply sum_eq. intros q _. now rewrite andb_assoc.
Qed.

(** The shares of an item's requests add up to the item's gain. *)
Lemma invested_in_item i k : (k < services)%nat -> (i < items)%nat ->
  invested_in (fun q => item q =? i) k = gain i k.
Proof.
  intros Hk Hi. destruct (fraction_spec k i Hk Hi) as [_ <-]. unfold demand.
  rewrite <- sum_scale. apply sum_ext. intros q _. as_prop. now intros [_ <-].
Qed.

(** So all shares add up to the service's investment. *)
Lemma invested_in_all k : (k < services)%nat -> invested_in all k = investment run k.
Proof.
  intros Hk. rewrite invested_in_by_item. apply sum_ext. intros i Hi _. now apply invested_in_item.
Qed.

(** No set gets more than the budget. *)
Lemma invested_in_le_sigma A k : (k < services)%nat -> invested_in A k <= sigma_at k.
Proof.
  intros Hk. eapply Rle_trans; [|now apply investment_le_sigma].
  rewrite <- invested_in_all by exact Hk. now apply invested_in_subset.
Qed.

(** ** (Counter) for a set of requests

    Each service [k] in the set [p] has level [l], and we count what it invests in a part [B k]
    of the set [A]. *)
Section CounterForSets.
Variables (l : nat) (t : R) (p A : nat -> bool) (B : nat -> nat -> bool).
Hypothesis Hl : is_level l.
Hypothesis Hcounted : forall k q, (k < services)%nat -> (q < requests)%nat ->
  p k = true -> eligible_at k q = true -> B k q = true ->
  A q = true /\ level_at k = l /\ arrival q <= t /\ counts_from t k (item q).

(** The bound for one item, by (Counter) for the services that invest in it. *)
Lemma counter_for_item i : (i < items)%nat ->
  sum services p (fun k => invested_in (fun q => B k q && (item q =? i)) k) <= delta l * weight i.
Proof.
  intros Hi.
  set (touches k := any requests (fun q => eligible_at k q && (B k q && (item q =? i)))).
  apply Rle_trans with (sum services (fun k => p k && touches k) (gain i)).
  - apply sum_le. intros k Hk. destruct (p k); simpl; [|lra]. destruct (touches k) eqn:Htouches.
    + rewrite <- invested_in_item by assumption. apply invested_in_subset; [exact Hk|].
      intros q. now as_prop.
    + right. apply sum_empty. intros q Hq Hmember.
      now rewrite (proj1 (any_false _ _) Htouches q Hq) in Hmember.
  - apply (counter_fact l i t _ Hl Hi). intros k Hk [Hp Htouches] % andb_true_iff.
    apply any_true in Htouches as (q & Hq & Hmember). as_prop in Hmember.
    destruct Hmember as (Heligible & Hpart & <-).
    destruct (Hcounted k q Hk Hq Hp Heligible Hpart) as (_ & Hlevel & Harrived & Hcounts).
    repeat split; [exact Hlevel | exact Hcounts | now exists q].
Qed.

(** The bound for the set, by adding over the items that it asks for. *)
Theorem counter_for_sets : sum services p (fun k => invested_in (B k) k) <= delta l * weight_of A.
Proof.
  rewrite (sum_ext _ _ _ _ (fun k _ _ => invested_in_by_item (B k) k)), sum_swap.
  unfold weight_of. rewrite <- sum_scale. apply sum_le. intros i Hi. cbn [all].
  destruct (any requests _) eqn:Hasked; [now apply counter_for_item|].
  right. apply sum_zero. intros k Hk Hp. apply sum_empty. intros q Hq Hmember.
  as_prop in Hmember. destruct Hmember as (Heligible & Hpart & Hitem).
  destruct (Hcounted k q Hk Hq Hp Heligible Hpart) as [Hin _].
  pose proof (proj1 (any_false _ _) Hasked q Hq) as Hnot_asked. as_prop in Hnot_asked.
  destruct Hnot_asked; congruence.
Qed.
End CounterForSets.

(** In particular one service puts at most [delta l * weight i] into each item. *)
Lemma invested_in_le_weight A k : (k < services)%nat ->
  invested_in A k <= delta (level_at k) * weight_of A.
Proof.
  intros Hk. rewrite <- (sum_single services (invested_in A) k Hk).
  apply (counter_for_sets _ (time_at k) _ A (fun _ => A) (level_is_level k Hk)).
  intros j q _ _ -> % Nat.eqb_eq (_ & Harrived & _) % active_iff Hmember.
  repeat split; [exact Hmember | exact Harrived | left; lra].
Qed.

(** ** No delay is paid twice *)

(** The intervals that end by [t] pay for a request no further than [t] or its paid-up time. *)
Lemma ahead_paid_once q t k : (q < requests)%nat ->
  sum k (fun j => leq (tau_at j) t && eligible_at j q) (fun j => ahead j q)
  <= Rmin (delay q (paid (state_at k) q)) (delay q t).
Proof.
  intros Hq. induction k as [|k IH]; simpl; [apply Rmin_glb; now apply delay_nonneg|].
  revert IH. generalize (sum k (fun j => leq (tau_at j) t && eligible_at j q) (fun j => ahead j q)).
  intros so_far IH. pose proof (delay_le q (tau_at k) t Hq) as Hends_early. unfold ahead, accrued.
  destruct (eligible_at k q), (leq_spec (tau_at k) t); simpl; rewrite ?delay_max by exact Hq;
    minmax.
Qed.

(** The services whose intervals end by the time [t] invest at most the delay up to [t]. *)
Theorem paid_once A t :
  sum services (fun k => leq (tau_at k) t) (invested_in A) <= sum requests A (fun q => delay q t).
Proof.
  unfold invested_in. rewrite sum_swap_related. apply sum_le. intros q Hq. cbn [all].
  destruct (A q).
  - eapply Rle_trans; [|eapply Rle_trans; [apply (ahead_paid_once q t services Hq) | apply Rmin_r]].
    apply sum_le. intros k Hk. rewrite andb_true_r.
    destruct (_ && _); [now apply share_bounds | lra].
  - right. apply sum_empty. intros k _. now rewrite !andb_false_r.
Qed.
End Shares.
