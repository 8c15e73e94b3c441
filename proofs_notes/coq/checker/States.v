(** * States over the rationals

    The twins of the definitions in Statement.v that concern one state and one service. *)
From JRP Require Export checker.Instances.

(** A service and a state, with rational times and counters. *)
Record serviceQ := {
  timeQ : Q; triggerQ : nat; pointerQ : option nat; levelQ : nat; tauQ : Q }.
Record stateQ := {
  servedQ : nat -> bool; level_ofQ : nat -> nat; pointer_ofQ : nat -> option nat;
  paidQ : nat -> Q; counterQ : nat -> nat -> Q }.

(** The same service over the reals. *)
Definition real_service (s : serviceQ) : service := {|
  time := Q2R (timeQ s); trigger := triggerQ s; pointer := pointerQ s; level := levelQ s;
  tau := Q2R (tauQ s) |}.

Section States.
Context {D : record}.
Hypothesis Hrequests : requests_ok = true.

(** The tables of [sq] hold the real state [st]. *)
Record represents (sq : stateQ) (st : state) : Prop := {
  served_real : forall q, (q < request_count)%nat -> servedQ sq q = served st q;
  level_of_real : forall q, (q < request_count)%nat -> level_ofQ sq q = level_of st q;
  pointer_of_real : forall q, (q < request_count)%nat -> pointer_ofQ sq q = pointer_of st q;
  paid_real : forall q, (q < request_count)%nat -> Q2R (paidQ sq q) = paid st q;
  counter_real : forall l i, (l <= L)%nat -> (i < item_count)%nat ->
    Q2R (counterQ sq l i) = counter st l i
}.

(** The state before the first service. *)
Definition startQ : stateQ := {|
  servedQ _ := false; level_ofQ _ := 1%nat; pointer_ofQ _ := None; paidQ := arrivalQ;
  counterQ _ _ := 0%Q |}.

(** It represents the real [start]. *)
Lemma start_real : represents startQ start.
Proof. split; intros; try reflexivity. exact zero_real. Qed.

(** The delay of a request since a given time. *)
Definition accruedQ q (since t : Q) : reading := excess (delayQ q t) (value (delayQ q since)).

(** It is a reading of the real [accrued]. *)
Lemma accrued_real q since t :
  (q < request_count)%nat -> reads (accruedQ q since t) (accrued q (Q2R since)) t.
Proof.
  intros Hq. unfold accrued. destruct (delay_real Hrequests q since Hq) as [<- _].
  now apply reads_excess, delay_real.
Qed.

