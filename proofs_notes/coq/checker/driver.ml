(* Reads the numbers that convert.py writes, calls the extracted checker, and prints its verdict.
   This file is trusted. *)
module Integer = Z
open Extracted

let natural () = Scanf.scanf " %u" (fun n -> assert (n >= 0); n)
let integer () = Scanf.scanf " %s" Integer.of_string
let rational () =
  let qnum = integer () in
  let qden = integer () in
  assert (Integer.sign qden > 0); { qnum; qden }
let pair () = let first = rational () in (first, rational ())

(* A sequence is its length and then its members. *)
let array read = Array.init (natural ()) (fun _ -> read ())
let list read = Array.to_list (array read)

let request () =
  let stated_item = natural () in
  let stated_arrival = rational () in
  let stretches = list pair in
  { stated_item; stated_arrival; stretches; final_slope = rational () }

let service () =
  let stated_time = rational () in
  let stated_level = natural () in
  let stated_kind = [| Primary; Upgrade; Normal; Tail |].(natural ()) in
  let stated_pointer = match natural () with 0 -> None | number -> Some (number - 1) in
  let stated_tau = rational () in
  { stated_time; stated_level; stated_kind; stated_pointer; stated_tau;
    stated_served = list natural }

(* A record that states no levels means those of the reduction. *)
let record () =
  let cost_lines = list pair in
  let stated_levels = list pair in
  let weights = array rational in
  let requests = array request in
  let services = array service in
  let record =
    { cost_lines; stated_levels;
      item_count = Array.length weights; nth_weight = Array.get weights;
      request_count = Array.length requests; nth_request = Array.get requests;
      service_count = Array.length services; nth_service = Array.get services } in
  if stated_levels = [] then { record with stated_levels = due_levels record } else record

let explain = function
  | NoSuchLevel -> "there is no such level, or no level below it to upgrade from"
  | TooLate -> "some level triggers before its time"
  | WrongTrigger -> "its level, before any upgrade, is not the highest that triggers at its time"
  | WrongPointer -> "its pointer is not that of its triggering requests"
  | WrongUpgrade -> "whether it is an upgrade does not follow from its witnesses"
  | TauTooEarly -> "its investment ends too early"
  | TauTooLate -> "its investment ends too late"
  | WrongServed -> "it should serve just the eligible requests with full counters, in file order"
  | WrongKind -> "its kind does not follow from the pointers"

let () =
  let say status = Printf.ksprintf (fun message -> print_endline message; exit status) in
  match judge (record ()) with
  | Accepted -> say 0 "The record is accepted: its services are those of the algorithm's run."
  | WrongService (k, reason) ->
    say 1 "The record is rejected: service %d: %s." (k + 1) (explain reason)
  | Unserved q -> say 1 "The record is rejected: request %d is never served." (q + 1)
  | WrongLevels -> say 1 "The record is rejected: its levels are not those that its cost gives."
  | BadCost -> say 2 "instance: cost: it must be positive and must not decrease"
  | BadWeights -> say 2 "instance: weights: each must be positive"
  | BadRequests -> say 2 "instance: a delay decreases, or its last rate is not positive"
  | exception (Stack_overflow | Out_of_memory) -> say 2 "the record is too large for the checker"
  | exception fault -> say 3 "%s" (Printexc.to_string fault)
