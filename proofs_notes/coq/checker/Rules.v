(** * The tests on one service, in the state before it

    Each test shows one rule of [prescribed] in Statement.v: the time, the trigger, the pointer
    and tau.  The rule for the level looks at earlier services, and is in Upgrades.v. *)
From JRP Require Export checker.States.

Section Rules.
Context {D : record}.
Hypothesis Hrequests : requests_ok = true.
Variables (sq : stateQ) (st : state) (s : serviceQ).
Hypothesis Hstate : represents sq st.
Notation real_s := (real_service s).

(** ** The time (T2) and the trigger (T3) *)

(** A test on each level from 1 to [L]. *)
Definition every_level (test : nat -> bool) : bool :=
  every (length stated_levels) (fun l => test (S l)).

(** If it passes, then each level passes. *)
Lemma every_level_true test l : every_level test = true -> is_level l -> test l = true.
Proof.
  intros Hevery [Hfirst Hlast]. destruct l as [|below]; [lia|].
  exact (every_true _ _ Hevery below Hlast).
Qed.

(** No level triggers before the service. *)
Definition not_late : bool := every_level (fun l => was_below (loadQ sq l (timeQ s)) (sigmaQ l)).

(** This test gives the "earliest" of [rule_time]. *)
Lemma not_late_sound l u : not_late = true -> u < time real_s -> ~ triggers st l u.
Proof.
  intros Htest Hu [Hl Hload]. apply (every_level_true _ l) in Htest; [|exact Hl].
  apply (was_below_sound _ _ _ _ u (load_real Hrequests sq st Hstate l _)) in Htest; [|exact Hu].
  (* The requests that are active at [u] are still active at the time of the service. *)
  assert (Hfewer : load st l u <= sum requests (active st l (time real_s)) (residual st u)).
  { apply sum_subset; [intros; apply Rmax_l|]. intros q _. unfold active. as_prop. intuition lra. }
  change (Q2R (sigmaQ l)) with (sigma l) in Htest. cbn [time real_service] in Hfewer. lra.
Qed.

(** At the time of the service its trigger does trigger, and no higher level does. *)
Definition triggersQ l : bool := leqQ (sigmaQ l) (value (loadQ sq l (timeQ s))).
Definition trigger_ok : bool :=
  triggersQ (triggerQ s) && every_level (fun l => (l <=? triggerQ s) || negb (triggersQ l)).

(** [triggersQ] compares the real load with sigma. *)
Lemma triggers_real l : triggersQ l = leq (sigma l) (load st l (time real_s)).
Proof.
  unfold triggersQ. rewrite leq_real.
  now destruct (load_real Hrequests sq st Hstate l (timeQ s)) as [-> _].
Qed.

(** This test gives [rule_trigger] and [rule_highest]. *)
Lemma trigger_sound : is_level (triggerQ s) -> trigger_ok = true ->
  triggers st (triggerQ s) (time real_s) /\
  forall l, triggers st l (time real_s) -> (l <= triggerQ s)%nat.
Proof.
  intros Htrigger [Hreached Hhigher] % andb_true_iff. split.
  - rewrite triggers_real in Hreached. as_prop in Hreached. now split.
  - intros l [Hl Hload]. apply (every_level_true _ l) in Hhigher; [|exact Hl].
    as_prop in Hhigher. destruct Hhigher as [Hlower | Hshort]; [exact Hlower|].
    rewrite triggers_real in Hshort. as_prop in Hshort. lra.
Qed.

(** ** The pointer (Step 1) *)

