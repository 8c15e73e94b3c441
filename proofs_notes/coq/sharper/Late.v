(** * The late investments of one level: steps 9, 10 and 10b of ../../sharper-bound.md *)
From JRP Require Export sharper.Exposed.

Section Late.
Context {X : instance} {partial : partial_run} {offline : comparison}.

(** The test [late], as a proposition. *)
Lemma late_iff o l k :
  late o l k = true <-> exposed k = true /\ time_star o < tau_at k /\ level_at k = l.
Proof. unfold late. as_prop. tauto. Qed.

(** A service that invests late comes at t* or after it, or else it straddles the order. *)
Lemma late_cases o l k : late o l k = true -> time_star o <= time_at k \/ straddles o k = true.
Proof.
  intros (Hlinked % exposed_linked & Hlate & _) % late_iff. rewrite straddles_iff.
  destruct (Rle_lt_dec (time_star o) (time_at k)); auto.
Qed.

(** ** Step 9 *)

(** If a straddle at level [l] comes with a dip, apply (Counter) from t*.  What the straddling
    service invests in an item that it serves is prepaid, and not counted. *)
Lemma counted_from_order o l : is_level l -> (straddled o l = true -> dips o l = true) ->
  counted o l <= delta l * weight_star o.
Proof.
  intros Hl Hdips. apply (counter_for_sets l (time_star o) _ _ _ Hl).
  intros k q Hk Hq Hlate Heligible Hcounted. unfold prepays in Hcounted. as_prop in Hcounted.
  destruct Hcounted as [Hholds Hnot_prepaid], (proj1 (late_iff o l k) Hlate) as (_ & _ & <-).
  repeat split; [exact Hholds | now apply held_has_arrived|].
  destruct (late_cases o _ k Hlate) as [Hafter | Hstraddles]; [now left | right].
  specialize (Hdips (straddled_intro o k Hk Hstraddles)).
  apply straddles_iff in Hstraddles as [Hlinked Hinside]. split.
  - destruct Hnot_prepaid as [[Hafter | Hleft] | Hno_dip]; [lra | | congruence].
    unfold serves in Hleft. now rewrite Heligible in Hleft.
  - intros m Hm Hlevel. pose proof (linked_ends_before k m Hlinked Hm ltac:(lia)) as Hgap. lra.
Qed.

(** If service [j] straddles the order without a dip, apply (Counter) from the time of [j].  By
    step 5b, the requests that arrive after [j] get nothing at its level. *)
Lemma counted_from_straddler o j : (j < services)%nat -> straddles o j = true ->
  dips o (level_at j) = false -> counted o (level_at j) <= delta (level_at j) * weight_star o.
Proof.
  intros Hj Hstraddles Hno_dip. apply (counter_for_sets _ (time_at j) _ _ _ (level_is_level j Hj)).
  intros k q Hk Hq (Hlinked % exposed_linked & Hlate & Hlevel) % late_iff Heligible.
  intros [Hholds _] % andb_true_iff. repeat split; [exact Hholds | exact Hlevel | | left].
  - apply Rnot_lt_le. intros Hnew. pose proof (held_has_arrived o q Hq Hholds) as Harrived.
    now rewrite (step_5b_dips o j k q) in Hno_dip.
  - apply time_monotone. split; [|exact Hk]. apply Nat.nlt_ge. intros Hearlier.
    pose proof (linked_ends_before k j Hlinked (conj Hearlier Hj) ltac:(lia)) as Hgap.
    apply straddles_iff in Hstraddles. lra.
Qed.

(** Step 9, `sharper/counters`: K_l <= delta_l w*. *)
Theorem step_9_counters o l : is_level l -> counted o l <= delta l * weight_star o.
Proof.
  intros Hl. destruct (dips o l) eqn:Hdips; [now apply counted_from_order|].
  destruct (straddled o l) eqn:Hstraddled; [|apply counted_from_order; congruence].
  apply any_true in Hstraddled as (j & Hj & Hstraddler). as_prop in Hstraddler.
  destruct Hstraddler as [Hstraddles <-]. now apply counted_from_straddler.
Qed.

(** ** Step 10 *)

(** Nothing is prepaid without a dip, by definition. *)
Lemma prepaid_without_dip o l : dips o l = false -> prepaid o l = 0.
Proof.
  intros Hno_dip. apply sum_zero. intros k _ (_ & _ & <-) % late_iff. apply sum_empty.
  intros q _. unfold prepays. now rewrite Hno_dip, !andb_false_r.
Qed.

(** All that is prepaid at one level comes from the one straddling service. *)
Lemma prepaid_by_one_service o l c : 0 <= c ->
  (forall k, (k < services)%nat -> level_at k = l -> invested_in (holds o) k <= c) ->
  prepaid o l <= c.
