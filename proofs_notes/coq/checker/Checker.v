(** * The checker

    [judge] follows a record from its first service to its last.  The theorem at the end says that
    a record which it accepts is right.  Nothing is proved about a record that it rejects. *)
From JRP Require Export checker.Rules checker.Upgrades.

(** What can be wrong with one service, and what the checker can say of a record. *)
Inductive fault :=
  | NoSuchLevel | TooLate | WrongTrigger | WrongPointer | WrongUpgrade | TauTooEarly | TauTooLate
  | WrongServed | WrongKind.
Inductive verdict :=
  | Accepted | BadCost | BadWeights | BadRequests | WrongLevels
  | WrongService (k : nat) (reason : fault) | Unserved (q : nat).

(** The next test is made only if this one passes. *)
Notation "'require' test 'otherwise' failure ; next" := (if test then next else failure)
  (at level 200, right associativity, only parsing).

(** The test that two lists of numbers are equal. *)
Fixpoint same_numbers (numbers others : list nat) : bool :=
  match numbers, others with
  | [], [] => true
  | a :: numbers, b :: others => (a =? b) && same_numbers numbers others
  | _, _ => false
  end.

(** Lists that pass the test are equal. *)
Lemma same_numbers_sound numbers : forall others,
  same_numbers numbers others = true -> numbers = others.
Proof.
  induction numbers as [|a numbers IH]; intros [|b others]; simpl; try easy.
  as_prop. now intros [-> -> % IH].
Qed.

Section Checker.
Context {D : record}.

(** ** The tests, in order *)

(** The first fault of service [k], if it has one. *)
Definition fault_of links sq amounts demands k : option fault := let s := svcQ k in
  require (1 <=? triggerQ s) && (levelQ s <=? length stated_levels) otherwise Some NoSuchLevel;
  require not_late sq s otherwise Some TooLate;
  require trigger_ok sq s otherwise Some WrongTrigger;
  require pointer_ok sq s otherwise Some WrongPointer;
  require levelQ s =? (if upgradesQ links sq amounts k then S (triggerQ s) else triggerQ s)
    otherwise Some WrongUpgrade;
  require stops_at_tau sq s demands otherwise Some TauTooEarly;
  require runs_until_tau sq s demands otherwise Some TauTooLate;
  require same_numbers (stated_served (nth_service k))
    (members request_count (servesQ sq s demands)) otherwise Some WrongServed;
  None.

(** The investments of the services up to and including [k]. *)
Definition with_amount (amounts : nat -> Q) k (amount : Q) : nat -> Q :=
  stored (S k) (fun j => if j =? k then amount else amounts j).

(** Go through the [left] services from number [k] on.  After them no request may be waiting. *)
Fixpoint follow by_item links (left k : nat) (sq : stateQ) (amounts : nat -> Q) : verdict :=
  match left with
  | O => match members request_count (fun q => negb (servedQ sq q)) with
         | [] => Accepted
         | q :: _ => Unserved q
         end
  | S fewer =>
    let demands := demandsQ sq (svcQ k) by_item in
    match fault_of links sq amounts demands k with
    | Some reason => WrongService k reason
    | None => follow by_item links fewer (S k) (updateQ sq (svcQ k) demands k)
                (with_amount amounts k (value (investedQ sq (svcQ k) demands)))
    end
  end.

(** The kinds are tested last, since a later service decides whether a service is normal. *)
Definition judge : verdict :=
  require cost_ok otherwise BadCost;
  require weights_ok otherwise BadWeights;
  require requests_ok otherwise BadRequests;
  require levels_ok otherwise WrongLevels;
  let links := pointers_to in
  match follow requests_by_item links service_count 0 startQ (fun _ => 0%Q) with
  | Accepted => match members service_count (fun k => negb (kind_ok links k)) with
                | [] => Accepted
                | k :: _ => WrongService k WrongKind
                end
  | failure => failure
  end.

(** ** What they show *)

(** If no number fails a test, then each passes it. *)
Lemma none_fails n test k : members n (fun k => negb (test k)) = [] -> (k < n)%nat -> test k = true.
Proof.
  intros Hnone Hk. destruct (test k) eqn:Htest; [reflexivity|].
  destruct (@in_nil _ k). rewrite <- Hnone. apply in_members. now rewrite Htest.
Qed.

(** Service [k] is what the algorithm does, and it serves what the record says. *)
Definition confirmed k : Prop := prescribed stated_run k /\
  stated_served (nth_service k)
  = members requests (serves (before stated_run k) (svc stated_run k)).

Hypothesis Hrequests : requests_ok = true.

(** A service without a fault is confirmed. *)
Lemma service_sound sq amounts k (demands := demandsQ sq (svcQ k) requests_by_item) :
  (k < service_count)%nat -> up_to_date k sq amounts ->
  fault_of pointers_to sq amounts demands k = None -> confirmed k /\ (levelQ (svcQ k) <= L)%nat.
