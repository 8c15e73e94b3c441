(** * Continuous functions, and earliest times

    The algorithm waits until a continuous sum reaches a threshold.  This file shows that there
    is an earliest such time, and that the sum has not passed the threshold by then. *)
From Coq Require Import Classical.
From JRP Require Export library.Sums.

(** ** Continuous functions *)

(** A finite sum of continuous functions is continuous. *)
Lemma sum_continuous n p (f : nat -> R -> R) : (forall k, (k < n)%nat -> continuity (f k)) ->
  continuity (fun u => sum n p (fun k => f k u)).
Proof.
  induction n as [|n IH]; simpl; intros Hterms; [now apply continuity_const|].
  apply (continuity_plus (fun u => sum n p (fun k => f k u))); [auto|].
  destruct (p n); [apply Hterms; lia | now apply continuity_const].
Qed.

(** A function [g] that stretches no distance keeps continuity. *)
Lemma nonexpanding_continuous g f : (forall x y, Rabs (g x - g y) <= Rabs (x - y)) ->
  continuity f -> continuity (fun u => g (f u)).
Proof.
  intros Hg Hf t eps Heps. destruct (Hf t eps Heps) as (radius & Hradius & Hnear).
  exists radius. split; [exact Hradius|]. intros u Hu.
  eapply Rle_lt_trans; [apply Hg | apply (Hnear u Hu)].
Qed.

(** So the excess of a continuous function over a constant is continuous. *)
Lemma excess_continuous f c : continuity f -> continuity (fun u => Rmax 0 (f u - c)).
Proof.
  apply (nonexpanding_continuous (fun x => Rmax 0 (x - c))). intros x y.
  apply Rabs_le. pose proof (Rle_abs (x - y)) as Habove. pose proof (Rle_abs (y - x)) as Hbelow.
  rewrite Rabs_minus_sym in Hbelow. minmax.
Qed.

(** So is a continuous function that is capped at a constant. *)
Lemma capped_continuous f c : continuity f -> continuity (fun u => Rmin (f u) c).
Proof.
  apply (nonexpanding_continuous (fun x => Rmin x c)). intros x y.
  apply Rabs_le. pose proof (Rle_abs (x - y)) as Habove. pose proof (Rle_abs (y - x)) as Hbelow.
  rewrite Rabs_minus_sym in Hbelow. minmax.
Qed.

(** Continuity at [t], without absolute values. *)
Lemma continuous_near f t eps : continuity f -> 0 < eps -> exists radius, 0 < radius /\
  forall u, t - radius < u < t + radius -> f t - eps < f u < f t + eps.
Proof.
  intros Hf Heps. destruct (Hf t eps Heps) as (radius & Hradius & Hnear).
  exists radius. split; [exact Hradius|]. intros u Hu.
  destruct (Req_dec t u) as [<- | Hother]; [lra|].
  assert (Hclose : Rabs (f u - f t) < eps).
  { apply Hnear. split; [easy|]. apply Rabs_def1; lra. }
  apply Rabs_def2 in Hclose. lra.
Qed.

(** A continuous function that stays below [c] just before [t] is at most [c] at [t]. *)
Lemma left_limit f a t c :
  continuity f -> a < t -> (forall u, a < u < t -> f u < c) -> f t <= c.
Proof.
  intros Hf Ha Hbelow. apply Rnot_lt_le. intros Habove.
  destruct (continuous_near f t (f t - c) Hf) as (radius & Hradius & Hnear); [lra|].
  set (u := Rmax (t - radius / 2) ((a + t) / 2)).
  assert (Hu : a < u < t /\ t - radius < u) by (unfold u; minmax).
  specialize (Hbelow u). specialize (Hnear u). lra.
Qed.

(** ** Earliest times *)

(** A set has at most one earliest time. *)
Lemma earliest_unique (A : R -> Prop) t u : earliest A t -> earliest A u -> t = u.
Proof.
  intros [Ht Hbefore_t] [Hu Hbefore_u].
  destruct (Rtotal_order t u) as [Hless | [Hequal | Hmore]].
  - destruct (Hbefore_u t Hless Ht).
  - exact Hequal.
  - destruct (Hbefore_t u Hmore Hu).