Proof.
  intros Hc Hone. pose proof (one_straddler o l c _ Hc Hone) as Hstraddler.
  enough (prepaid o l
    <= sum services (fun k => straddles o k && (level_at k =? l)) (invested_in (holds o)))
    by (destruct (straddled o l); lra).
  apply sum_le. intros k Hk. pose proof (invested_in_nonneg (holds o) k Hk) as Hnonneg.
  destruct (late o l k) eqn:Hlate; [|destruct (_ && _); lra].
  destruct (late_cases o l k Hlate) as [Hafter % leq_true | ->].
  - unfold invested_in at 1. rewrite sum_empty; [destruct (_ && _); lra|].
    intros q _. unfold prepays. rewrite Hafter. simpl. now rewrite !andb_false_r.
  - apply late_iff in Hlate as (_ & _ & -> % Nat.eqb_eq).
    apply invested_in_subset; [exact Hk|]. intros q. now as_prop.
Qed.

(** Step 10, `sharper/straddlers`: F_l <= sigma_l, F_l <= delta_l w*, and F_l = 0 without a dip. *)
Theorem step_10_straddlers o l : is_level l ->
  prepaid o l <= sigma l /\ prepaid o l <= delta l * weight_star o /\
  (dips o l = false -> prepaid o l = 0).
Proof.
  intros Hl. repeat split.
  - apply prepaid_by_one_service; [left; now apply sigma_positive|].
    intros k Hk <-. now apply invested_in_le_sigma.
  - apply prepaid_by_one_service; [now apply individual_cost_nonneg|].
    intros k Hk <-. now apply invested_in_le_weight.
  - apply prepaid_without_dip.
Qed.

(** At the orders' own levels this gives F <= S_dip and F <= I. *)
Corollary step_10_totals :
  prepaid_level <= dipping_shared /\ prepaid_level <= over_orders individual_star.
Proof.
  split; apply sum_mono; intros o Hl % order_is_level _;
    destruct (step_10_straddlers o _ Hl) as (Hshared & Hindividual & Hzero).
  - destruct (dips _ _); [exact Hshared | right; now apply Hzero].
  - exact Hindividual.
Qed.

(** ** Step 10b *)

(** An order that hits a phase but not its parent has exactly the next level. *)
Lemma hitter_has_next_level o l : hit l (around o l) = true -> hit (S l) (around o (S l)) = false ->
  exists o', (o' < orders rival)%nat /\ hits o' l (around o l) = true /\ level_star o' = S l.
Proof.
  intros (o' & Ho' & Hhits) % any_true Hparent. exists o'. repeat split; [exact Ho' | exact Hhits|].
  unfold hit in Hparent. rewrite any_false in Hparent. specialize (Hparent o' Ho').
  unfold hits in Hhits, Hparent. as_prop in Hhits. destruct Hhits as [[Hused Hhigher] Hphase].
  rewrite Hused, <- !parent_around, Hphase, Nat.eqb_refl, andb_true_r in Hparent.
  apply Nat.ltb_ge in Hparent. lia.
Qed.

(** Step 10b, `sharper/pinned`.  Let the order dip at level [l + 1] and not be straddled at
    level [l].  If its level-[l] phase is hit and the parent is not, then K_l = 0: a service that
    invested late would be pinned, and so shadowed by the order that hits the phase. *)
Theorem step_10b_pinned o l : (o < orders rival)%nat ->
  hit l (around o l) = true -> hit (S l) (around o (S l)) = false ->
  dips o (S l) = true -> straddled o l = false -> counted o l = 0.
Proof.
  intros Ho Hhit Hparent [_ Hpinned] % dips_iff Hnot_straddled.
  destruct (hitter_has_next_level o l Hhit Hparent) as (o' & Ho' & Hhits & Hnext_level).
  apply sum_zero. intros k Hk Hlate. apply sum_empty.
  intros q Hq [Heligible [Hholds _] % andb_true_iff] % andb_true_iff.
  destruct (proj1 (late_iff o l k) Hlate) as (Hexposed & Hends_late & <-).
  destruct (late_investment o k q Ho Hk Hq Hexposed Hends_late Heligible Hholds) as [Hphase _].
  rewrite Hphase in *. destruct (exposed_in_hit_phase k Hexposed Hhit) as [Hnormal Hfree].
  destruct (late_cases o _ k Hlate) as [Hafter | Hstraddles].
  - apply (eq_true_false_abs (shadows o' k)); [|now apply Hfree].
    unfold shadows. as_prop. repeat split; [exact Hnormal | exact Hhits | right].
    split; [exact Hnext_level|]. apply (Hpinned k Hk); [|exact Hafter].
    unfold normal_in. now as_prop.
  - now rewrite (straddled_intro o k Hk Hstraddles) in Hnot_straddled.
Qed.
End Late.