(** The list of each item's requests.  It is worked out once for the whole run. *)
Definition requests_by_item : nat -> list nat :=
  stored item_count (fun i => members request_count (fun q => itemQ q =? i)).

(** ** Triggers, in the state [sq] *)

Variables (sq : stateQ) (st : state).
Hypothesis Hstate : represents sq st.

(** The active requests of level at most [l]. *)
Definition activeQ l t q : bool :=
  negb (servedQ sq q) && leqQ (arrivalQ q) t && (level_ofQ sq q <=? l).

(** They are the active requests of the real state. *)
Lemma active_real l t q : (q < request_count)%nat -> activeQ l t q = active st l (Q2R t) q.
Proof.
  intros Hq. unfold activeQ.
  now rewrite (served_real _ _ Hstate), (level_of_real _ _ Hstate), leq_real.
Qed.

(** The residual of a request. *)
Definition residualQ t q : reading := accruedQ q (paidQ sq q) t.

(** It is a reading of the real residual. *)
Lemma residual_real t q :
  (q < request_count)%nat -> reads (residualQ t q) (fun u => residual st u q) t.
Proof.
  intros Hq. unfold residual. rewrite <- (paid_real _ _ Hstate q Hq). now apply accrued_real.
Qed.

(** The load of a level.  What is read is the load of the requests that are active at [t]. *)
Definition loadQ l t : reading := total (members request_count (activeQ l t)) (residualQ t).

(** It is a reading of the sum of their real residuals. *)
Lemma load_real l t :
  reads (loadQ l t) (fun u => sum requests (active st l (Q2R t)) (residual st u)) t.
Proof.
  unfold loadQ. rewrite (members_ext _ _ _ (active_real l t)). apply reads_total, residual_real.
Qed.

(** ** One service [s] *)

Variable s : serviceQ.
Notation real_s := (real_service s).

(** The triggering requests. *)
Definition triggeringQ q : bool := activeQ (triggerQ s) (timeQ s) q
  && (level_ofQ sq q =? triggerQ s) && lessQ 0 (value (residualQ (timeQ s) q)).

(** They are the triggering requests of the real service. *)
Lemma triggering_real q :
  (q < request_count)%nat -> triggeringQ q = true <-> triggering st real_s q.
Proof.
  intros Hq. unfold triggeringQ, triggering. to_real. as_prop.
  destruct (residual_real (timeQ s) q Hq) as [-> _].
  rewrite active_real, (level_of_real _ _ Hstate) by exact Hq. simpl. tauto.
Qed.

(** The eligible requests. *)
Definition eligibleQ q : bool := activeQ (levelQ s) (timeQ s) q.

(** They are the eligible requests of the real service. *)
Lemma eligible_real q : (q < request_count)%nat -> eligibleQ q = eligible st real_s q.
Proof. apply active_real. Qed.

(** The demand of each item, read at tau.  [by_item] will be [requests_by_item]. *)
Definition demandsQ (by_item : nat -> list nat) : nat -> reading :=
  stored item_count (fun i => total (filter eligibleQ (by_item i))
    (fun q => accruedQ q (maxQ (paidQ sq q) (timeQ s)) (tauQ s))).

(** [demands] holds a reading of each item's real demand. *)
Definition reads_demands (demands : nat -> reading) : Prop :=
  forall i, (i < item_count)%nat -> reads (demands i) (demand st real_s i) (tauQ s).

(** The table above holds such readings. *)
Lemma demands_real : reads_demands (demandsQ requests_by_item).
Proof.
  intros i Hi. unfold demandsQ, requests_by_item. rewrite !stored_value, filter_members by exact Hi.
  rewrite (members_ext _ _ (fun q => eligible st real_s q && (item q =? i)))
    by (intros q Hq; now rewrite eligible_real).
  apply (reads_total _ _ _ (fun u q => accrued q _ u)). intros q Hq.
  rewrite <- (paid_real _ _ Hstate q Hq). simpl. rewrite <- max_real. now apply accrued_real.
Qed.

(** All that follows uses those [demands], so they are worked out once for each service. *)
Variable demands : nat -> reading.
Hypothesis Hdemands : reads_demands demands.
Hypothesis Hlevel : (levelQ s <= L)%nat.

(** The room in an item's counter. *)
Definition roomQ i : Q := subQ (mulQ (deltaQ (levelQ s)) (nth_weight i)) (counterQ sq (levelQ s) i).

(** It is the room in the real counter. *)
Lemma room_real i : (i < item_count)%nat -> Q2R (roomQ i) = room st real_s i.
Proof. intros Hi. unfold roomQ. to_real. now rewrite (counter_real _ _ Hstate). Qed.

(** Whether the counter is full at tau. *)
Definition fullQ i : bool := leqQ (roomQ i) (value (demands i)).

(** It is full just if the real counter is. *)
Lemma full_real i : (i < item_count)%nat -> fullQ i = full st real_s i (Q2R (tauQ s)).
Proof.
  intros Hi. unfold fullQ. rewrite leq_real, room_real by exact Hi.
  now destruct (Hdemands i Hi) as [-> _].
Qed.

(** The amount invested, read at tau. *)
Definition investedQ : reading :=
  total (members item_count all) (fun i => capped (demands i) (roomQ i)).

(** It is a reading of the real investment. *)
Lemma invested_real : reads investedQ (invested st real_s) (tauQ s).
Proof.
  apply (reads_total _ _ _ (fun u i => Rmin _ _)). intros i Hi.
  rewrite <- room_real by exact Hi. now apply reads_capped, Hdemands.
Qed.

(** The requests that are served. *)
Definition servesQ q : bool := eligibleQ q && fullQ (itemQ q).

(** They are the requests that the real service serves. *)
Lemma serves_real q : (q < request_count)%nat -> servesQ q = serves st real_s q.
Proof.
  intros Hq. unfold servesQ. now rewrite eligible_real, full_real by auto using item_in_range.
Qed.

(** The state after the service, if its number is [k]. *)
Definition updateQ (k : nat) : stateQ := {|
  servedQ := stored request_count (fun q => servedQ sq q || servesQ q);
  level_ofQ := stored request_count (fun q => if eligibleQ q then levelQ s else level_ofQ sq q);
  pointer_ofQ := stored request_count (fun q => if eligibleQ q then Some k else pointer_ofQ sq q);
  paidQ := stored request_count (fun q =>
    if eligibleQ q then maxQ (paidQ sq q) (tauQ s) else paidQ sq q);
  counterQ := stored (S (length stated_levels)) (fun l => stored item_count (fun i =>
    if l =? levelQ s then (if fullQ i then 0%Q else addQ (counterQ sq l i) (value (demands i)))
    else counterQ sq l i)) |}.

(** It represents the real state after the service. *)
Lemma update_real k : represents (updateQ k) (update st real_s k).
Proof.
  destruct Hstate as [Hserved Hlevel_of Hpointer_of Hpaid Hcounter].
  split; cbn [updateQ servedQ level_ofQ pointer_ofQ paidQ counterQ].
  - intros q Hq. now rewrite stored_value, Hserved, serves_real.
  - intros q Hq. now rewrite stored_value, Hlevel_of, eligible_real.
  - intros q Hq. now rewrite stored_value, Hpointer_of, eligible_real.
  - intros q Hq. rewrite stored_value, eligible_real by exact Hq. simpl.
    destruct (eligible st real_s q); to_real; now rewrite Hpaid.
  - intros l i Hl Hi. rewrite !stored_value, full_real by (exact Hi || now apply le_n_S). simpl.
    destruct (l =? levelQ s); [|now apply Hcounter].
    destruct (full st real_s i _); to_real; [reflexivity|].
    destruct (Hdemands i Hi) as [-> _]. now rewrite Hcounter.
Qed.
End States.
