(** * While a request waits, there is a next service

    Each rule of Statement.v can be met: there is an earliest trigger, a highest level, a pointer
    and an earliest [tau].  This needs delays that grow without bound. *)
From Coq Require Import Classical.
From JRP Require Export runs.Uniqueness.

(** A bounded set of numbers that is not empty has a greatest member. *)
Lemma greatest_exists (P : nat -> Prop) n :
  (exists k, P k) -> (forall k, P k -> (k <= n)%nat) ->
  exists k, P k /\ forall j, P j -> (j <= k)%nat.
Proof.
  intros [k Hk]. induction n as [|n IH]; intros Hbound.
  - exists k. split; [exact Hk|]. intros j Hj % Hbound. lia.
  - destruct (classic (P (S n))) as [Htop | Hnot_top]; [now exists (S n)|].
    apply IH. intros j Hj. assert (Hother : j <> S n) by congruence. apply Hbound in Hj. lia.
Qed.

(** Finitely many real numbers have a lower and an upper bound. *)
Lemma finitely_many_bounded n (f : nat -> R) : exists b, forall k, (k < n)%nat -> - b <= f k <= b.
Proof.
  exists (sum n all (fun k => Rabs (f k))). intros k Hk.
  pose proof (sum_term n all (fun k => Rabs (f k)) k (fun j _ _ => Rabs_pos _) Hk eq_refl) as Hterm.
  pose proof (Rle_abs (f k)) as Habove. pose proof (Rle_abs (- f k)) as Hbelow.
  rewrite Rabs_Ropp in Hbelow. lra.
Qed.

Section NextService.
Context {X : instance} {partial : partial_run}.
Hypothesis Hunbounded : unbounded X.

(** The state after all services so far. *)
Notation last_state := (state_at services).

(** ** The time *)

(** The times at which one of the levels 1 to [m] triggers form a closed set. *)
Lemma trigger_times_closed m :
  closed (fun u => exists l, (1 <= l <= m)%nat /\ sigma l <= load last_state l u).
Proof.
  induction m as [|m IH].
  - intros t _. exists 1. split; [lra|]. intros u _ (l & Hl & _). lia.
  - apply (closed_ext _ _
      (closed_or _ _ IH (closed_threshold _ (sigma (S m)) (load_continuous services (S m))))).
    intros u. split.
    + intros [(l & Hl & Hload) | Hload]; [exists l | exists (S m)]; (split; [lia | exact Hload]).
    + intros (l & Hl & Hload). destruct (Nat.eq_dec l (S m)) as [-> | Hother]; [now right|].
      left. exists l. split; [lia | exact Hload].
Qed.

(** A waiting request triggers the top level all by itself, in the end. *)
Lemma top_level_triggers q : (q < requests)%nat -> served last_state q = false ->
  exists u, triggers last_state L u.
Proof.
  intros Hq Hwaiting. pose proof (some_level X instance_valid) as Hsome.
  destruct (Hunbounded q (delay q (paid last_state q) + sigma L) Hq) as [u Hu].
  exists u. split; [red; lia|]. rewrite load_without_arrivals.
  eapply Rle_trans; [|apply (sum_term _ _ _ q); [intros p _ _; apply accrued_nonneg | exact Hq|]].
  - unfold residual, accrued. minmax.
  - as_prop. split; [exact Hwaiting|]. destruct (pointer_of last_state q) as [j|] eqn:Hpointer.
    + destruct (request_pointer _ q j Hpointer) as (Hj & _ & -> & _). now apply level_is_level.
    + now destruct (null_pointer _ q Hpointer) as [-> _].
Qed.

(** So there is an earliest trigger, as T2 asks. *)
Lemma time_exists q : (q < requests)%nat -> served last_state q = false ->
  exists t, earliest (fun u => exists l, triggers last_state l u) t.
Proof.
  intros Hq Hwaiting. destruct (top_level_triggers q Hq Hwaiting) as [late Hlate].
  destruct (finitely_many_bounded requests arrival) as [b Hb].
  apply (earliest_exists _ (- b) late (trigger_times_closed L)); [|now exists L].
  intros u Hu (l & Hl % sigma_positive & Hload). unfold load in Hload.
  rewrite sum_empty in Hload; [lra|]. intros p Hp Hactive % active_iff. specialize (Hb p Hp). lra.
Qed.

(** ** The pointer *)

(** Step 1 has a pointer to choose. *)
Lemma pointer_exists st s : exists p, match p with
  | None => forall q, triggering st s q -> pointer_of st q = None
  | Some j => exists q, triggering st s q /\ pointer_of st q = Some j end.
Proof.
  destruct (classic (exists j q, triggering st s q /\ pointer_of st q = Some j))
    as [[j Hsome] | Hnone]; [now exists (Some j)|].
  exists None. intros q Hq. destruct (pointer_of st q) as [j|] eqn:Hpointer; [|reflexivity].
  destruct Hnone. now exists j, q.
Qed.

(** ** The end of the investment *)

