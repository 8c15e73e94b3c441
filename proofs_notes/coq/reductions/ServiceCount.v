(** * The number of services

    Source: "The number of services" in proofs_notes/reductions.md.  The Python package checks
    the same claim as [sharper/services].  It holds for every initial part of a run. *)
From JRP Require Export facts.Link.

Section ServiceCount.
Context {X : instance} {partial : partial_run}.

(** ** What one level invests in one item *)

Section OneCounter.
Variables (l i : nat).
Hypothesis Hlevel : is_level l.
Hypothesis Hitem : (i < items)%nat.

(** The counter (l, i) is full at this amount. *)
Notation capacity := (delta l * weight i).

(** What the services of level [l] before service [k] have invested in item [i]. *)
Definition received (k : nat) : R := sum k (fun j => level_at j =? l) (gain i).

(** Request [q] is for item [i], and one of those services has served it. *)
Definition settled (k q : nat) : bool :=
  served (state_at k) q && (level_of (state_at k) q =? l) && (item q =? i).

(** One capacity for each request in the set [A]. *)
Definition capacities (A : nat -> bool) : R := sum requests A (fun _ => capacity).

(** A set that has a further request [q] has a further capacity. *)
Lemma one_more_capacity (A B : nat -> bool) q : (forall p, A p = true -> B p = true) ->
  (q < requests)%nat -> A q = false -> B q = true -> capacities A + capacity <= capacities B.
Proof.
  intros Hsubset Hq Houtside Hinside. pose proof (capacity_nonneg l i Hlevel Hitem) as Hcapacity.
  rewrite <- (sum_single requests (fun _ => capacity) q Hq). unfold capacities.
  rewrite (sum_if _ A), (sum_if _ (fun p => p =? q)), <- sum_plus. apply sum_le. intros p _. simpl.
  destruct (Nat.eqb_spec p q) as [-> | _]; [rewrite Houtside, Hinside; lra|].
  destruct (A p) eqn:Hp; [rewrite Hsubset by assumption | destruct (B p)]; lra.
Qed.

(** A settled request stays so, since it is never eligible again. *)
Lemma stays_settled k q : settled k q = true -> settled (S k) q = true.
Proof.
  unfold settled. simpl. unfold serves, eligible, active. now destruct (served (state_at k) q).
Qed.

(** An eligible request is not yet settled. *)
Lemma eligible_unsettled k q : eligible_at k q = true -> settled k q = false.
Proof.
  intros Heligible. apply active_iff in Heligible as [Hwaiting _].
  unfold settled. now rewrite Hwaiting.
Qed.

(** Service [k] has an eligible request for the item, or there is no demand for it. *)
Lemma eligible_or_no_demand k :
  (exists q, (q < requests)%nat /\ eligible_at k q = true /\ item q = i) \/ demand_at k i = 0.
Proof.
  destruct (any requests (fun q => eligible_at k q && (item q =? i))) eqn:Hany.
  - left. apply any_true in Hany as (q & Hq & Hboth). as_prop in Hboth. now exists q.
  - right. apply sum_empty. intros q Hq Hboth.
    now rewrite (proj1 (any_false _ _) Hany q Hq) in Hboth.
Qed.

(** Between services, a counter that holds anything is not full. *)
Lemma empty_or_not_full k : counter (state_at k) l i = 0 \/ counter (state_at k) l i < capacity.
Proof.
  induction k as [|k IH]; simpl; [now left|].
  destruct (Nat.eqb_spec l (level_at k)) as [Hsame | _]; [|exact IH].
  destruct (full_at k i) eqn:Hfull; [now left | right].
  apply leq_false in Hfull. unfold room in Hfull. rewrite <- Hsame in Hfull. lra.
Qed.