Proof.
  intros Hk Hup_to_date. pose proof (proj1 Hup_to_date) as Hstate.
  pose proof (demands_real Hrequests _ _ Hstate (svcQ k)) as Hdemands.
  unfold fault_of. rewrite upgrades_real by assumption.
  destruct (_ && _) eqn:Hrange; [as_prop in Hrange; destruct Hrange as [Hfirst Hlast] | easy].
  destruct (not_late _ _) eqn:Hnot_late; [|easy].
  destruct (trigger_ok _ _) eqn:Htrigger; [|easy].
  destruct (pointer_ok _ _) eqn:Hpointer; [|easy].
  destruct (_ =? _) eqn:Hlevel; [as_prop in Hlevel | easy].
  destruct (stops_at_tau _ _ _) eqn:Hstops; [|easy].
  destruct (runs_until_tau _ _ _) eqn:Hruns; [|easy].
  destruct (same_numbers _ _) eqn:Hserved; [intros _ | easy].
  apply (trigger_sound Hrequests _ _ _ Hstate) in Htrigger as [Htriggers Hhighest].
  2: { split; [exact Hfirst|]. cbn [L instance_of]. destruct (upgrades _ k); lia. }
  split; [|exact Hlast]. split; [split|]; rewrite svc_real by exact Hk.
  - split; [now exists (triggerQ (svcQ k))|]. intros u Hu [l Hearlier].
    exact (not_late_sound Hrequests _ _ _ Hstate l u Hnot_late Hu Hearlier).
  - exact Htriggers.
  - exact Hhighest.
  - exact (pointer_sound Hrequests _ _ _ Hstate Hpointer).
  - exact Hlevel.
  - split.
    + exact (stops_at_tau_sound Hrequests _ _ _ Hstate _ Hdemands Hlast Hstops).
    + intros u. exact (runs_until_tau_sound Hrequests _ _ _ Hstate _ Hdemands Hlast u Hruns).
  - rewrite (same_numbers_sound _ _ Hserved). apply members_ext. now apply serves_real.
Qed.

(** The state and the investments stay up to date. *)
Lemma next_up_to_date sq amounts k (demands := demandsQ sq (svcQ k) requests_by_item) :
  (k < service_count)%nat -> (levelQ (svcQ k) <= L)%nat -> up_to_date k sq amounts ->
  up_to_date (S k) (updateQ sq (svcQ k) demands k)
    (with_amount amounts k (value (investedQ sq (svcQ k) demands))).
Proof.
  intros Hk Hlevel [Hstate Hamounts].
  pose proof (demands_real Hrequests _ _ Hstate (svcQ k)) as Hdemands. split.
  - cbn [before]. rewrite svc_real by exact Hk. now apply update_real.
  - intros j Hj. unfold with_amount. rewrite stored_value by exact Hj.
    destruct (Nat.eqb_spec j k) as [-> | Hearlier]; [|apply Hamounts; lia].
    unfold investment. rewrite svc_real by exact Hk.
    apply (invested_real _ _ Hstate _ _ Hdemands Hlevel).
Qed.

(** If [follow] accepts, each service from [k] on is confirmed, and every request is served. *)
Lemma follow_sound left : forall k sq amounts,
  (left + k)%nat = service_count -> up_to_date k sq amounts ->
  follow requests_by_item pointers_to left k sq amounts = Accepted ->
  (forall j, (k <= j < service_count)%nat -> confirmed j) /\
  (forall q, (q < requests)%nat -> served (before stated_run service_count) q = true).
Proof.
  induction left as [|fewer IH]; intros k sq amounts Hcount Hup_to_date; cbn [follow].
  - destruct (members _ _) eqn:Hwaiting; [intros _ | easy]. split; [lia|]. intros q Hq.
    rewrite <- Hcount. cbn [Nat.add]. rewrite <- (served_real _ _ (proj1 Hup_to_date) q Hq).
    exact (none_fails _ _ q Hwaiting Hq).
  - destruct (fault_of _ _ _ _ _) eqn:Hno_fault; [easy|]. intros Hrest.
    apply service_sound in Hno_fault as [Hconfirmed Hlevel]; [|lia | exact Hup_to_date].
    apply IH in Hrest as [Hlater Hall_served]; [|lia | apply next_up_to_date; auto; lia].
    split; [|exact Hall_served]. intros j Hj.
    destruct (Nat.eq_dec j k) as [-> | Hother]; [exact Hconfirmed | apply Hlater; lia].
Qed.
End Checker.

(** A record that the checker accepts is right. *)
Theorem judge_sound (D : record) : @judge D = Accepted -> is_right D.
Proof.
  unfold judge.
  destruct cost_ok eqn:Hcost; [|easy].
  destruct weights_ok eqn:Hweights; [|easy].
  destruct requests_ok eqn:Hrequests; [|easy].
  destruct levels_ok eqn:Hlevels; [|easy].
  destruct (follow _ _ _ _ _ _) eqn:Hfollow; try easy.
  destruct (members _ _) eqn:Hkinds; [intros _ | easy].
  apply (follow_sound Hrequests) in Hfollow as [Hconfirmed Hall_served];
    [|lia | split; [exact start_real | lia]].
  split; [now apply levels_sound|].
  split; [now apply instance_sound|].
  split; [now apply delays_unbounded|].
  exists stated_run. split; [|split; [exact stated_length|]].
  - unfold is_run. rewrite stated_length. split; [|exact Hall_served].
    intros k Hk. apply Hconfirmed. lia.
  - intros k Hk. destruct (Hconfirmed k) as [Hprescribed Hserved]; [lia|].
    pose proof (kind_sound k Hk Hprescribed (none_fails _ _ k Hkinds Hk)) as Hkind.
    unfold describes. rewrite Hserved, Hkind. now rewrite svc_real.
Qed.