(** The times at which the clock may stop form a closed set. *)
Lemma stopping_times_closed st s : closed (clock_stops st s).
Proof.
  apply closed_and; [apply (closed_threshold id), derivable_continuous, derivable_id|].
  apply closed_or; [apply closed_threshold, invested_continuous|].
  apply (closed_forall (fun q => (q < requests)%nat)). intros q _.
  destruct (eligible st s q).
  - eapply closed_ext; [apply closed_threshold, (demand_continuous st s (item q))|].
    intros u. unfold full. rewrite leq_true. split; eauto.
  - now intros t [].
Qed.

(** An eligible request fills its item's counter all by itself, in the end. *)
Lemma counter_fills st s q : (q < requests)%nat -> eligible st s q = true ->
  exists b, forall u, b <= u -> full st s (item q) u = true.
Proof.
  intros Hq Heligible.
  destruct (Hunbounded q (delay q (Rmax (paid st q) (time s)) + room st s (item q)) Hq) as [b Hb].
  exists b. intros u Hu % (delay_le q _ _ Hq). apply leq_true.
  eapply Rle_trans; [|apply (sum_term _ _ _ q); [intros p _ _; apply accrued_nonneg | exact Hq|]].
  - eapply Rle_trans; [|apply Rmax_r]. lra.
  - now rewrite Heligible, Nat.eqb_refl.
Qed.

(** So from some time on, the first [m] requests all have full counters if they are eligible. *)
Lemma all_counters_fill st s m : (m <= requests)%nat -> exists b,
  forall q u, (q < m)%nat -> b <= u -> eligible st s q = true -> full st s (item q) u = true.
Proof.
  induction m as [|m IH]; intros Hm; [exists 0; lia|]. destruct IH as [b Hb]; [lia|].
  destruct (eligible st s m) eqn:Heligible.
  - destruct (counter_fills st s m Hm Heligible) as [b' Hb']. exists (Rmax b b'). intros q u Hq Hu.
    destruct (Nat.eq_dec q m) as [-> | Hother]; [intros _; apply Hb' | apply Hb; [lia|]]; minmax.
  - exists b. intros q u Hq.
    destruct (Nat.eq_dec q m) as [-> | Hother]; [congruence | apply Hb; lia].
Qed.

(** So there is an earliest time to stop, as T2 asks. *)
Lemma tau_exists st s : exists u, earliest (clock_stops st s) u.
Proof.
  destruct (all_counters_fill st s requests (le_n _)) as [b Hb].
  apply (earliest_exists _ (time s) (Rmax (time s) b) (stopping_times_closed st s)).
  - intros u Hu [Hstarted _]. lra.
  - split; [apply Rmax_l|]. right. intros q Hq. apply Hb; [exact Hq | apply Rmax_r].
Qed.

(** ** The service *)

(** A longer list has the same first services. *)
Lemma svc_old rest j : (j < services)%nat -> svc (run ++ rest) j = svc run j.
Proof. apply app_nth1. Qed.

(** The service that is added has the next number. *)
Lemma svc_new s : svc (run ++ s :: nil) services = s.
Proof. apply nth_middle. Qed.

(** The choices above make up a prescribed service. *)
Lemma next_is_prescribed q : (q < requests)%nat -> served last_state q = false ->
  exists s, prescribed (run ++ s :: nil) services.
Proof.
  intros Hq Hwaiting. destruct (time_exists q Hq Hwaiting) as [t Htime].
  destruct (greatest_exists (fun l => triggers last_state l t) L) as (l & Htrigger & Hhighest);
    [apply Htime | intros l Hl; apply Hl|].
  destruct (pointer_exists last_state (Build_service t l None 0 0)) as [p Hpointer].
  set (after_step_1 := run ++ Build_service t l p 0 0 :: nil).
  set (l' := if upgrades after_step_1 services then S l else l).
  destruct (tau_exists last_state (Build_service t l p l' 0)) as [u Htau].
  exists (Build_service t l p l' u).
  split; rewrite ?(same_state _ run services (svc_old _) _ (le_n _)), svc_new; try assumption.
  rewrite (same_upgrade _ after_step_1); unfold after_step_1; rewrite ?svc_new; try reflexivity.
  intros j Hj. now rewrite !svc_old.
Qed.

(** The longer list is a partial run again. *)
Theorem next_service q : (q < requests)%nat -> served last_state q = false ->
  exists s, forall k, (k < length (run ++ s :: nil))%nat -> prescribed (run ++ s :: nil) k.
Proof.
  intros Hq Hwaiting. destruct (next_is_prescribed q Hq Hwaiting) as [s Hnew]. exists s.
  rewrite app_length. simpl. intros k Hk.
  destruct (Nat.eq_dec k services) as [-> | Hold]; [exact Hnew|].
  apply (same_prescription run).
  - intros j Hj. symmetry. apply svc_old. lia.
  - symmetry. apply svc_old. lia.
  - apply run_prescribed. lia.
Qed.
End NextService.