(** What was received is still in the counter, or has bought an order that settled a request. *)
Lemma received_accounted k : received k <= counter (state_at k) l i + capacities (settled k).
Proof.
  pose proof (capacity_nonneg l i Hlevel Hitem) as Hcapacity. induction k as [|k IH].
  { unfold received, capacities. rewrite (sum_empty requests) by easy. simpl. lra. }
  assert (Hgrows : capacities (settled k) <= capacities (settled (S k))).
  { apply sum_subset; auto using stays_settled. }
  unfold received in *. cbn [sum before update counter]. rewrite (Nat.eqb_sym l).
  destruct (Nat.eqb_spec (level_at k) l) as [Hsame | _]; [|lra].
  pose proof (Rmin_l _ _ : gain i k <= demand_at k i) as Hdemand.
  pose proof (Rmin_r _ _ : gain i k <= room_at k i) as Hroom.
  destruct (full_at k i) eqn:Hfull; [|lra]. unfold room in Hroom. rewrite Hsame in Hroom.
  destruct (eligible_or_no_demand k) as [(q & Hq & Heligible & Hfor) | Hnone].
  - enough (Hmore : capacities (settled k) + capacity <= capacities (settled (S k))) by lra.
    apply (one_more_capacity _ _ q (stays_settled k) Hq (eligible_unsettled k q Heligible)).
    unfold settled. simpl. unfold serves. rewrite Heligible, Hfor, Hfull, Hsame. as_prop. tauto.
  - apply leq_true in Hfull. unfold room in Hfull. rewrite Hsame in Hfull.
    destruct (empty_or_not_full k) as [Hempty | Hnot_full]; lra.
Qed.

(** So the item receives at most one capacity for each of its requests. *)
Lemma received_bound k : received k <= capacities (fun q => item q =? i).
Proof.
  induction k as [|k IH]; [apply sum_nonneg; auto using capacity_nonneg|].
  pose proof (received_accounted k) as Haccounted. unfold received in *. cbn [sum].
  destruct (Nat.eqb_spec (level_at k) l) as [Hsame | _]; [|lra].
  destruct (eligible_or_no_demand k) as [(q & Hq & Heligible & Hfor) | Hnone].
  - pose proof (Rmin_r _ _ : gain i k <= room_at k i) as Hroom.
    unfold room in Hroom. rewrite Hsame in Hroom.
    enough (Hmore : capacities (settled k) + capacity <= capacities (fun p => item p =? i)) by lra.
    apply (one_more_capacity _ _ q); [|exact Hq | now apply eligible_unsettled | now as_prop].
    intros p Hsettled. now apply andb_true_iff in Hsettled.
  - pose proof (Rmin_l _ _ : gain i k <= demand_at k i) as Hdemand. lra.
Qed.
End OneCounter.

(** ** What all levels invest *)

