(** * The least of a list, and the choices that the reduction makes

    Small facts about the definitions in Definitions.v. *)
From JRP Require Export library.Sums reductions.Definitions.
Export ListNotations.

(** The test [less] decides [<]. *)
Lemma less_true x y : less x y = true <-> x < y.
Proof. unfold less. now as_prop. Qed.

(** The least of a list is at most each member, ... *)
Lemma least_le numbers x : In x numbers -> least numbers <= x.
Proof.
  unfold least. generalize (hd 0 numbers). intros first.
  induction numbers as [|y rest IH]; simpl; [easy|].
  intros [-> | Hrest]; [apply Rmin_l|]. eapply Rle_trans; [apply Rmin_r | auto].
Qed.

(** ... and is a member. *)
Lemma least_in numbers : numbers <> [] -> In (least numbers) numbers.
Proof.
  assert (Hfold : forall first rest, In (fold_right Rmin first rest) (first :: rest)).
  { intros first rest. induction rest as [|y rest IH]; simpl in *; [now left|].
    apply Rmin_case; tauto. }
  destruct numbers as [|first rest]; [easy|]. intros _.
  destruct (Hfold first (first :: rest)) as [Hfirst | Hmember]; [now left | exact Hmember].
Qed.

(** So a measure of lines takes its least value on some line. *)
Lemma least_attained (measure : line -> R) lines : lines <> [] ->
  exists a, In a lines /\ measure a = least (map measure lines).
Proof.
  intros Hsome. assert (Hmember : In (least (map measure lines)) (map measure lines)).
  { apply least_in. now destruct lines. }
  apply in_map_iff in Hmember as (a & Hleast & Ha). now exists a.
Qed.

(** The cost is at most each of its lines. *)
Lemma least_of_le lines x a : In a lines -> least_of lines x <= value_at x a.
Proof. intros Ha. now apply least_le, in_map. Qed.

(** The least gradient among the lines whose intercept is at most [bound], if there is one. *)
Lemma least_gradient_spec bound lines a : In a lines -> intercept a <= bound ->
  least_gradient_up_to bound lines <= gradient a /\
  exists b, In b lines /\ intercept b <= bound /\ gradient b = least_gradient_up_to bound lines.
Proof.
  intros Ha Hbound. unfold least_gradient_up_to. set (cheap := filter _ lines).
  assert (Hcheap : In a cheap) by (apply filter_In; now rewrite leq_true).
  split; [now apply least_le, in_map|].
  destruct (least_attained gradient cheap) as (b & Hb & Hleast); [now destruct cheap|].
  apply filter_In in Hb. rewrite leq_true in Hb. now exists b.
Qed.

(** No line has a smaller intercept than the lowest, ... *)
Lemma lowest_le lines a : In a lines -> intercept (lowest lines) <= intercept a.
Proof. intros Ha. now apply least_le, in_map. Qed.

(** ... and the lowest is one of the lines. *)
Lemma lowest_in lines : lines <> [] -> In (lowest lines) lines.
Proof.
  intros Hsome. destruct (least_attained intercept lines Hsome) as (a & Ha & Hbottom).
  destruct (least_gradient_spec (intercept a) lines a Ha (Rle_refl _))
    as (_ & b & Hb & Hlow & Hgradient).
  pose proof (lowest_le lines b Hb) as Hhigh. simpl in Hhigh.
  unfold lowest. rewrite <- Hbottom, <- Hgradient.
  replace (intercept a) with (intercept b) by lra. now destruct b.
Qed.

(** The members of [flatter]. *)
Lemma in_flatter current raised a :
  In a (flatter current raised) <-> In a raised /\ 2 * gradient a < gradient current.
Proof. unfold flatter. now rewrite filter_In, less_true. Qed.

(** A stricter test keeps no more of a list, and fewer if it drops some member [a]. *)
Lemma filter_shorter (strict loose : line -> bool) lines :
  (forall b, strict b = true -> loose b = true) ->
  (length (filter strict lines) <= length (filter loose lines))%nat /\
  forall a, In a lines -> strict a = false -> loose a = true ->
    (length (filter strict lines) < length (filter loose lines))%nat.
Proof.
  intros Hstricter. induction lines as [|b rest [IHle IHless]]; [easy|].
  specialize (Hstricter b). simpl. split.
  - destruct (strict b), (loose b); simpl; lia.
  - intros a [<- | Ha] Hstrict Hloose.
    + rewrite Hstrict, Hloose. simpl. lia.
    + specialize (IHless a Ha Hstrict Hloose). destruct (strict b), (loose b); simpl; lia.
Qed.

(** Well spaced lines, taken by their positions. *)
Lemma well_spaced_nth lines default n : well_spaced lines = true -> (S n < length lines)%nat ->
  2 * intercept (nth n lines default) <= intercept (nth (S n) lines default) /\
  2 * gradient (nth (S n) lines default) <= gradient (nth n lines default).
Proof.
  revert n. induction lines as [|low [|high rest] IH]; intros n Hspaced Hn; simpl in Hn; try lia.
  apply andb_true_iff in Hspaced as [Hpair Hrest]. destruct n as [|n].
  - now as_prop in Hpair.
  - apply (IH n Hrest). simpl. lia.
Qed.
