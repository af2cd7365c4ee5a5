(* Refuses a game, a claim or a controller that is malformed. The theorem holds whatever this file lets through. *)
From Megcert Require Export Facts ReadGame.
From Megcert Require Import Digest.

(* A list of any length, or one of the length [n], whose entries are read and not kept. *)
Fixpoint all_pass {A} (f : json -> result A) (l : list json) :=
  match l with
  | [] => Ok tt
  | j :: rest =>
      match f j with Ok _ => all_pass f rest | Invalid why => Invalid why | Uncovered what => Uncovered what end
  end.
Definition every {A} (r : reader A) : reader unit :=
  fun what j => match j with Items l => all_pass (r what) l | _ => malformed what end.
Definition length_of (j : json) := count (entries j).
Definition row {A} (n : Z) (r : reader A) : reader unit :=
  fun what j => well_formed (length_of j =? n) what;; every r what j.
Definition if_given {A} (r : reader A) (j : json) name := if has j name then read r j name;; Ok tt else Ok tt.
Definition one_of (words : list text) : reader unit := fun what j => well_formed (existsb (is_text j) words) what.

(** * The game and the claim *)

Definition limit_of_units := Eval compute in 10 ^ 100.
Definition a_unit : reader (Z * Z) := fun what j =>
  do (p, q) <- match j with Number n => Ok (n, 1) | _ => a_fraction what j end;
  well_formed ((0 <? p) && (Z.max p q <? limit_of_units)) what;; Ok (p, q).

Definition a_state : reader unit := fun what j =>
  record what ["name"; "player"] ["priority"; "position"; "chance"] j;;
  read a_text j "name";;  read a_player j "player";;  if_given natural j "priority";;  if_given a_boolean j "chance".
Definition a_range : reader (Z * Z) :=
  fun what j => match j with Number n => Ok (n, n) | _ => pair_of integer integer what j end.
Definition an_edge (stores : Z) : reader unit := fun what j =>
  record what ["from"; "to"] ["weight"; "action"] j;;  read a_text j "from";;  read a_text j "to";;
  row stores a_range "game.edges.weight" (field_or (Items []) j "weight").
Definition a_clock (edges : Z) : reader Z := fun what j =>
  record what ["ticks"; "per_round"; "unit"] [] j;;
  read (row edges natural) j "ticks";;  read (index limit_of_units) j "per_round";;  read natural j "unit".

(* These are all the kinds of strategy that a claim may name, whether or not the theorem covers them. *)
Definition a_kind_of_strategy : reader unit := fun what j =>
  let bound := skipn 15 (bytes_of (text_of j)) in
  if String.prefix "memory-at-most-" (text_of j) then
    well_formed (forallb (fun c => inside 10 (c - 48)) bound && existsb (Z.ltb 48) bound && (count bound <? 100)) what
  else one_of ["finite-memory"; "memoryless, from every state"; "randomized-memoryless"; "randomized-finite-memory"]
    what j.

Definition check_claim (stores : Z) (claim : json) :=
  record "claim" ["credit"; "cap"; "threshold"; "semantics"; "strategies"]
    ["credit_up_to"; "sensor_error"; "overflow"; "chance"] claim;;
  (if is_text (claim ! "credit") "any" then Ok tt else read (row stores an_amount) claim "credit");;
  if_given (row stores an_amount) claim "credit_up_to";;
  well_formed (negb (has claim "credit_up_to") || forallb (fun d =>
      Bool.eqb (is_some (amount_of (claim ! "credit" # d))) (is_some (amount_of (claim ! "credit_up_to" # d))))
    (seq 0 (Z.to_nat stores))) "credit_up_to";;
  if_given (row stores natural) claim "sensor_error";;
  if_given (row stores (one_of ["spill"; "lose"])) claim "overflow";;
  if_given (one_of ["fair"]) claim "chance";;
  read (one_of ["sure"; "almost-sure"; "expectation"]) claim "semantics";;  read a_kind_of_strategy claim "strategies".

Definition check_game (file : json) :=
  let j := file ! "game" in
  record "game" ["format"; "version"; "dimensions"; "initial"; "states"; "edges"] ["also_from"; "$schema"] j;;
  one_of ["megcert-game"] "game.format" (j ! "format");;  read (such_that (Z.eqb 1)) j "version";;
  do stores <- match j ! "dimensions" with
               | Items names => read (every a_text) j "dimensions";; Ok (count names)
               | _ => read (index 4097) j "dimensions"
               end;
  read (every a_state) j "states";;  read a_text j "initial";;  if_given (every a_text) j "also_from";;
  read (every (an_edge stores)) j "edges";;
  let edges := length_of (j ! "edges") in
  read (or_null (row stores (every (index edges)))) file "refills";;
  read (or_null (row stores (a_clock edges))) file "clock";;
  covered (stores <=? 4096) "more than 4096 dimensions";;
  check_claim stores (file ! "claim").

(* What is checked once the game has been read. [names] is the directory of its states. *)
Definition check_read_game (hash : text -> Z) (file : json) (g : game) names :=
  let j := file ! "game" in
  let are_distinct names := forallb (fun i => look_up hash names (item (fst (fst names)) i) =? i) in
  well_formed (are_distinct names (upto (states g)) &&
               are_distinct (directory hash (fun name => name) (j ! "dimensions")) (positions (j ! "dimensions")))
    "game: names must be distinct";;
  well_formed (forallb (inside (states g)) (starts g)) "game: a start is not a state";;
  well_formed (has (file ! "claim") "chance" ||
               negb (existsb (fun state => is_true (state ! "chance")) (entries (j ! "states")))) "claim.chance";;
  well_formed (all_stores g (fun d => (grain g d =? 1) || forallb (fun e =>
    let (low, high) := weight g d e in (low =? high) && (low mod grain g d =? 0)) (upto (edges g))))
      "clock.unit: it must divide";;
  read_terms g (file ! "claim") [].

(** * Controllers *)

Definition check_table (g : game) (who : player) (j : json) :=
  record "controllers" ["player"; "state"; "roots"; "tail"; "edge"; "head"]
    ["sources"; "function"; "trees"; "tree"; "case"] j;;
  let (places, moves) := (length_of (j ! "state"), length_of (j ! "tail")) in
  let trees := length_of (j ! "trees") in
  read (every (index (states g))) j "state";;  read (every (index places)) j "roots";;
  read (every (index places)) j "tail";;  read (row moves (index (edges g))) j "edge";;
  read (row moves (index places)) j "head";;  if_given (row moves natural) j "case";;
  if_given (every (a_tree g (at_least (-1)))) j "trees";;
  if_given (row places (such_that (fun n => inside (trees + 1) (n + 1)))) j "tree";;
  well_formed ((same_player who Controller || (trees =? 0)) &&
               forallb (fun '(v, n) => (number n <? 0) || same_player (owner g (number v)) Controller)
                       (zip (entries (j ! "state")) (entries (j ! "tree"))))
    "controllers.tree: only the controller reads levels".

Definition a_controller (g : game) : reader unit := fun what j =>
  check_sources j;;  if_given a_text j "function";;
  do who <- read a_player j "player";
  if has j "part" then record what ["player"; "part"] ["sources"; "function"] j;; if_given natural j "part"
  else check_table g who j.
