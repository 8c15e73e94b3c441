(** * The definitions of the sharper bound

    They follow the section "Definitions" of ../../sharper-bound.md.  They are tools of the proof:
    the theorem does not mention them, so a reader need not trust them. *)
From JRP Require Export library.Search paper.Ratio.

Section Definitions.
Context {X : instance} {partial : partial_run} {offline : comparison}.

(** ** Phases

    A phase is named by its level [l] and the number [e] of the service that closes it.  The last
    phase of each level is not closed, and has the number [services]. *)

(** The first service above level [l], from service [k] on. *)
Definition closer l k : nat := first services (fun e => l <? level_at e) k.

(** The phase that service [k] belongs to. *)
Definition phase k : nat := closer (level_at k) k.

(** The first service at the time of order [o] or later, and the level-[l] phase around [o]. *)
Definition position o : nat := first services (fun k => leq (time_star o) (time_at k)) 0.
Definition around o l : nat := closer l (position o).

(** Service [j] is a normal service of the phase. *)
Definition normal_in l e j : bool := normal j && (level_at j =? l) && (phase j =? e).

(** The phase climbs if an upgrade to level [l + 1] closes it. *)
Definition climbs l e : bool := (e <? services) && upgrades run e && (trigger_at e =? l).

(** ** Hits, tolls, rebates and prices *)

(** An order hits the phases around it that are below its level. *)
Definition hits o l e : bool := used o && (l <? level_star o) && (around o l =? e).
Definition hit l e : bool := any (orders rival) (fun o => hits o l e).
Definition parent_hit l e : bool := hit (S l) (closer (S l) e).

(** The toll stands for the upgrade that closes the phase.  The rebate is what step 1 saves. *)
Definition toll l e : R :=
  if climbs l e then (if parent_hit l e then 2 else 1) * sigma (S l) - sigma l else 0.
Definition level_rebate l : R := if 2 <=? l then sigma l / 8 else 0.
Definition rebate l e : R := if climbs l e then level_rebate l else 0.
Definition net_toll l e : R := toll l e - rebate l e.

(** The price says how many times the phase's exposed services are charged. *)
Definition price l e : R :=
  if climbs l e && negb (hit l e) then (if parent_hit l e then 3 else 2) else 1.

(** The price of a service's phase, and the price c_l of the level-[l] phase around an order. *)
Definition service_price k : R := price (level_at k) (phase k).
Definition order_price o l : R := price l (around o l).

(** ** Straddles, pinned services and dips *)

(** Service [k] is linked, and t < t* < tau. *)
Definition straddles o k : bool :=
  linked k && negb (leq (time_star o) (time_at k)) && negb (leq (tau_at k) (time_star o)).
Definition straddled o l : bool := any services (fun k => straddles o k && (level_at k =? l)).

(** The phase of service [k] does not climb, and its normal services from [k] on are too few for
    an upgrade. *)
Definition pinned k : bool := let l := level_at k in
  normal k && (l <? L) && negb (climbs l (phase k)) &&
  negb (leq (sigma (S l)) (sigmas (fun j => (k <=? j) && normal_in l (phase k) j))).

(** The order is straddled at level [l], and one level down, no normal service of the phase
    around it comes at t* or later without being pinned.  (No service has level 0.) *)
Definition dips o l : bool := straddled o l && negb (any services (fun j =>
  normal_in (pred l) (around o (pred l)) j && leq (time_star o) (time_at j) && negb (pinned j))).

(** ** Shadowed and exposed services *)

(** Service [k] comes at t* or later, and the normal services of its level from t* until just
    before [k] are too few for an upgrade. *)
Definition follows o k : bool := let l := level_at k in
  leq (time_star o) (time_at k) &&
  negb (leq (sigma (S l)) (sum k (normal_since (time_star o) l) sigma_at)).

(** An order shadows three kinds of normal service in the phases that it hits. *)
Definition shadows o k : bool := normal k && hits o (level_at k) (phase k) &&
  (straddles o k || follows o k || (level_star o =? S (level_at k)) && pinned k).
Definition shadowed k : bool := any (orders rival) (fun o => shadows o k).

(** The exposed services are the linked ones that no order's shared cost pays for. *)
Definition exposed_head k : bool := linked_head k && negb (hit (level_at k) (phase k)).
Definition exposed k : bool := normal k && negb (shadowed k) || exposed_head k.

(** ** What the exposed services invest in one order *)

(** An investment is early if the service's interval ends by t*. *)
Definition early o : R :=
  sum services (fun k => exposed k && leq (tau_at k) (time_star o)) (invested_in (holds o)).

(** Service [k] is an exposed service of level [l], and its investment in order [o] is late. *)
Definition late o l k : bool :=
  exposed k && negb (leq (tau_at k) (time_star o)) && (level_at k =? l).

(** A late investment of service [k] in request [q] is prepaid, or else it is counted. *)
Definition prepays o k q : bool :=
  negb (leq (time_star o) (time_at k)) && serves_at k q && dips o (level_at k).

(** F_l and K_l. *)
Definition prepaid o l : R :=
  sum services (late o l) (fun k => invested_in (fun q => holds o q && prepays o k q) k).
Definition counted o l : R :=
  sum services (late o l) (fun k => invested_in (fun q => holds o q && negb (prepays o k q)) k).

(** ** The totals *)

(** A sum over the hit phases that climb, over the other phases that climb, and over the levels
    from [m] up.  A phase that climbs is known by the upgrade that closes it. *)
Definition over_hit_phases (f : nat -> nat -> R) : R :=
  sum services (fun e => upgrades run e && hit (trigger_at e) e) (fun e => f (trigger_at e) e).
Definition over_other_phases (f : nat -> nat -> R) : R :=
  sum services (fun e => upgrades run e && negb (hit (trigger_at e) e))
    (fun e => f (trigger_at e) e).
Definition from_level m (f : nat -> R) : R := sum (S L) (fun l => m <=? l) f.

(** The letters of the notes are these.
<<
      H  sigmas exposed_head        Y_hit   over_hit_phases toll      D  over_orders delay_star
      Z  sigmas shadowed            Y_rest  over_other_phases toll    S  over_orders shared_star
      E  over_orders early          B       over_hit_phases rebate    I  over_orders individual_star
      M  over_orders (fun _ => sigma 1)
>>
    The rest are X, S_dip, K, F, G and G_priced, in this order. *)
Definition priced_exposed : R := sum services exposed (fun k => service_price k * sigma_at k).
Definition dipping_shared : R :=
  over_orders (fun o => if dips o (level_star o) then shared_star o else 0).
Definition priced_counted : R :=
  over_orders (fun o => from_level (level_star o) (fun l => order_price o l * counted o l)).
Definition prepaid_level : R := over_orders (fun o => prepaid o (level_star o)).
Definition prepaid_above : R := over_orders (fun o => from_level (S (level_star o)) (prepaid o)).
Definition priced_prepaid_above : R :=
  over_orders (fun o => from_level (S (level_star o)) (fun l => order_price o l * prepaid o l)).
End Definitions.
