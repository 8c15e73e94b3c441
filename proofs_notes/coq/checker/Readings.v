(** * Readings

    The algorithm acts at the earliest time at which a sum of delays reaches an amount.  The
    checker solves for no such time.  It takes a reading of the sum at the stated time: the value
    there, and whether the sum is rising into that value.  That shows whether the sum was below the
    amount at every earlier real time. *)
From JRP Require Export checker.Tables.

(** A function's value at some time, and whether it was smaller at all earlier times. *)
Record reading := Reading { value : Q; rising : bool }.

(** [r] is a reading of [f] at the time [t]. *)
Definition reads (r : reading) (f : R -> R) (t : Q) : Prop :=
  Q2R (value r) = f (Q2R t) /\
  forall u, u < Q2R t -> if rising r then f u < f (Q2R t) else f u <= f (Q2R t).

(** The test that the function is below [c] at all earlier times. *)
Definition was_below (r : reading) (c : Q) : bool :=
  if rising r then leqQ (value r) c else lessQ (value r) c.

(** A function that passes the test was below [c]. *)
Lemma was_below_sound r f t c u :
  reads r f t -> was_below r c = true -> u < Q2R t -> f u < Q2R c.
Proof.
  intros [Hvalue Hearlier] Hbelow Hu. specialize (Hearlier u Hu). unfold was_below in Hbelow.
  destruct (rising r); to_real in Hbelow; as_prop in Hbelow; lra.
Qed.

(** ** Readings of larger functions, from readings of their parts *)

(** Equal functions have the same readings. *)
Lemma reads_ext r f g t : reads r f t -> (forall u, f u = g u) -> reads r g t.
Proof.
  intros [Hvalue Hearlier] Hsame. split; [now rewrite <- Hsame|].
  intros u Hu. rewrite <- !Hsame. now apply Hearlier.
Qed.

(** The function that is always 0. *)
Definition nothing : reading := Reading 0 false.

(** It is 0 at each time, and does not rise. *)
Lemma reads_nothing t : reads nothing (fun _ => 0) t.
Proof. split; simpl; [exact zero_real | intros; lra]. Qed.

(** A sum of two functions rises if one of them does. *)
Definition added (a b : reading) : reading :=
  Reading (addQ (value a) (value b)) (rising a || rising b).

(** Readings of [f] and [g] give one of [f + g]. *)
Lemma reads_added a b f g t :
  reads a f t -> reads b g t -> reads (added a b) (fun u => f u + g u) t.
Proof.
  intros [Hf Hf_earlier] [Hg Hg_earlier]. split; simpl; [to_real; lra|].
  intros u Hu. specialize (Hf_earlier u Hu). specialize (Hg_earlier u Hu).
  destruct (rising a), (rising b); simpl; lra.
Qed.

(** A function times a factor [c] that is not negative. *)
Definition scaled (c : Q) (a : reading) : reading :=
  Reading (mulQ c (value a)) (lessQ 0 c && rising a).

(** A reading of [f] gives one of [c * f]. *)
Lemma reads_scaled c a f t :
  0 <= Q2R c -> reads a f t -> reads (scaled c a) (fun u => Q2R c * f u) t.
Proof.
  intros Hc [Hvalue Hearlier]. split; simpl; to_real; [now rewrite Hvalue|].
  intros u Hu. specialize (Hearlier u Hu).
  destruct (leq_spec (Q2R c) 0), (rising a); simpl; nra.
Qed.

(** The excess of a function over [c]. *)
Definition excess (a : reading) (c : Q) : reading :=
  if leqQ (value a) c then nothing else Reading (subQ (value a) c) (rising a).

(** A reading of [f] gives one of [max (0, f - c)]. *)
Lemma reads_excess a c f t : reads a f t -> reads (excess a c) (fun u => Rmax 0 (f u - Q2R c)) t.
Proof.
  intros [Hvalue Hearlier]. unfold excess. to_real. rewrite Hvalue. split.
  - destruct (leq_spec (f (Q2R t)) (Q2R c)); simpl; to_real; minmax.
  - intros u Hu. specialize (Hearlier u Hu).
    destruct (leq_spec (f (Q2R t)) (Q2R c)), (rising a); simpl; minmax.
Qed.

(** A function that is cut off at [c]. *)
Definition capped (a : reading) (c : Q) : reading :=
  if leqQ (value a) c then a else Reading c false.

(** A reading of [f] gives one of [min (f, c)]. *)
Lemma reads_capped a c f t : reads a f t -> reads (capped a c) (fun u => Rmin (f u) (Q2R c)) t.
Proof.
  intros [Hvalue Hearlier]. unfold capped. to_real. rewrite Hvalue. split.
  - destruct (leq_spec (f (Q2R t)) (Q2R c)); simpl; minmax.
  - intros u Hu. specialize (Hearlier u Hu).
    destruct (leq_spec (f (Q2R t)) (Q2R c)); simpl; destruct (rising a); minmax.
Qed.

(** A sum over a list of numbers. *)
Definition total (numbers : list nat) (term : nat -> reading) : reading :=
  fold_left (fun so_far k => added so_far (term k)) numbers nothing.

(** Readings of the terms give one of the sum. *)
Lemma reads_total n p term (f : R -> nat -> R) t :
  (forall k, (k < n)%nat -> reads (term k) (fun u => f u k) t) ->
  reads (total (members n p) term) (fun u => sum n p (f u)) t.
Proof.
  induction n as [|n IH]; intros Hterms; [apply reads_nothing|].
  unfold total. rewrite members_next, fold_left_app. cbn [sum]. destruct (p n); cbn [fold_left].
  - apply (reads_added _ _ (fun u => sum n p (f u))); auto.
  - eapply reads_ext; [apply IH; auto|]. intros u. simpl. lra.
Qed.