Qed.

(** A set of times is [closed] if each time outside it is followed by a stretch outside it. *)
Definition closed (A : R -> Prop) : Prop :=
  forall t, ~ A t -> exists width, 0 < width /\ forall u, t <= u < t + width -> ~ A u.

(** A closed set that has a lower bound [a] and a member [b] has an earliest member. *)
Lemma earliest_exists A a b :
  closed A -> (forall u, u < a -> ~ A u) -> A b -> exists t, earliest A t.
Proof.
  intros Hclosed Ha Hb.
  destruct (completeness (fun t => forall u, u < t -> ~ A u)) as (t & Hupper & Hleast).
  - exists b. intros t Ht. apply Rnot_lt_le. intros Hlater. exact (Ht b Hlater Hb).
  - now exists a.
  - assert (Hbefore : forall u, u < t -> ~ A u).
    { intros u Hu Hmember. enough (t <= u) by lra. apply Hleast. intros x Hx.
      apply Rnot_lt_le. intros Hlater. exact (Hx u Hlater Hmember). }
    exists t. split; [|exact Hbefore]. apply NNPP. intros Houtside.
    destruct (Hclosed t Houtside) as (width & Hwidth & Hstretch).
    enough (t + width <= t) by lra. apply Hupper. intros u Hu.
    destruct (Rlt_le_dec u t); auto.
Qed.

(** Being closed depends only on the members. *)
Lemma closed_ext (A A' : R -> Prop) : closed A -> (forall u, A u <-> A' u) -> closed A'.
Proof.
  intros Hclosed Hsame t Houtside. rewrite <- Hsame in Houtside.
  destruct (Hclosed t Houtside) as (width & Hwidth & Hstretch).
  exists width. split; [exact Hwidth|]. intros u Hu. rewrite <- Hsame. auto.
Qed.

(** The times at which a continuous function has reached a threshold. *)
Lemma closed_threshold f c : continuity f -> closed (fun u => c <= f u).
Proof.
  intros Hf t Hbelow.
  destruct (continuous_near f t (c - f t) Hf) as (radius & Hradius & Hnear); [lra|].
  exists radius. split; [exact Hradius|]. intros u Hu. specialize (Hnear u). lra.
Qed.

(** The union of two closed sets is closed. *)
Lemma closed_or A A' : closed A -> closed A' -> closed (fun u => A u \/ A' u).
Proof.
  intros Hclosed Hclosed' t Houtside.
  destruct (Hclosed t) as (width & Hwidth & Hstretch); [tauto|].
  destruct (Hclosed' t) as (width' & Hwidth' & Hstretch'); [tauto|].
  exists (Rmin width width'). split; [minmax|]. intros u Hu [Hmember | Hmember].
  - apply (Hstretch u); [minmax | exact Hmember].
  - apply (Hstretch' u); [minmax | exact Hmember].
Qed.

(** The intersection of any family of closed sets is closed. *)
Lemma closed_forall {T} (p : T -> Prop) A :
  (forall k, p k -> closed (A k)) -> closed (fun u => forall k, p k -> A k u).
Proof.
  intros Hclosed t Houtside. apply not_all_ex_not in Houtside as [k Houtside].
  apply imply_to_and in Houtside as [Hk Houtside].
  destruct (Hclosed k Hk t Houtside) as (width & Hwidth & Hstretch).
  exists width. split; [exact Hwidth|]. intros u Hu Hall. apply (Hstretch u Hu). auto.
Qed.

(** In particular, so is the intersection of two. *)
Lemma closed_and A A' : closed A -> closed A' -> closed (fun u => A u /\ A' u).
Proof.
  intros Hclosed Hclosed'.
  apply (closed_ext (fun u => forall b : bool, True -> (if b then A else A') u)).
  - apply closed_forall. now intros [|].
  - intros u. split.
    + intros Hboth. exact (conj (Hboth true I) (Hboth false I)).
    + now intros Hboth [|].
Qed.
