(** * The plan is the run of the algorithm

    Source: the Claim in "The algorithm follows the plan", in proofs_notes/lower-bound.md. *)
From JRP Require Export staircase.Trigger staircase.Upgrades.

Section Run.
Context {size : shape}.

(** Each planned service is what the algorithm does. *)
Lemma plan_prescribed j : (j <= last_slot)%nat -> prescribed plan j.
Proof.
  intros Hj. pose proof (always_on_plan j Hj) as Hstate. split; rewrite plan_service by assumption.
  - now apply planned_time_earliest.
  - now apply planned_triggers.
  - intros l Htriggers.
    apply (no_other_trigger j _ Hj Hstate) in Htriggers as [-> _]; [apply le_n | apply Rle_refl].
  - now apply planned_pointer_right.
  - now apply planned_level_right.
  - destruct (Nat.eq_dec j last_slot) as [-> | Hearlier].
    + now apply last_tau_earliest.
    + apply planned_tau_earliest; [lia | exact Hstate].
Qed.

(** The plan is a run: it is prescribed throughout, and it serves every request. *)
Theorem plan_is_run : is_run plan.
Proof.
  unfold is_run. rewrite plan_length. split.
  - intros j Hj. apply plan_prescribed. lia.
  - intros q Hq. rewrite before_next_slot by lia. cbn [update served].
    rewrite last_service_serves_all by auto using always_on_plan. apply orb_negb_r.
Qed.
End Run.
