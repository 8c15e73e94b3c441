(** * Tables and lists of numbers

    Statement.v defines each state as a function of the one before it.  Run as it stands, that
    would work out the whole history again for every value.  So the checker stores each state in
    tables, and goes through sets as lists. *)
From JRP Require Export checker.Rationals.
Local Open Scope nat_scope.

(** ** Tables *)

(** A table is a search tree: the numbers below [middle] are in its [low] half. *)
Inductive table (A : Type) := Entry (value : A) | Halves (middle : nat) (low high : table A).
Arguments Entry {A}.
Arguments Halves {A}.

(** The value that a table holds for the number [k]. *)
Fixpoint look_up {A} (t : table A) (k : nat) : A :=
  match t with
  | Entry value => value
  | Halves middle low high => if middle <=? k then look_up high k else look_up low k
  end.

(** The table of [f] on [count] numbers from [first].  [steps] only tells Coq that this ends. *)
Fixpoint build {A} (f : nat -> A) (steps first count : nat) : table A :=
  match steps, count with
  | S fewer, S (S _) =>
    let half := Nat.div2 count in
    Halves (first + half) (build f fewer first half) (build f fewer (first + half) (count - half))
  | _, _ => Entry (f first)
  end.

(** The table holds the values of [f]. *)
Lemma look_up_build {A} (f : nat -> A) k steps : forall first count,
  count <= steps -> first <= k < first + count -> look_up (build f steps first count) k = f k.
Proof.
  induction steps as [|fewer IH]; intros first count Hsteps Hrange; [lia|].
  destruct count as [|[|rest]]; [lia | simpl; f_equal; lia |].
  cbn [build look_up]. set (half := Nat.div2 (S (S rest))).
  assert (Hhalf : 0 < half < S (S rest)) by (split; [apply Nat.lt_0_succ | apply Nat.lt_div2; lia]).
  destruct (Nat.leb_spec (first + half) k); apply IH; lia.
Qed.

(** [stored n f] is [f] on the numbers below [n], with each value worked out once. *)
Definition stored {A} (n : nat) (f : nat -> A) : nat -> A :=
  if n =? 0 then f else look_up (build f n 0 n).

(** Storing changes no value. *)
Lemma stored_value {A} n (f : nat -> A) k : k < n -> stored n f k = f k.
Proof.
  intros Hk. unfold stored. destruct (n =? 0); [reflexivity|]. apply look_up_build; lia.
Qed.

(** ** Sets as lists *)

(** The numbers below [n] that are in the set [p], in increasing order. *)
Definition members (n : nat) (p : nat -> bool) : list nat := filter p (seq 0 n).

(** The list holds just those numbers. *)
Lemma in_members n p k : In k (members n p) <-> k < n /\ p k = true.
Proof. unfold members. rewrite filter_In, in_seq. intuition lia. Qed.

(** One more number. *)
Lemma members_next n p : members (S n) p = members n p ++ (if p n then [n] else []).
Proof. unfold members. now rewrite seq_S, filter_app. Qed.

(** Equal sets have the same list. *)
Lemma members_ext n p p' : (forall k, k < n -> p k = p' k) -> members n p = members n p'.
Proof. intros Hsame. apply filter_ext_in. intros k Hk % in_seq. apply Hsame. lia. Qed.

(** The intersection of two sets. *)
Lemma filter_members n p r : filter p (members n r) = members n (fun k => p k && r k).
Proof.
  induction n as [|n IH]; [reflexivity|]. rewrite !members_next, filter_app, IH.
  destruct (r n); simpl; now destruct (p n).
Qed.

(** A search through the list is a search through the set. *)
Lemma search_members n p r : existsb r (members n p) = any n (fun k => p k && r k).
Proof.
  induction n as [|n IH]; [reflexivity|]. rewrite members_next, existsb_app, IH. simpl.
  destruct (p n); simpl; now rewrite ?orb_false_r.
Qed.

(** [every n p] says whether all [k < n] are in the set [p]. *)
Definition every (n : nat) (p : nat -> bool) : bool := negb (any n (fun k => negb (p k))).

(** If it says so, then they are. *)
Lemma every_true n p : every n p = true -> forall k, k < n -> p k = true.
Proof.
  unfold every. rewrite negb_true_iff, any_false.
  intros Hnone k Hk. now apply negb_false_iff, Hnone.
Qed.

(** The rational twin of [sum]. *)
Fixpoint sumQ (n : nat) (p : nat -> bool) (f : nat -> Q) : Q :=
  match n with O => 0%Q | S k => if p k then addQ (sumQ k p f) (f k) else sumQ k p f end.

(** It agrees with the real sum. *)
Lemma sum_real n p f : Q2R (sumQ n p f) = sum n p (fun k => Q2R (f k)).
Proof.
  induction n as [|n IH]; simpl; [exact zero_real|]. destruct (p n); to_real; lra.
Qed.