(** The weights of the requests' items, added over all requests. *)
Notation requested_weight := (sum requests all (fun q => weight (item q))).

(** Level [l] invests at most [delta l] times that weight. *)
Lemma level_investment l : is_level l ->
  sum services (fun k => level_at k =? l) (investment run) <= delta l * requested_weight.
Proof.
  intros Hl. rewrite <- sum_scale, sum_by_item.
  change (investment run) with (fun k => sum items all (fun i => gain i k)). rewrite sum_swap.
  apply sum_mono. intros i Hi _. eapply Rle_trans; [now apply received_bound|].
  apply sum_mono. intros q _ Hfor. apply Nat.eqb_eq in Hfor as ->. lra.
Qed.

(** The quotient [delta l / sigma l] falls by a factor of at least 4 from level to level. *)
Lemma quotient_falls l : (1 <= l < L)%nat -> 4 * (delta (S l) / sigma (S l)) <= delta l / sigma l.
Proof.
  intros Hl. destruct (sigma_step l Hl) as [Hpositive Hdoubles].
  pose proof (delta_halves X instance_valid l Hl) as Hhalves.
  pose proof (delta_nonneg (S l) ltac:(red; lia)) as Hnonneg.
  apply Rmult_le_reg_r with (sigma l * sigma (S l)); [nra|]. field_simplify; [nra | lra | lra].
Qed.

(** So the quotients add up to at most 4/3 of the first. *)
Lemma quotients_add_up :
  sum (S L) (fun l => 1 <=? l) (fun l => delta l / sigma l) <= 4 / 3 * (delta 1 / sigma 1).
Proof.
  assert (Hfirst : is_level 1) by (split; [lia | apply instance_valid]).
  apply (downward_induction (fun m =>
    sum (S L) (fun l => m <=? l) (fun l => delta l / sigma l) <= 4 / 3 * (delta m / sigma m))).
  - rewrite sum_from, sum_empty by (try intros l Hl Habove; try as_prop in Habove; lia).
    assert (Htop : is_level L) by (red in Hfirst |- *; lia).
    pose proof (Rle_mult_inv_pos _ _ (delta_nonneg L Htop) (sigma_positive L Htop)) as Hnonneg. lra.
  - intros l Hl IH. rewrite sum_from by lia. pose proof (quotient_falls l Hl) as Hfalls. lra.
  - exact Hfirst.
Qed.

(** The investments, each counted in units of its service's budget. *)
Lemma budgets_spent : sum services all (fun k => / sigma_at k * investment run k)
  <= 4 / 3 * (delta 1 / sigma 1) * requested_weight.
Proof.
  assert (Hweight : 0 <= requested_weight).
  { apply sum_nonneg. intros q Hq _. now apply Rlt_le, instance_valid, instance_valid. }
  eapply Rle_trans; [|apply (Rmult_le_compat_r _ _ _ Hweight quotients_add_up)].
  rewrite Rmult_comm, <- sum_scale, (sum_by_level all all _ : sum services all _ = _).
  apply sum_le. intros [|l] Hl; [now rewrite sum_level_zero; right|]. cbn [all Nat.leb andb].
  assert (Hlevel : is_level (S l)) by (red; lia).
  rewrite (sum_ext _ _ _ (fun k => / sigma (S l) * investment run k)), sum_scale.
  - pose proof (level_investment _ Hlevel) as Hinvested.
    pose proof (Rinv_0_lt_compat _ (sigma_positive _ Hlevel)) as Hinverse. nra.
  - intros k _ Hsame. apply Nat.eqb_eq in Hsame. unfold sigma_at. now rewrite Hsame.
Qed.

(** ** The count *)

(** Each service has an eligible request, since its trigger has a positive load. *)
Lemma someone_eligible k : (k < services)%nat ->
  exists q, (q < requests)%nat /\ eligible_at k q = true.
Proof.
  intros Hk. destruct (rule_trigger run k (run_prescribed k Hk)) as [Hl Hload].
  apply any_true, not_false_iff_true. intros Hnone. apply sigma_positive in Hl.
  unfold load in Hload. rewrite sum_empty in Hload; [lra|]. intros q Hq Hactive.
  apply (proj1 (any_false _ _) Hnone), not_true_iff_false in Hq. apply Hq, active_iff.
  apply active_iff in Hactive. pose proof (level_bounds k Hk) as Hbounds. intuition lia.
Qed.

(** So it serves a request, or it spends its whole budget. *)
Lemma serves_or_spends k : (k < services)%nat ->
  1 <= sum requests (serves_at k) (fun _ => 1) + / sigma_at k * investment run k.
Proof.
  intros Hk. destruct (someone_eligible k Hk) as (q & Hq & Heligible).
  pose proof (sigma_positive _ (level_is_level k Hk) : 0 < sigma_at k) as Hsigma.
  destruct (full_at k (item q)) eqn:Hfull.
  - assert (Hserves : 1 <= sum requests (serves_at k) (fun _ => 1)).
    { apply (sum_term _ _ (fun _ => 1) q); auto using Rle_0_1. now apply andb_true_iff. }
    pose proof (investment_nonneg k Hk) as Hinvested. apply Rinv_0_lt_compat in Hsigma. nra.
  - rewrite (leaves_only_when_spent k q), Rinv_l by (assumption || lra).
    pose proof (sum_nonneg requests (serves_at k) (fun _ => 1) (fun _ _ _ => Rle_0_1)) as Hcount.
    lra.
Qed.

(** No request is served twice. *)
Lemma served_once k : sum k all (fun j => sum requests (serves_at j) (fun _ => 1))
  = sum requests (served (state_at k)) (fun _ => 1).
Proof.
  induction k as [|k IH]; [now rewrite (sum_empty requests)|].
  rewrite sum_all_next, IH, (sum_split _ (served (state_at (S k))) (served (state_at k))).
  f_equal; apply sum_eq; intros q _; simpl; unfold serves, eligible, active.
  all: destruct (served (state_at k) q); simpl; now rewrite ?andb_true_r, ?andb_false_r.
Qed.

(** The number of services, empty ones included. *)
Theorem service_count :
  INR services <= INR requests + 4 / 3 * (delta 1 / sigma 1) * requested_weight.
Proof.
  rewrite <- (Rmult_1_r (INR services)), <- (Rmult_1_r (INR requests)), <- !sum_constant.
  eapply Rle_trans; [apply sum_mono; intros k Hk _; now apply (serves_or_spends k)|].
  rewrite sum_plus, served_once. apply Rplus_le_compat; [|exact budgets_spent].
  apply sum_subset; auto using Rle_0_1.
Qed.
End ServiceCount.