(** The test that two pointers are equal. *)
Definition same_pointer (p p' : option nat) : bool :=
  match p, p' with None, None => true | Some j, Some j' => j =? j' | _, _ => false end.

(** Pointers that pass the test are equal. *)
Lemma same_pointer_sound p p' : same_pointer p p' = true -> p = p'.
Proof. destruct p, p'; simpl; try easy. as_prop. congruence. Qed.

(** The pointer is that of some triggering request, and if it is NULL, of all of them. *)
Definition pointer_ok : bool :=
  let agrees q := same_pointer (pointer_ofQ sq q) (pointerQ s) in
  match pointerQ s with
  | None => every request_count (fun q => agrees q || negb (triggeringQ sq s q))
  | Some _ => any request_count (fun q => agrees q && triggeringQ sq s q)
  end.

(** This test gives [rule_pointer]. *)
Lemma pointer_sound : pointer_ok = true ->
  match pointerQ s with
  | None => forall q, triggering st real_s q -> pointer_of st q = None
  | Some j => exists q, triggering st real_s q /\ pointer_of st q = Some j
  end.
Proof.
  unfold pointer_ok. destruct (pointerQ s) as [j|].
  - intros (q & Hq & [Hagrees Htriggering] % andb_true_iff) % any_true. exists q. split.
    + now apply (triggering_real Hrequests sq).
    + rewrite <- (pointer_of_real _ _ Hstate q Hq). now apply same_pointer_sound.
  - intros Htest q Htriggering. pose proof (proj1 Htriggering) as Hq.
    apply (triggering_real Hrequests sq st Hstate s q Hq) in Htriggering.
    apply (every_true _ _) with (k := q) in Htest; [|exact Hq].
    rewrite Htriggering, orb_false_r in Htest.
    rewrite <- (pointer_of_real _ _ Hstate q Hq). now apply same_pointer_sound.
Qed.

(** ** The end of the investment (Step 3, T2) *)

Variable demands : nat -> reading.
Hypothesis Hdemands : reads_demands st s demands.
Hypothesis Hlevel : (levelQ s <= L)%nat.

(** At tau the budget is spent, or every eligible request's counter is full. *)
Definition stops_at_tau : bool := leqQ (timeQ s) (tauQ s) &&
  (leqQ (sigmaQ (levelQ s)) (value (investedQ sq s demands))
   || every request_count (fun q => negb (eligibleQ sq s q) || fullQ sq s demands (itemQ q))).

(** This test gives one half of [rule_tau]: the clock may stop at tau. *)
Lemma stops_at_tau_sound : stops_at_tau = true -> clock_stops st real_s (tau real_s).
Proof.
  unfold stops_at_tau. to_real. as_prop. intros [Horder Hstops]. split; [exact Horder|].
  destruct Hstops as [Hspent | Hfull].
  - left. destruct (invested_real sq st Hstate s demands Hdemands Hlevel) as [Hvalue _].
    now rewrite Hvalue in Hspent.
  - right. intros q Hq Heligible. apply (every_true _ _) with (k := q) in Hfull; [|exact Hq].
    rewrite (eligible_real sq st), Heligible, (full_real sq st) in Hfull;
      auto using item_in_range.
Qed.

(** Tau is the time of the service.  Or else, until tau, some budget was left and some eligible
    request's counter had room. *)
Definition runs_until_tau : bool := leqQ (tauQ s) (timeQ s) ||
  was_below (investedQ sq s demands) (sigmaQ (levelQ s)) &&
  any request_count (fun q =>
    eligibleQ sq s q && was_below (demands (itemQ q)) (roomQ sq s (itemQ q))).

(** This test gives the other half: the clock may not stop earlier. *)
Lemma runs_until_tau_sound u :
  runs_until_tau = true -> u < tau real_s -> ~ clock_stops st real_s u.
Proof.
  unfold runs_until_tau. to_real. as_prop. intros Htest Hu [Hbegun Hstops].
  destruct Htest as [Hat_once | [Hbudget Hroom]]; [simpl in *; lra|].
  destruct Hstops as [Hspent | Hfull].
  - apply (Rle_not_lt _ _ Hspent).
    exact (was_below_sound _ _ _ _ u (invested_real sq st Hstate s _ Hdemands Hlevel) Hbudget Hu).
  - apply any_true in Hroom as (q & Hq & [Heligible Hroom] % andb_true_iff).
    pose proof (item_in_range Hrequests q Hq) as Hitem.
    apply (was_below_sound _ _ _ _ u (Hdemands _ Hitem)) in Hroom; [|exact Hu].
    rewrite (room_real sq st) in Hroom by assumption.
    rewrite (eligible_real sq st) in Heligible by assumption.
    apply (Rlt_not_le _ _ Hroom), leq_true. exact (Hfull q Hq Heligible).
Qed.
End Rules.
